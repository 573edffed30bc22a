"""What an .frd file gives alone, beside its deck, and with its deck."""

import re
import shutil

import numpy as np
import pytest

import critplane as cp
from critplane.study.base_state import as_history
from formats import calculix, carriers
from formats.known import SAMPLES, caveats, utilization

SOLVED = SAMPLES / "calculix"


@pytest.fixture(params=["alone", "with the deck"])
def read(request, tmp_path):
    def alone(name):
        return cp.read(shutil.copy(SOLVED / f"{name}.frd", tmp_path))

    return alone if request.param == "alone" else with_deck


def with_deck(name, suffix="frd"):
    return cp.read(SOLVED / f"{name}.{suffix}", mesh=SOLVED / f"{name}.inp")


@pytest.mark.parametrize(
    ("name", "kind"), [("s4r", "one_point"), ("c3d8r", "one_point"), ("beam_2d", "one_surface")]
)
def test_stress_without_its_bending_is_doubted(read, name, kind):
    model = read(name)
    (caveat,) = model._caveats
    assert (caveat.kind, len(caveat.nodes), caveat.only_as_history) == (kind, len(model.points), False)


@pytest.mark.parametrize(("name", "expected"), [("s4", 1.190), ("beam_3d", 2.420)])
def test_expanded_shells_and_beams_are_sound(read, name, expected):
    model = read(name)
    assert not model._caveats and utilization(model) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("name", ["two_layers", "two_layers_binary"])
def test_each_layer_of_a_composite_is_an_element(read, name):
    model = read(name)
    assert model.stress[model.node_labels == 12, 0, 0] == pytest.approx(24.9996, abs=1e-4)
    assert [rows["hexahedron20"].tolist() for rows in model.element_sets.values()][-1] == [0, 1]
    assert not model._caveats


def test_expanded_shells_belong_to_their_sets():
    model = with_deck("mixed")
    assert not model._caveats and utilization(model, sets="CHECK") == pytest.approx(1.269, abs=1e-3)
    np.testing.assert_allclose(model.points[model.node_sets["CORNER"]], [[20, 40, -1], [20, 40, 1]])


def test_expanded_beams_belong_to_their_sets():
    model = with_deck("beam_3d")
    assert len(model.element_sets["E"]["hexahedron20"]) == 4
    assert len(model.node_sets["N"]) == len(model.points)


@pytest.mark.parametrize("suffix", ["frd", "vtu"])
def test_nodes_that_a_tie_has_moved_stay_in_their_sets(tmp_path, suffix):
    path = SOLVED / "tied.frd"
    if suffix == "vtu":
        solved = cp.read(path)
        path = carriers.vtu(
            tmp_path / "a.vtu", solved.points, solved.cells["hexahedron"], solved.stress[:, 0]
        )
    model = cp.read(path, mesh=SOLVED / "tied.inp")
    assert model.element_sets["LUG"]["hexahedron"].tolist() == [1] and not model._caveats
    assert model.node_labels[model.node_sets["SEAT"]].tolist() == [11, 12, 13, 14]
    np.testing.assert_allclose(model.points[model.node_sets["SEAT"], 2], 10)


def test_another_deck_is_refused_or_doubted(tmp_path):
    with pytest.raises(cp.InputError, match="none of its elements"):
        cp.read(SOLVED / "s4.frd", mesh=SOLVED / "mixed.inp")
    (tmp_path / "a.inp").write_text(
        (SOLVED / "mixed.inp").read_text().replace("12, 102, 103, 106, 105\n", "")
    )
    assert (
        "lacks 1 element"
        in caveats(cp.read(SOLVED / "mixed.frd", mesh=tmp_path / "a.inp"))["other_deck"].message
    )
    (tmp_path / "a.inp").write_text((SOLVED / "perturbation.inp").read_text().partition("*STEP,PERT")[0])
    assert (
        "step 3"
        in caveats(cp.read(SOLVED / "perturbation.frd", mesh=tmp_path / "a.inp"))["other_deck"].message
    )


def test_local_axes_show_in_the_deck():
    assert caveats(with_deck("cyl_local")).keys() == {"local_axes"}
    assert caveats(cp.read(SOLVED / "cyl_local.frd")).keys() == {"local_axes"}


@pytest.mark.parametrize("suffix", ["frd", "dat"])
def test_perturbations_get_their_preload(suffix):
    model = as_history(with_deck("perturbation", suffix))
    # Solved as totals it is 1.404. The preload stiffens the perturbations by 0.2 %.
    assert not model._caveats and utilization(model) == pytest.approx(1.404, rel=2e-3)


def test_the_deck_beside_the_file_raises_doubt_but_changes_no_number():
    model = as_history(cp.read(SOLVED / "perturbation.frd"))
    assert caveats(model)["unknown_base"].steps == (1, 2)
    np.testing.assert_allclose(model.stress[0, :, 0], [150, 150, -150], rtol=3e-3)


def test_a_pressure_that_calculix_applies_again_is_not_added_twice():
    model = as_history(with_deck("pressure_preload"))
    np.testing.assert_allclose(model.stress[0, :, 0], [150, 300, 0], atol=1)
    assert caveats(model)["repeated_loads"].steps == (1, 2)


def test_tables_that_end_before_the_deck_are_doubted(tmp_path):
    text = (SOLVED / "perturbation.dat").read_text()
    (tmp_path / "a.dat").write_text(text[: text.rindex(" stresses")])
    assert "unfinished" in caveats(cp.read(tmp_path / "a.dat", mesh=SOLVED / "perturbation.inp"))


def test_materials_are_doubted_only_where_they_share_nodes(tmp_path):
    text = (SOLVED / "mixed.frd").read_text()
    (tmp_path / "a.frd").write_text(
        text.replace(" -1         2    1    0    1", " -1         2    1    0    2")
    )
    model = cp.read(tmp_path / "a.frd")
    assert model.node_labels[caveats(model)["mixed_materials"].nodes].tolist() == [2, 5, 8, 11]


def test_a_nonlinear_step_without_displacements_is_doubted(tmp_path):
    text = (SOLVED / "s4.frd").read_text()
    (tmp_path / "a.frd").write_text(re.sub(r"(1PSTEP +\d +)1", r"\g<1>4", text))
    assert "no_displacements" in caveats(cp.read(tmp_path / "a.frd"))
    assert not cp.read(tmp_path / "a.frd", mesh=SOLVED / "s4.inp")._caveats


def test_a_roller(ccx, reference_data, tmp_path):
    path = calculix.solve(tmp_path, [(reference_data / "faults/calculix/rolling.inp").read_text()])
    for model in (cp.read(path), cp.read(path, mesh=tmp_path / "job.inp")):
        assert not model._caveats and utilization(model) == pytest.approx(1.162, abs=1e-3)


def test_the_knuckle_is_sound(reference_data):
    folder = reference_data / "knuckle"
    assert not cp.read(folder / "knuckle.frd.gz")._caveats
    assert not cp.read(folder / "knuckle.frd.gz", mesh=folder / "knuckle.inp")._caveats
