"""Perturbations after a preload, as a history and as unit load cases."""

import numpy as np
import pytest

import critplane as cp
from critplane.formats.converting import convert
from critplane.loading.steps import select_steps
from critplane.study.base_state import as_history
from formats.abaqus import written as w
from formats.known import caveats, utilization

BRICKS = w.two_bricks()
PERTURBED = "Increment      1: Step Time =   2.2200E-16"


def write_fil(path, *steps):
    """Each step is its number, its factor, and whether it is a perturbation."""
    records = [*w.mesh_records(BRICKS), (2001,)]
    for number, factor, is_perturbation in steps:
        output = w.stress_records(BRICKS, lambda place, _, factor=factor: factor * w.linear(place))
        records += [w.start_record(number, 1, is_perturbation), *output, (2001,)]
    return w.write_fil(path, records)


def factors(model):
    return (model.stress[:1][0, :, 0] / w.linear(model.points[0])[0]).round(6).tolist()


def report(step, stress, frame):
    return w.report([(1, stress, *[0.0] * 5)], frame=frame).replace("Step: Load", f"Step: {step}")


@pytest.fixture(params=["fil", "store"])
def model(request, tmp_path):
    path = write_fil(tmp_path / "a.fil", (1, 5, 1), (2, 10, 0), (3, 1, 1), (4, -1, 1), (5, 20, 0), (6, 2, 1))
    if request.param == "store":
        convert(path, path := tmp_path / "a.h5")
    return cp.read(path)


def test_they_are_read_as_unit_cases(model):
    assert factors(model) == [5, 10, 1, -1, 20, 2]
    (caveat,) = model._caveats
    assert (caveat.kind, caveat.steps, caveat.only_as_history) == ("perturbation", (2, 3, 5), True)


def test_as_a_history_each_gets_its_own_base_once(model):
    history = as_history(as_history(model))
    assert factors(history) == [5, 10, 11, 9, 20, 22] and not history._caveats
    assert factors(select_steps(history, "3,4")) == [11, 9]


def test_a_static_case_is_not_counted_twice(model):
    history = as_history(model, select_steps(model, 2))
    assert factors(history) == factors(model)
    assert caveats(history)["perturbation"].steps == (5,)
    assert not select_steps(history, "3,4")._caveats


def test_steps_that_were_chosen_first_stay_in_doubt(model):
    assert caveats(as_history(select_steps(model, "3,4"))).keys() == {"perturbation"}


def test_a_preload_without_output_is_doubted_until_it_is_given(tmp_path):
    model = cp.read(write_fil(tmp_path / "a.fil", (2, 1, 1), (3, -1, 1)))
    assert caveats(as_history(model)).keys() == {"unknown_base"}
    assert not as_history(model, cp.read(write_fil(tmp_path / "b.fil", (1, 10, 0))))._caveats


def test_perturbations_of_the_unloaded_model_are_totals(tmp_path):
    files = [
        write_fil(tmp_path / "pull.fil", (1, 10, 0)),
        write_fil(tmp_path / "cases.fil", (1, 1, 1), (2, -1, 1)),
    ]
    assert not cp.read(files)._caveats


@pytest.mark.parametrize("frame", [PERTURBED, "Load Case: UP; Increment 1"])
@pytest.mark.parametrize("is_one_file", [True, False])
def test_a_report_does_not_tell_the_base(tmp_path, frame, is_one_file):
    texts = [report("Preload", 150.0, 1), report("Up", 170.0, frame), report("Down", -170.0, frame)]
    for number, text in enumerate(["".join(texts)] if is_one_file else texts):
        (tmp_path / f"a{number}.rpt").write_text(text)
    model = cp.read(tmp_path / "a*.rpt")
    assert caveats(as_history(model))["unknown_base"].steps == (1, 2)
    static = select_steps(model, 1)
    cycle = select_steps(as_history(model, static), "2,3")
    assert not cycle._caveats and utilization(cycle, static=static) == pytest.approx(1.504, abs=1e-3)


def test_the_deck_shows_modal_dynamics_in_a_report(tmp_path):
    (tmp_path / "a.rpt").write_text(w.history_report(BRICKS).replace("Step: Load", "Step: Shake"))
    steps = [
        "*Step, name=Modes",
        "*Frequency",
        "*End Step",
        "*Step, name=Shake",
        "*Modal Dynamic",
        "*End Step",
    ]
    for preload, kinds in (([], set()), (["*Step", "*Static", "*End Step"], {"unknown_base"})):
        deck = w.write_deck(tmp_path / "a.inp", BRICKS, *preload, *steps)
        assert caveats(cp.read(tmp_path / "a.rpt", mesh=deck)).keys() == kinds


def test_modal_dynamics_in_printed_tables(tmp_path):
    text = w.printout(BRICKS).replace("3     S T A T I C", "3     M O D A L   D Y N A M I C")
    (tmp_path / "a.dat").write_text(text)
    history = as_history(cp.read(tmp_path / "a.dat", mesh=w.write_deck(tmp_path / "a.inp", BRICKS)))
    np.testing.assert_allclose(factors(history), [1, -0.5, -0.25])
