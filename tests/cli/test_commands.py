import subprocess
import sys
from pathlib import Path

import meshio
import numpy as np
import pytest

import critplane as cp


def test_the_example_finds_the_notch_root_at_the_converged_strength(critplane):
    """An axisymmetric solution puts the limit of this bar and load at 99.1 MPa. The example has 80."""
    done = critplane("example demo --run")
    assert done.status == 0
    assert "Warning" not in done.err
    grid = meshio.read("demo/fatigue.vtu")
    x, y, z = grid.points.T
    root = np.hypot(np.hypot(x, y) - 7, z) < 1e-3
    factor = grid.point_data["carpinteri_safety_factor"]
    assert factor[root].min() == factor.min()
    np.testing.assert_allclose(80 * factor[root], 99.1, rtol=0.01)
    assert Path("demo/notched_bar.frd.gz").stat().st_size < 2e6


def test_the_example_never_replaces_an_edited_file(critplane):
    assert critplane("example").status == critplane("example").status == 0
    Path("notched_bar/job.toml").write_text("# mine")
    assert critplane("example").status == 2
    assert Path("notched_bar/job.toml").read_text() == "# mine"


def test_info_lists_fields_cells_and_the_stress_of_each_step(critplane, part):
    out = critplane("info part.h5").out
    assert "stress: at the nodes, 6 components, 3 steps" in out
    assert "8 hexahedron" in out
    deviator = part[:, 2] - np.outer(part[:, 2, :3].mean(axis=1), [1, 1, 1, 0, 0, 0])
    mises = np.sqrt(1.5 * deviator**2 @ [1, 1, 1, 2, 2, 2]).max()
    assert float(out.splitlines()[-1].split()[1]) == pytest.approx(mises, rel=1e-4)


def test_a_printed_material_is_a_card(critplane):
    assert "EN-GJS-400-18" in critplane("materials").out
    Path("copy.toml").write_text(critplane("materials en-gjs-700-2").out, encoding="utf-8")
    assert cp.Material.load("copy.toml") == cp.Material.load("EN-GJS-700-2")


def test_an_estimated_card_is_saved_but_never_over_another(critplane):
    assert critplane("materials --group GJS --tensile-strength 500 -o iron.toml").status == 0
    assert "iron.toml exists" in critplane("materials EN-GJL-250 -o iron.toml").err
    assert cp.Material.load("iron.toml").axial_limit == 170


def test_help_imports_no_numerical_library():
    script = "import sys; from critplane.cli import invoke; invoke(['--help']); print('numpy' in sys.modules)"
    out = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "example" in out
    assert out.split()[-1] == "False"


def test_benchmark_gives_a_rate_for_each_load(critplane):
    rows = critplane("benchmark --criterion crossland --threads 2 --seconds 0").out.splitlines()[2:]
    assert len(rows) == 3
    for *_, one, both, gain, _ in map(str.split, rows):
        assert float(gain) == pytest.approx(int(both.replace(",", "")) / int(one.replace(",", "")), abs=0.02)


def test_a_card_given_as_a_job_is_named_as_such(critplane):
    Path("iron.toml").write_text("axial_limit = 200")
    assert "this is a material card" in critplane("run iron.toml").err
