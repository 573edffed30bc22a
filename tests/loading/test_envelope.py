import numpy as np
import pytest
from scipy.spatial import ConvexHull

from critplane.loading.envelope import envelope
from yardstick import workloads

RNG = np.random.default_rng(0)
ANGLE = np.linspace(0, 2 * np.pi, 20_000, endpoint=False)[:, None]
NOISE = RNG.normal(size=(20_000, 7))
TABLES = {
    "noise": (NOISE[:, :3], 200),
    "in unlike units": (NOISE[:, :3] * [1e6, 1, 1e-6] + [0, 1e4, 0], 200),
    "curve": (np.sin(ANGLE * [1, 2, 3] + [0, 1, 2]), 2100),
    "curve in five channels": (np.sin(ANGLE * [1, 2, 3, 4, 5] + [0, 1, 2, 3, 4]), 4200),
    "curve with a spike": (np.sin(ANGLE * [1, 2] + [0, 1]) + 9 * (ANGLE[7777] == ANGLE), 2100),
    "flat": (NOISE[:, :2] @ [[1, 0, 2], [0, 1, -1]], 50),
    "with a constant and an idle channel": (np.c_[NOISE[:, :2], ANGLE * 0 + 5, ANGLE * 0], 50),
    "nearly flat": (NOISE[:, :3] @ [[1, 0, 2], [0, 1, -1], [0, 0, 1e-9]], 200),
    "proportional": (NOISE[:, :1] * [1, -2, 3], 2),
    "constant": (np.ones((20_000, 3)), 2),
    "seven channels": (NOISE, 2500),
    "road": (workloads.road(20_000, 6), 700),
    "six channels, one nearly idle": (
        NOISE[:, :6] @ (np.ones((6, 6)) + np.diag([1, 1, 1, 1, 1e-9, 0])),
        1500,
    ),
    "nine channels": (RNG.normal(size=(2000, 9)), 2000),
}


@pytest.mark.parametrize("name", TABLES)
def test_few_rows_reach_as_far_in_every_direction(name):
    loads, most_rows = TABLES[name]
    kept = envelope(loads, 5e-5)
    directions = RNG.normal(size=(loads.shape[1], 300)) / (loads.std(axis=0)[:, None] + 1e-30)
    directions[loads.std(axis=0) == 0] = 1
    whole, reduced = loads @ directions, kept @ directions
    assert (whole.max(axis=0) - reduced.max(axis=0) <= 5e-5 * np.ptp(whole, axis=0) / 2 + 1e-9).all()
    assert 2 <= len(kept) <= most_rows


@pytest.mark.parametrize("seed", range(4))
def test_no_corner_of_the_exact_hull_is_lost_in_six_channels(seed):
    loads = workloads.road(1500, 6, seed)
    loads = np.round(loads) if seed % 2 else loads  # many rows then repeat, or lie on one face
    kept, corners = envelope(loads, 0.0), loads[ConvexHull(loads).vertices]
    assert set(map(tuple, corners)) <= set(map(tuple, kept))
    assert len(kept) < 1.5 * len(corners)


def test_a_short_table_is_left_alone():
    np.testing.assert_array_equal(envelope(NOISE[:200, :2], 1e-3), NOISE[:200, :2])
