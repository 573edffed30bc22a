import csv
import re
import shlex
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

import critplane as cp
from meshes import block

POINTS, CELLS = block("hexahedron", (2, 2, 2), (10, 10, 10))
LABELS = np.arange(len(POINTS))[::-1] * 10 + 7
AMPLITUDES = 100 + 10 * POINTS[:, 0]
SIZES = 200 + 50 * POINTS[:, 1]
RUN = "run bar.h5 --material iron.toml --criterion endo"
DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(autouse=True)
def bar(tmp_path):
    stress = np.zeros((len(POINTS), 2, 6))
    stress[..., 2] = np.outer(AMPLITUDES, [1, -1])
    with h5py.File(tmp_path / "bar.h5", "w") as file:
        file.update(stress=stress, points=POINTS, node_label=LABELS, pores=SIZES)
        file["cells/hexahedron"] = CELLS["hexahedron"]
    (tmp_path / "iron.toml").write_text("hardness = 280\ndefect_size = 500\nintrinsic_defect_size = 100")


def field(name, path="map.h5"):
    with h5py.File(path) as file:
        return file[name][()]


def murakami(sizes, hardness=280, factor=1.41):
    return factor * (hardness + 120) / sizes ** (1 / 6)


@pytest.mark.parametrize("source", ["pores", "bar.h5:pores", "sizes.csv", "cast.vtu:size"])
def test_a_size_field_from_each_kind_of_source(critplane, source):
    order = np.random.default_rng(0).permutation(len(POINTS))
    np.savetxt(
        "sizes.csv", np.c_[LABELS, SIZES / 1000][order], "%g", ";", header="Node;size [mm]", comments=""
    )
    cells = {"hexahedron": np.argsort(order)[CELLS["hexahedron"]]}
    meshio.write(
        "cast.vtu", meshio.Mesh(POINTS[order], cells, {"size": SIZES[order], "node_label": LABELS[order]})
    )
    assert critplane(f"{RUN} --defect-size {source} -q -o map.h5")[::2] == (0, "")
    np.testing.assert_allclose(field("endo_utilization"), AMPLITUDES / murakami(SIZES), rtol=1e-3)


def test_a_node_takes_the_softest_cell_and_a_job_its_own_folder(critplane):
    Path("jobs").mkdir()
    meshio.write("jobs/cast.vtu", meshio.Mesh(POINTS, CELLS, cell_data={"HV": [[200.0] + [300.0] * 7]}))
    keys = 'results = "../bar.h5"\nmaterial = "../iron.toml"\noutput = "../map.h5"\n'
    Path("jobs/job.toml").write_text(keys + 'hardness = "cast.vtu:HV"\ndefect_size = 300')
    assert critplane("run jobs/job.toml").status == 0
    limits = murakami(300, np.where((POINTS <= 5).all(axis=1), 200, 300))
    np.testing.assert_allclose(field("findley_utilization"), AMPLITUDES / limits, rtol=1e-3)


def test_the_smallest_allowable_defect_is_not_at_an_excluded_node(critplane):
    with h5py.File("bar.h5", "a") as file:
        file["node_sets/worst"] = np.flatnonzero(AMPLITUDES == 200)
    out = critplane(f"{RUN} --allowable-defect --exclude worst -o map.h5").out
    size = float(re.search(r"smallest allowable defect: (\S+)", out)[1])
    assert field("endo_allowable_defect_size")[AMPLITUDES == 150] == pytest.approx(size, rel=1e-4)


@pytest.mark.parametrize("name", ["first.vtu", "first.csv", "first.h5"])
def test_a_written_map_serves_as_the_field(critplane, name):
    assert "smallest allowable defect: 502.9" in critplane(f"{RUN} --allowable-defect -o {name}").out
    assert critplane(f"{RUN} --defect-size {name}:endo_allowable_defect_size -o map.h5").status == 0
    np.testing.assert_allclose(field("endo_utilization"), 1, rtol=1e-3)
    assert "is an input" in critplane(f"{RUN} --defect-size {name}:endo_allowable_defect_size -o {name}").err


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("pore", "Did you mean 'pores'"),
        ("moved.vtu:size", "lies elsewhere"),
        ("few.csv", "missing at node"),
        ("moved.vtu", "FILE:FIELD"),
    ],
)
def test_a_field_that_does_not_fit_is_refused(critplane, source, words):
    meshio.write("moved.vtu", meshio.Mesh(POINTS + 1, CELLS, {"size": SIZES}))
    Path("few.csv").write_text("node_label,size\n7,300\n17,300")
    done = critplane(f"{RUN} --defect-size {source} -o map.h5")
    assert (done.status, words in done.err) == (2, True), done.err


def test_pores_are_ranked_by_stress_size_and_depth(critplane):
    rows = [
        "deep,8,5,5,0.9",
        "shallow,8,0.5,5,0.9",
        "open,10.1,5,5,0.6",
        "mirrored,3,5,-5,0.3",
        "lost,30,5,5,0.5",
    ]
    Path("ct.csv").write_text("\n".join(["Pore,X,Y,Z,Feret diameter [mm]", *rows]))
    done = critplane(f"{RUN} --pores ct.csv --symmetry z=0 --fail-above 1 -o map.h5")
    assert (done.status, "such as lost" in done.err) == (3, True)
    assert "1 of the 4 pores with a result are too large" in done.out
    with Path("map_pores.csv").open() as stream:
        found = list(csv.DictReader(stream))
    assert [row["pore"] for row in found] == ["open", "shallow", "deep", "mirrored", "lost"]
    limits = murakami(np.array([600, 900, 900, 300]), factor=np.array([1.41, 1.41, 1.56, 1.56]))
    assert [float(row["danger"]) for row in found[:4]] == pytest.approx(
        [200, 180, 180, 130] / limits, rel=1e-3
    )
    assert [float(row["depth_mm"]) for row in found[:4]] == pytest.approx([0, 0.5, 2, 3])


def test_pore_positions_are_in_the_unit_of_the_results(critplane):
    Path("ct.csv").write_text("x,y,z,size\n8,0.1,5,900")
    model = cp.read("bar.h5", length_unit="cm")
    pores = cp.assess_mesh(model, "iron.toml", pores="ct.csv")["findley"].pores
    assert (pores.depth[0], pores.location[0]) == (pytest.approx(1), "interior")


def test_the_how_to(critplane):
    text = (DOCS / "defects.md").read_text(encoding="utf-8").split("\n## ")[1]
    printed = ""
    for line in re.findall(r"^critplane (.*)", text.replace("\\\n", ""), re.MULTILINE):
        done = critplane(shlex.join(shlex.split(line, comments=True)))
        assert done.status == 0, done.err
        printed += done.out
    for line in re.search(r"```text\n(.*?)```", text, re.DOTALL)[1].splitlines():
        assert line.strip() in printed
    iron = cp.Material.load("cast.toml")
    assert (iron.axial_limit, iron.torsion_limit, iron.defect_size) == (196.667, 177.5, 1146.59)
