import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import h5py
import meshio
import numpy as np
import pytest

import critplane as cp

RUN = "run part.h5 --material EN-GJS-700-2"
LOADS = [[1, 0, 0.5], [-1, 1, 0.5], [0, -1, 0.5]]


def test_all_three_outputs_hold_what_the_library_computes(critplane, part):
    done = critplane(f"{RUN} --criterion findley,carpinteri -o map.vtu -o map.h5 -o new/map.csv")
    assert done.status == 0
    grid, table = meshio.read("map.vtu"), np.genfromtxt("new/map.csv", delimiter=",", names=True)
    with h5py.File("map.h5") as file:
        for name in ("findley", "carpinteri"):
            expected = cp.assess(part, "EN-GJS-700-2", name)
            for quantity in ("utilization", "safety_factor", "shear_amplitude", "normal_stress_max", "flags"):
                for output in (grid.point_data, file, table):
                    np.testing.assert_allclose(output[f"{name}_{quantity}"], getattr(expected, quantity))
            np.testing.assert_array_equal(grid.point_data[f"{name}_normal"], expected.normal)
            np.testing.assert_allclose(table[f"{name}_normal_y"], expected.normal[:, 1])
        for output in (grid.point_data, file, table):
            np.testing.assert_array_equal(output["node_label"], cp.read("part.h5").node_labels)
        record = json.loads(file.attrs["critplane_record"])
    assert record == json.loads(Path("new/map.csv.json").read_text())
    assert record == json.loads(grid.field_data["critplane_record"].tobytes())
    assert record["critplane_version"] == cp.__version__
    assert record["job"]["material"]["axial_limit"] == 197
    assert [criterion["amplitude"] for criterion in record["criteria"].values()] == ["mcc", "mrh"]


def test_the_terminal_shows_the_component_order_progress_and_the_worst_node(critplane, part):
    done = critplane(f"{RUN} -o map.h5")
    result, model = cp.assess(part, "EN-GJS-700-2"), cp.read("part.h5")
    worst = result.utilization.argmax()
    row = re.search(r"hot spot.*\n(.*)", done.out)[1].split()
    expected = [1, model.node_labels[worst], *model.points[worst], result.utilization[worst]]
    assert list(map(float, row)) == pytest.approx([*expected, result.safety_factor[worst]], rel=1e-3)
    assert "Component order: xx, yy, zz, xy, yz, xz" in done.out
    assert done.err.endswith("Assessing 27 nodes\n")
    assert critplane(f"{RUN} -o map.h5 --quiet") == (0, "", "")


def test_a_job_file_starts_its_paths_from_its_folder_and_yields_to_flags(critplane, part):
    Path("jobs").mkdir()
    Path("jobs/iron.toml").write_text("axial_limit = 200\ntorsion_limit = 150\n")
    Path("jobs/job.toml").write_text(
        'results = "../part.h5"\nloads = "../loads.csv"\nmaterial = "iron.toml"\n'
        'criterion = "matake"\namplitude = "mcc"\noutput = "map.h5"\n'
    )
    assert critplane("run jobs/job.toml --amplitude mrh").status == 0
    expected = cp.assess(cp.Superposition(part, LOADS), "jobs/iron.toml", "matake", "mrh")
    with h5py.File("jobs/map.h5") as file:
        np.testing.assert_array_equal(file["matake_utilization"], expected.utilization)
    assert cp.run("jobs/job.toml")["matake"].settings["amplitude"] == "mcc"


def test_steps_and_component_order_can_be_chosen(critplane, part):
    assert critplane(f"{RUN} --steps 1,3 --components abaqus -o map.h5").status == 0
    expected = cp.assess(part[:, [0, 2]][..., [0, 1, 2, 3, 5, 4]], "EN-GJS-700-2")
    with h5py.File("map.h5") as file:
        np.testing.assert_array_equal(file["findley_utilization"], expected.utilization)


def test_fail_above_sets_the_status_and_never_passes_invalid_stress(critplane, part):
    worst = cp.assess(part, "EN-GJS-700-2").utilization.max()
    assert critplane(f"{RUN} -o map.csv --fail-above {worst * 0.99}").status == 3
    assert Path("map.csv").exists()
    assert critplane(f"{RUN} -o map.csv --fail-above {worst * 1.01}").status == 0
    with h5py.File("part.h5", "r+") as file:
        file["stress"][4, 1, 2] = np.inf
    done = critplane(f"{RUN} -o map.csv --fail-above 100")
    assert done.status == 3
    assert "1 of 27 nodes flagged INVALID_STRESS" in done.out
    assert "1 of 27 nodes" in json.loads(Path("map.csv.json").read_text())["warnings"][0]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run lost.frd --material EN-GJS-700-2", "lost.frd: no such file"),
        ("run empty.frd --material EN-GJS-700-2", "empty.frd: the file is empty"),
        ("run cut.h5 --material EN-GJS-700-2", "cut.h5: .*cut short"),
        ("run part.h5", "material is missing"),
        ("run part.h5 --material half.toml", "findley needs torsion_limit"),
        ("run typo.toml", "typo.toml: unknown key 'criterium'. Did you mean 'criterion'"),
        ("run typo.toml part.h5", "Give it alone"),
        (f"{RUN} --criterion mataki", "Did you mean 'matake'"),
        (f"{RUN} --loads loads.csv --steps 1-2", r"loads\.csv.*2"),
        (f"{RUN} --steps 4", "numbered 1 to 3"),
        (f"{RUN} --field stres", "Did you mean 'stress'"),
        (f"{RUN} --tcd line", "needs critical_distance"),
        (f"{RUN} --tcd line --critical-distance 0.1 --symmetry z=5", "both sides"),
        (f"{RUN} --threads many", "--threads"),
        (f"{RUN} --criterium matake", "--criterion"),
        (f"{RUN} -o map.xls", r"cannot write \.xls"),
        (f"{RUN} -o part.h5", "is an input"),
        (f"{RUN} --loads loads.csv -o loads.csv", "is an input"),
    ],
)
def test_bad_input_is_named_and_changes_no_file(critplane, part, line, message):
    Path("empty.frd").touch()
    Path("cut.h5").write_bytes(Path("part.h5").read_bytes()[:3000])
    Path("half.toml").write_text("axial_limit = 200")
    Path("typo.toml").write_text('results = "part.h5"\nmaterial = "EN-GJS-700-2"\ncriterium = "matake"')
    Path("map.vtu").write_text("earlier")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = critplane(f"{line} -o map.vtu")
    assert done.status == 2
    assert re.search(message, done.err), done.err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_ends_the_run_and_keeps_the_earlier_output(tmp_path):
    with h5py.File(tmp_path / "long.h5", "w") as file:
        file["stress"] = np.random.default_rng(0).normal(0, 40, (100_000, 3, 6))
    np.savetxt(tmp_path / "loads.csv", np.random.default_rng(1).normal(size=(3000, 3)), delimiter=",")
    (tmp_path / "map.h5").write_text("earlier")
    line = "-m critplane run long.h5 --loads loads.csv --material EN-GJS-700-2 -o map.h5"
    with subprocess.Popen([sys.executable, *line.split()], cwd=tmp_path, stderr=subprocess.PIPE) as process:
        said = b""
        while b"Assessing" not in said and (more := process.stderr.read1()):
            said += more
        time.sleep(0.2)
        process.send_signal(signal.SIGINT)
        said += process.communicate()[1]
    assert process.returncode == 130
    assert b"Traceback" not in said
    assert sorted(path.name for path in tmp_path.iterdir()) == ["loads.csv", "long.h5", "map.h5"]
    assert (tmp_path / "map.h5").read_text() == "earlier"
