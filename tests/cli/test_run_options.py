"""Static cases, lives, sets and the user's own criteria, from flags and job files."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import critplane as cp

RUN = "run part.h5 --material EN-GJS-400-18 -o map.h5"


def field(name):
    with h5py.File("map.h5") as file:
        return file[name][:]


def test_a_static_step_leaves_the_cycle_and_is_held(critplane, part):
    done = critplane(f"{RUN} --static-step 1 --hold static")
    expected = cp.assess(part[:, 1:], "EN-GJS-400-18", static=part[:, 0], hold="static")
    np.testing.assert_allclose(field("findley_utilization"), expected.utilization)
    assert "Static case: part.h5, step 1" in done.out
    assert "findley (mcc, static stress held)" in done.out


def test_a_static_file_must_be_one_step_on_the_same_nodes(critplane, part):
    shutil.copy("part.h5", "preload.h5")
    assert "Choose one with --static-step" in critplane(f"{RUN} --static preload.h5").err
    assert critplane(f"{RUN} --static preload.h5 --static-step last").status == 0
    with pytest.warns(cp.InputWarning, match="findley's weight"):
        expected = cp.assess(part + part[:, 2:], "EN-GJS-400-18").utilization
    np.testing.assert_allclose(field("findley_utilization"), expected)
    assert "is an input" in critplane(f"{RUN} --static preload.h5 --static-step 1 -o preload.h5").err
    with h5py.File("preload.h5", "r+") as file:
        file["points"][0] += 1
    assert "not on the nodes" in critplane(f"{RUN} --static preload.h5 --static-step 1").err


def test_cycles_add_life_and_damage(critplane, part):
    done = critplane(f"{RUN} --criterion carpinteri --cycles 1e6")
    expected = cp.assess(part, "EN-GJS-400-18", "carpinteri", life=True).cycles_to_failure
    np.testing.assert_allclose(field("carpinteri_cycles_to_failure"), expected)
    np.testing.assert_allclose(field("carpinteri_damage"), 1e6 / expected)
    assert "cycles to failure" in done.out


def test_nodes_left_out_do_not_fail_the_run(critplane, part):
    assert critplane(f"{RUN} --surface --fail-above 100").status == 0
    assert np.isnan(field("findley_utilization")).sum() == 1


def test_a_job_may_name_a_python_file_of_criteria(critplane, part):
    Path("own").mkdir()
    Path("own/mine.py").write_text(
        "import critplane as cp\n\n@cp.plane_criterion\n"
        "def tresca(plane, material):\n    return plane.shear_amplitude / material.torsion_limit\n"
    )
    Path("own/job.toml").write_text(
        'results = "../part.h5"\nmaterial = "EN-GJS-400-18"\n'
        'criterion = "matake, mine.py"\noutput = "../map.h5"'
    )
    assert critplane("run own/job.toml").status == 0
    assert 167 * field("tresca_utilization") == pytest.approx(field("matake_shear_amplitude"), rel=1e-3)
