"""Files that CalculiX itself wrote."""

import numpy as np
import pytest

import critplane as cp
from formats import calculix
from formats.known import SAMPLES, TENSOR, caveats

BRICK = ["C3D8"]
STRESS_REQUEST = "*EL FILE\nS"


def loaded_brick(*steps):
    """A brick held at its base. Each step is a procedure, to which a load and a request are added."""
    ((_, labels, _, _),) = calculix.placed(BRICK)
    lines = [*calculix.model_lines(BRICK), "*BOUNDARY", *(f"{label}, 1, 3" for label in labels[:4])]
    for step in steps:
        load = [] if "FREQUENCY" in step else ["*CLOAD", f"{labels[6]}, 3, -30"]
        lines += ["*STEP", step, *load, STRESS_REQUEST, "*END STEP"]
    return lines


@pytest.mark.parametrize("encoding", calculix.OUTPUTS)
def test_samples(encoding):
    model = cp.read(SAMPLES / f"{encoding}.frd")
    calculix.assert_known(model, calculix.SAMPLE_ELEMENTS)
    assert model.step_names == ("step 1, increment 1, time 1", "step 2, increment 1, time 2")


@pytest.mark.parametrize("encoding", calculix.OUTPUTS)
def test_every_solid_element(ccx, tmp_path, encoding):
    model = cp.read(calculix.solve_known(tmp_path, calculix.ELEMENTS, encoding))
    calculix.assert_known(model, calculix.ELEMENTS)


def test_stress_is_told_from_other_tensors(ccx, tmp_path):
    step = calculix.static_step(["C3D20"], 1, "*NODE FILE\nU, RF\n*EL FILE\nE, ME, ZZS, S")
    model = cp.read(calculix.solve(tmp_path, [*calculix.model_lines(["C3D20"]), *step]))
    assert model.notes[0] == "Stress field: STRESS."
    np.testing.assert_allclose(model.stress[0, 0], TENSOR, rtol=1e-3)


def test_nodes_outside_the_requested_set_have_nan(ccx, tmp_path):
    ((_, labels, _, _),) = calculix.placed(BRICK)
    node_set = ["*NSET, NSET=SOME", f"{labels[2]}, {labels[5]}"]
    step = calculix.static_step(BRICK, 1, "*EL FILE, NSET=SOME\nS")
    model = cp.read(calculix.solve(tmp_path, [*calculix.model_lines(BRICK), *node_set, *step]))
    in_set = np.isin(model.node_labels, [labels[2], labels[5]])
    np.testing.assert_allclose(model.stress[in_set, 0], [TENSOR, TENSOR], rtol=1e-3)
    assert np.isnan(model.stress[~in_set]).all()
    assert "6 of 8 nodes" in model.notes[-1]


def test_a_step_without_stress_is_pointed_out(ccx, tmp_path):
    steps = calculix.static_step(BRICK, 1, STRESS_REQUEST) + calculix.static_step(BRICK, 2, "*EL FILE\nE")
    model = cp.read(calculix.solve(tmp_path, [*calculix.model_lines(BRICK), *steps]))
    assert "only 1 of 2 steps" in caveats(model)["missing_steps"].message


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        (["*STATIC", "*FREQUENCY\n2"], "2 of 3 steps are mode shapes"),
        (["*BUCKLE\n1"], "buckling analysis"),
        (
            ["*FREQUENCY, STORAGE=YES\n2", "*STEADY STATE DYNAMICS\n100, 200, 2"],
            "complex response",
        ),
    ],
)
def test_steps_that_are_not_instants(ccx, tmp_path, steps, message):
    model = cp.read(calculix.solve(tmp_path, loaded_brick(*steps)))
    assert message in caveats(model)["not_instants"].message


def test_every_increment_is_a_step(ccx, tmp_path):
    model = cp.read(calculix.solve(tmp_path, loaded_brick("*DYNAMIC, DIRECT\n1e-6, 3e-6")))
    assert model.step_names == tuple(f"step 1, increment {n}, time {n}e-06" for n in (1, 2, 3))


def test_a_run_that_fails_after_its_first_step_is_refused(ccx, tmp_path):
    path = calculix.solve(tmp_path, loaded_brick("*STATIC", "*STATIC\n*CLOAD\nNOWHERE, 1, 1"))
    assert b"STRESS" in path.read_bytes()
    with pytest.raises(cp.InputError, match="steps may be missing"):
        cp.read(path)
