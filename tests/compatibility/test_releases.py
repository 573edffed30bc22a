"""The files of every earlier release still open, and mean what they meant."""

import shutil

import h5py
import numpy as np
import pytest

import critplane as cp
from compatibility.freeze import LABELS, POINTS, RELEASES, STRESS
from critplane.cli import invoke


@pytest.fixture(autouse=True, params=sorted(path.name for path in RELEASES.iterdir() if path.is_dir()))
def release(request, tmp_path, monkeypatch):
    shutil.copytree(RELEASES / request.param, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def fields_of(name):
    with h5py.File(name) as file:
        return {key: each[:] for key, each in file.items() if isinstance(each, h5py.Dataset)}


def test_the_card():
    card = cp.Material.load("card.toml")
    assert (card.axial_limit, card.torsion_curve.coefficient, card.defects["pores"].scale) == (197, 568, 30)
    assert cp.assess(cp.sinusoid({"xy": 89}), card, "crossland").utilization == pytest.approx([0.5])


def test_the_store():
    model = cp.read("store.h5")
    np.testing.assert_allclose(model.stress[:], STRESS)
    np.testing.assert_allclose(model.points, POINTS)
    np.testing.assert_array_equal(model.node_labels, LABELS)
    assert (model.length_scale, list(model.node_sets["top"])) == (1000, [4, 5, 6, 7])
    assert model.cells["hexahedron"].tolist() == [list(range(8))]


@pytest.mark.parametrize(("job", "result"), [("job.toml", "result.h5"), ("duty_cycle.toml", "damage.h5")])
def test_a_job_gives_the_fields_that_it_gave(job, result):
    then = fields_of(result)
    assert invoke(["run", job, "-o", "now.h5"]) == 0
    now = fields_of("now.h5")
    assert then.keys() <= now.keys()
    for name, values in then.items():
        if name.endswith(("_utilization", "_safety_factor", "_label", "_flags")):
            np.testing.assert_allclose(now[name], values, rtol=1e-3, err_msg=name)
        elif name.endswith(("_damage", "_to_failure", "_defect_size")):  # high powers of the stress
            np.testing.assert_allclose(now[name], values, rtol=2e-2, err_msg=name)


@pytest.mark.parametrize("result", ["result.vtu", "result.h5"])
def test_a_result_is_explained(result, capsys):
    assert invoke(["explain", result, "--node", "12", "--criterion", "findley"]) == 0
    assert "give the numbers stored" in capsys.readouterr().out
