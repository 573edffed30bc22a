from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from histories import EVERY_CRITERION, IRON, STEEL, sinusoid, suited
from meshes import block

POINTS, CELLS = block("hexahedron", (4, 2, 2), (4, 2, 2))
X = POINTS[:, 0]
LEFT = POINTS[CELLS["hexahedron"], 0].max(axis=1) <= 2
BAR = cp.Model(
    stress=np.tile(sinusoid(steps=4, xx=100), (len(X), 1, 1)),
    node_labels=np.arange(len(X)) + 1,
    points=POINTS,
    cells=CELLS,
    element_sets={
        "LEFT": {"hexahedron": np.flatnonzero(LEFT)},
        "RIGHT": {"hexahedron": np.flatnonzero(~LEFT)},
    },
    node_sets={"END": np.flatnonzero(X == 4)},
)


def limits(material, model=BAR, **options):
    return 100 * cp.assess_mesh(model, material, **options)["findley"].safety_factor


@pytest.mark.parametrize(
    "materials", [{"LEFT": IRON, "RIGHT": STEEL}, {"right": STEEL, "*": IRON}, {"*": STEEL, "LEFT": IRON}]
)
def test_a_node_between_two_materials_takes_the_worse(materials):
    np.testing.assert_allclose(limits(materials), np.where(X <= 2, 197, 300), rtol=1e-5)


def test_a_node_set_gives_its_nodes_a_material_of_their_own():
    np.testing.assert_allclose(limits({"END": STEEL, "*": IRON}), np.where(X == 4, 300, 197), rtol=1e-5)


def test_the_shorter_life_counts_even_if_it_is_the_stronger_materials():
    weak = cp.Material(axial_limit=90, axial_curve={"exponent": -0.1, "cycles": 1e9})
    strong = cp.Material(axial_limit=110, axial_curve={"exponent": -0.1, "cycles": 1e6})
    result = cp.assess_mesh(BAR, {"LEFT": weak, "RIGHT": strong}, "swt", life=True)["swt"]
    np.testing.assert_allclose(result.utilization[X == 2], 100 / 90, rtol=1e-5)
    np.testing.assert_allclose(result.cycles_to_failure[X == 2], 1e6 * 1.1**10, rtol=1e-4)


def test_a_restricted_run_flags_the_other_nodes_and_gives_them_no_number():
    inside = (POINTS % [4, 2, 2] != 0).all(axis=1)
    for options, chosen in [
        ({"sets": "end"}, X == 4),
        ({"sets": ["LEFT", "END"]}, X != 3),
        ({"surface": True}, ~inside),
        ({"surface": True, "sets": "LEFT"}, ~inside & (X <= 2)),
    ]:
        result = cp.assess_mesh(BAR, IRON, **options)["findley"]
        np.testing.assert_allclose(result.utilization, np.where(chosen, 100 / 197, np.nan), rtol=1e-5)
        np.testing.assert_array_equal(result.flags, np.where(chosen, 0, cp.Flag.NOT_ASSESSED))


@pytest.mark.filterwarnings("ignore:mcdiarmid takes")
@pytest.mark.parametrize("criterion", EVERY_CRITERION)
def test_a_restricted_run_under_critical_distances_equals_the_whole(criterion):
    points, cells = block("hexahedron", (2, 2, 10), (10, 10, 2))
    stress = np.random.default_rng(0).normal(0, 50, (len(points), 4, 6))
    shallow = np.flatnonzero((points[:, :2] == 5).all(axis=1) & (points[:, 2] > 0))
    model = replace(
        BAR,
        stress=stress,
        node_labels=np.arange(len(points)),
        points=points,
        cells=cells,
        node_sets={"A": shallow},
    )
    options = {"tcd": "line", "critical_distance": 0.25, "static": stress[:, 0] / 3}
    whole = cp.assess_mesh(model, suited(criterion), criterion, **options)[criterion]
    part = cp.assess_mesh(model, suited(criterion), criterion, sets="A", **options)[criterion]
    np.testing.assert_allclose(part.utilization[shallow], whole.utilization[shallow], rtol=1e-6)
    np.testing.assert_array_equal(part.source[shallow], whole.source[shallow])
    added = replace(model, stress=stress + options.pop("static")[:, None])
    expected = cp.assess_mesh(added, suited(criterion), criterion, **options)[criterion]
    np.testing.assert_allclose(whole.utilization, expected.utilization, rtol=3e-3, atol=1e-6)


def test_nodes_without_a_material_and_unknown_sets_are_refused():
    with pytest.raises(cp.InputError, match="18 nodes, such as 28, are in no set that has a material"):
        limits({"LEFT": IRON})
    assert np.nanmax(limits({"LEFT": IRON}, sets="LEFT")) == pytest.approx(197)
    with pytest.raises(cp.InputError, match="Did you mean 'RIGHT'"):
        limits(IRON, sets="RIHGT")
