import json
import re
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from critplane.criteria.criterion import CRITERIA
from critplane.files import DATA
from meshes import block
from pages import Page

RUN = "run part.h5 --loads loads.csv --material EN-GJS-700-2 -q"
OWN = """import critplane as cp
@cp.plane_criterion
def stulen(plane, material):
    return (plane.shear_amplitude + 0.3 * max(plane.normal_stress_mean, 0)) / material.torsion_limit
"""


def stored(name, label, file="map.h5"):
    with h5py.File(file) as result:
        return result[name][:][result["node_label"][:] == label][0]


def sums(text):
    """Each line of numbers, worked out as a reader would, and the value printed beneath it."""
    found = re.findall(r"= ((?:[-+*/^(), .\de]|sqrt|max|min|\n {9,}(?!=))+)\n +=\s(\S+)\n", text)
    functions = {"sqrt": np.sqrt, "max": max, "min": min}
    return [
        (eval(" ".join(numbers.split()).replace("^", "**"), functions), float(value))
        for numbers, value in found
    ]


def assert_leads_to(text, utilization):
    worked = sums(text)
    assert worked
    for by_hand, printed in worked:
        assert by_hand == pytest.approx(printed, rel=5e-4)
    if len(worked) == 1:
        assert worked[0][0] == pytest.approx(utilization, rel=5e-4)
    else:
        assert worked[1][0] == pytest.approx(1, abs=3e-3)
        assert float(re.search(r"times (\S+):", text)[1]) == pytest.approx(1 / utilization, rel=1e-4)
    assert f"utilization = {utilization:#.4g}," in text


@pytest.mark.parametrize("criterion", sorted(CRITERIA))
def test_the_printed_sums_give_the_stored_number(critplane, part, criterion):
    assert critplane(f"{RUN} --criterion {criterion} -o map.h5").status == 0
    done = critplane("explain map.h5 --node 57")
    assert (done.status, done.err) == (0, "")
    assert_leads_to(done.out, stored(f"{criterion}_utilization", 57))


@pytest.mark.parametrize(
    ("options", "label", "words"),
    [
        ("--hold mean", 57, "less its mean part"),
        ("--static part.h5 --static-step 2 --hold static", 57, "with the static case added"),
        ("--tcd line --critical-distance 0.5", 57, "averaged over a depth of 2 L = 1 mm"),
        ("--tcd point --critical-distance 0.5", 57, "read at a depth of L / 2 = 0.25 mm"),
        ("--tcd line --critical-distance 3", 137, "within the critical distance of surface node"),
        ("--tcd line --critical-distance 0.5", 137, "the stress is its own"),
        (
            "--tcd line --critical-distance 0.5 --critical-distance-torsion 1 --modes axial,torsion,axial",
            57,
            "for the torsion cases, of 2 L_T = 2 mm",
        ),
        ("--defect-size 2000 --allowable-defect", 57, "not derived here: allowable_defect_size"),
        ("--defect-size 2000 --criterion carpinteri", 57, "multiply the limits by 0.757"),
        ("--material EN-GJS-600-3 --cycles 1e6", 57, "not derived here: cycles_to_failure"),
    ],
)
def test_it_follows_the_run(critplane, part, options, label, words):
    run = RUN.replace("--material EN-GJS-700-2", "") if "--material" in options else RUN
    criterion = "carpinteri" if "carpinteri" in options else "matake"
    assert critplane(f"{run} --criterion {criterion} {options} -o map.h5").status == 0
    done = critplane(f"explain map.h5 --node {label}")
    assert words in done.out
    assert_leads_to(done.out, stored(f"{criterion}_utilization", label))


def test_a_node_between_materials_takes_the_worse_and_one_left_out_says_so(critplane, part):
    with h5py.File("part.h5", "a") as file:
        file["element_sets/HUB/hexahedron"] = [0]
    assert critplane(f"{RUN} --material HUB=EN-GJS-600-3 -o map.h5").status == 0
    out = critplane("explain map.h5 --node 137").out
    assert re.search(r"takes the worst: HUB gives \S+; the rest gives", out)
    assert "Material: EN-GJS-600-3" in out
    assert_leads_to(out, stored("findley_utilization", 137))

    assert critplane(f"{RUN} --set HUB -o map.h5").status == 0
    out = critplane("explain map.h5 --node 7").out
    assert "no result" in out
    assert "NOT_ASSESSED" in out


@pytest.mark.parametrize("name", ["map.vtu", "map.xdmf", "map.vtkhdf", "map.csv"])
def test_every_format_is_explained_at_its_worst_node(critplane, part, name):
    assert critplane(f"{RUN} -o map.h5 -o out/{name}").status == 0
    with h5py.File("map.h5") as file:
        assert_leads_to(critplane(f"explain out/{name}").out, file["findley_utilization"][:].max())


def test_instances(critplane):
    points, _ = block("hexahedron", (1, 1, 1))
    with h5py.File("part.h5", "w") as file:
        file.update(stress=np.random.default_rng(0).normal(0, 40, (8, 3, 6)), points=points)
        file.update(node_label=[1, 2, 3, 4] * 2, node_instance=[b"Hub"] * 4 + [b"Rim"] * 4)
    assert critplane("run part.h5 --material EN-GJS-700-2 -o map.h5").status == 0
    assert "several instances: Hub, Rim" in critplane("explain map.h5 --node 2").err
    assert "Did you mean 'Rim'" in critplane("explain map.h5 --node 2 --instance rin").err
    out = critplane("explain map.h5 --node 2 --instance rim").out
    assert "node 2 of Rim" in out
    with h5py.File("map.h5") as file:
        assert_leads_to(out, file["findley_utilization"][5])


def test_inputs_are_found_after_a_move_and_refused_when_changed_or_gone(critplane, part, monkeypatch):
    assert critplane(f"{RUN} -o maps/map.h5").status == 0
    Path("moved").mkdir()
    for name in ("part.h5", "loads.csv", "maps"):
        shutil.move(name, "moved")
    monkeypatch.chdir("moved/maps")
    assert critplane("explain map.h5").status == 0

    loads = Path("../loads.csv")
    loads.write_text(loads.read_text().replace("0.5", "0.6"))
    done = critplane("explain map.h5")
    assert (done.status, done.out) == (2, "")
    assert "loads.csv has changed since the run" in done.err
    loads.unlink()
    assert "loads.csv is gone" in critplane("explain map.h5").err


def test_a_further_file_that_fits_the_pattern_is_refused(critplane, part):
    for step in range(3):
        with h5py.File(f"step{step}.h5" if step < 2 else "later.h5", "w") as file:
            file["stress"] = part[:, [step]]
    assert critplane("run step*.h5 --material EN-GJS-700-2 -o map.h5").status == 0
    assert critplane("explain map.h5").status == 0
    Path("later.h5").rename("step2.h5")
    assert "step2.h5 was no input of the run" in critplane("explain map.h5").err


def test_a_number_that_the_inputs_do_not_give_is_refused(critplane, part):
    assert critplane(f"{RUN} -o map.h5").status == 0
    with h5py.File("map.h5", "a") as file:
        file["findley_utilization"][:] *= 0.99
    assert "but its inputs give" in critplane("explain map.h5").err
    with h5py.File("map.h5", "a") as file:
        record = json.loads(file.attrs["critplane_record"])
        del record["folder"]
        file.attrs["critplane_record"] = json.dumps(record)
    assert "has no checksums" in critplane("explain map.h5").err


def test_code_that_a_result_names_runs_only_if_the_user_names_it_too(critplane, part):
    Path("own.py").write_text(f"{OWN}open('ran', 'w').close()\n")
    assert critplane(f"{RUN} --criterion own.py,findley -o map.h5").status == 0
    Path("ran").unlink()
    assert "only with --criterion own.py" in critplane("explain map.h5").out
    assert not Path("ran").exists()
    out = critplane("explain map.h5 --node 57 --criterion own.py").out
    assert sums(out)[0][0] == pytest.approx(stored("stulen_utilization", 57), rel=1e-3)
    Path("own.py").write_text(OWN)
    assert "checksum differs" in critplane("explain map.h5 --criterion own.py").err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("explain map.h5 --node 8", "there is no node 8"),
        ("explain map.h5 --instance A", "has no instances"),
        ("explain map.h5 --criterion matake", "Choose from: findley"),
        ("explain map.h5 -o map.h5", "ends in .html"),
        ("explain part.h5", "no result of `critplane run`"),
        ("explain none.vtu", "no such file"),
    ],
)
def test_bad_input(critplane, part, line, message):
    assert critplane(f"{RUN} -o map.h5").status == 0
    done = critplane(line)
    assert done.status == 2
    assert message in done.err


@pytest.mark.parametrize("method", ["tension", "shear", "findley", "modified_swt", "strain_life", "downing"])
def test_counted_damage_is_traced_to_its_cycles_events_and_channels(critplane, part, method):
    card = {"strain_life": DATA / "fatigue_tests" / "man-ten.toml", "downing": "downing-gray"}.get(
        method, "EN-GJS-400-18"
    )
    Path("other.csv").write_text("a,b,c\n1.2,0,0\n-1,0.4,0\n0.5,0,0\n0.2,-0.3,0\n")
    events = '[{loads = "loads.csv", repeats = 3}, {loads = "other.csv", repeats = 40}]'
    Path("job.toml").write_text(
        f"results = 'part.h5'\nmaterial = '{card}'\ndamage = '{method}'\nrepeats = 7\nevents = {events}"
    )
    assert critplane("run job.toml -o map.h5").status == 0
    printed = critplane("explain map.h5 --node 57 -o node.html").out
    with h5py.File("map.h5") as file:
        node = file["node_label"][:].tolist().index(57)
        damage, share = (
            file[f"{method}_{key}"][node]
            for key in ("miner_damage" if method == "downing" else "damage", "share_other")
        )
    assert f"Miner's sum of all is {damage:#.4g}." in printed
    assert re.search(rf"other +{100 * share:.1f} %", printed)
    (picture,) = Page("node.html").pictures
    for words in ("cycle 1", "Rainflow matrix", "S-N curve", "Events", "Load channels"):
        assert words in picture
    assert ("The worst loops" in picture) == (method == "strain_life")


def test_the_channels_share_the_damage_as_they_share_the_range(critplane):
    with h5py.File("bar.h5", "w") as file:
        file["stress"] = np.outer([150, 100, -50], np.eye(6)[0])[None]
    Path("loads.csv").write_text("a,b,c\n1,1,1\n-1,-1,-1\n")
    assert (
        critplane("run bar.h5 --loads loads.csv --material EN-GJS-400-18 --damage tension -o map.h5").status
        == 0
    )
    assert re.findall(r"(\S+) %", critplane("explain map.h5").out) == ["75.0", "50.0", "-25.0"]


def test_the_pictures(critplane, part):
    pytest.importorskip("matplotlib")
    assert critplane(f"{RUN} --criterion endo,sines --tcd line --critical-distance 0.5 -o map.h5").status == 0
    assert critplane("explain map.h5 --node 57 -o node.html").status == 0
    with_plane, without = Page("node.html").pictures
    for words in (
        "All planes",
        "mcc: radius",
        "mrh: half diagonal",
        "2 L = 1",
        "criterion's diagram",
        "Haigh diagram",
    ):
        assert words in with_plane
    assert "hypersphere" in without
    assert "All planes" not in without


def test_a_long_load_table_and_a_given_path(critplane, part):
    np.savetxt(
        "loads.csv",
        np.random.default_rng(0).normal(size=(3000, 3)),
        delimiter=",",
        header="a,b,c",
        comments="",
    )
    job = 'results = "part.h5"\nloads = "loads.csv"\nmaterial = "EN-GJS-700-2"\noutput = "map.h5"\n'
    Path("job.toml").write_text(f"{job}critical_distance = 0.5\npaths = [{{point = [0, 5.5, 5]}}]")
    assert critplane("run job.toml --tcd line").status == 0
    Path("job.toml").unlink()
    out = critplane("explain map.h5 --node 227").out
    assert "3000 instants" in out
    assert_leads_to(out, stored("findley_utilization", 227))
