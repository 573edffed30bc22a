"""A node with several stresses is as bad as the worst of them."""

from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from critplane.model import Model, Sides

IRON = cp.Material(axial_limit=200, torsion_limit=160)
STEEL = cp.Material(axial_limit=400, torsion_limit=320)


def reversed_tension(amplitudes):
    return np.multiply.outer(np.outer(amplitudes, [1, -1]), [1.0, 0, 0, 0, 0, 0])


@pytest.fixture
def skin():
    """Two triangles of two materials, each with two surfaces, and a beam's node 4."""
    stress = reversed_tension([20, 20, 20, 40, np.nan])
    sides = Sides(
        nodes=np.array([0, 1, 2, 1, 1, 2, 2, 3]),
        stress=reversed_tension([100, 100, 100, 40, 160, 40, 160, 160]),
        cells={"triangle": np.array([[0, 1, 2], [8, 3, 10]])},
        twins=np.array([0, 1, 2, 8, 8, 10, 10, 3]),
    )
    return Model(
        stress=stress,
        node_labels=np.arange(1, 6),
        points=np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 1], [5, 5, 5.0]]),
        cells={"triangle": np.array([[0, 1, 2], [1, 3, 2]])},
        sides=sides,
        skipped=np.arange(5) == 4,
        element_sets={"A": {"triangle": np.array([0])}, "B": {"triangle": np.array([1])}},
        node_sets={"EDGE": np.array([1, 4])},
    )


@pytest.mark.parametrize(
    ("options", "utilization"),
    [
        ({"material": IRON}, [0.5, 0.8, 0.8, 0.8, np.nan]),
        ({"material": IRON, "surface": True}, [0.5, 0.8, 0.8, 0.8, np.nan]),
        ({"material": {"A": IRON, "B": STEEL}}, [0.5, 0.5, 0.5, 0.4, np.nan]),
        ({"material": {"A": STEEL, "*": IRON}}, [0.25, 0.8, 0.8, 0.8, np.nan]),
        ({"material": IRON, "sets": "A"}, [0.5, 0.5, 0.5, np.nan, np.nan]),
        ({"material": IRON, "sets": "EDGE"}, [np.nan, 0.8, np.nan, np.nan, np.nan]),
        ({"material": IRON, "steps": "1", "loads": [[0.5], [-0.5]]}, [0.25, 0.4, 0.4, 0.4, np.nan]),
    ],
)
def test_the_worst_side_is_reported(skin, options, utilization):
    result = cp.assess_mesh(skin, **options)["findley"]
    np.testing.assert_allclose(result.utilization, utilization, rtol=2e-3)
    np.testing.assert_array_equal(result.flags, np.isnan(utilization) * cp.Flag.NOT_ASSESSED)


def test_a_static_case_meets_its_own_side(skin):
    static = replace(
        skin, stress=skin.stress[:, :1], sides=skin.sides._replace(stress=skin.sides.stress[:, :1])
    )
    alone = cp.assess(reversed_tension([160]) + reversed_tension([160])[:, :1], IRON)
    result = cp.assess_mesh(skin, IRON, static=static)["findley"]
    np.testing.assert_allclose(result.utilization[1:4], alone.utilization[0], rtol=2e-3)


def test_a_side_without_stress_is_not_hidden(skin):
    skin.sides.stress[0] = np.nan
    with pytest.warns(cp.InputWarning, match="1 of 5 nodes"):
        result = cp.assess_mesh(skin, IRON)["findley"]
    assert result.flags[0] == cp.Flag.INVALID_STRESS
    assert np.isnan(result.utilization[0])


def test_a_static_step_keeps_the_faces_apart_and_an_array_cannot(skin):
    by_step = cp.assess_mesh(skin, IRON, static_step=1, steps="1-2")["findley"]
    alone = cp.assess(reversed_tension([160]), IRON, static=[160, 0, 0, 0, 0, 0])
    np.testing.assert_allclose(by_step.utilization[1:4], alone.utilization[0], rtol=2e-3)
    with pytest.warns(cp.InputWarning, match="Give static_step"):
        by_array = cp.assess_mesh(skin, STEEL, static=np.nan_to_num(skin.stress[:, 0]))["findley"]
    assert [each.kind for each in by_array.doubts] == ["static_on_both_faces"]
