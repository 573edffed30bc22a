"""Sines, Crossland, Dang Van and the hypersphere behind them."""

import numpy as np
import pytest

import critplane as cp
from histories import STEEL, sinusoid, suited
from yardstick import reference, workloads

RADIUS_ONLY = cp.Material(constants={"crossland": {"weight": 0, "limit": 1}})


@pytest.mark.parametrize("criterion", ["crossland", "dang_van"])
@pytest.mark.parametrize("steps", [3, 7, 64])
@pytest.mark.parametrize("kind", workloads.KINDS)
def test_matches_a_general_optimiser(kind, steps, criterion):
    stress = workloads.history(kind, 5, steps)
    expected = [getattr(reference, criterion)(history, 300, 190) for history in stress]
    np.testing.assert_allclose(cp.assess(stress, STEEL, criterion).index, expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:utilization reaches")
@pytest.mark.parametrize("noise", [0, 1e-13, 1e-9, 1e-6])
@pytest.mark.parametrize("dimensions", [2, 3, 4, 5])
def test_settles_on_many_points_of_one_sphere(dimensions, noise):
    rng = np.random.default_rng(dimensions)
    points = np.zeros((200, 100, 5))
    points[..., :dimensions] = rng.normal(size=(200, 100, dimensions))
    points = 70 * points / np.linalg.norm(points, axis=2, keepdims=True) + rng.normal(
        0, 70 * noise, points.shape
    )
    direct = points[..., :2] @ [[3**0.5, 0, 0], [0, 1, -1]]
    stress = workloads.rotated(np.concatenate([direct, points[..., 2:]], axis=2) + 40, 0)
    result = cp.assess(stress, RADIUS_ONLY, "crossland")
    np.testing.assert_allclose(result.index, 70, rtol=1e-8 + 5 * noise)
    assert not result.flags.any()


def test_the_mean_lies_midway_however_long_the_load_dwells():
    dwelling = np.zeros((1, 20, 6))
    dwelling[0, 0, 0] = 200
    expected = cp.assess(sinusoid(xx=100, mean={"xx": 100}), suited("sines"), "sines", hold="mean")
    assert cp.assess(dwelling, suited("sines"), "sines", hold="mean").utilization == pytest.approx(
        expected.utilization
    )
