"""The smallest circle, where single precision is hardest pressed."""

import numba
import numpy as np
import pytest

from critplane_kernels.lanes import LANES, splat, store
from critplane_kernels.planes.circle import smallest_circle
from yardstick.baseline import circle_radius


@numba.njit
def _circles(paths, slack):
    found = np.empty((len(paths), 4, LANES), np.float32)
    for index in range(len(paths)):
        lower, upper, centre = smallest_circle(paths[index], paths.shape[1], splat(0.0), splat(slack))
        for row, values in enumerate((lower, upper, *centre)):
            store(found[index], row * LANES, values)
    return found


def curves(rng, steps, shape):
    angle = np.linspace(0, 2 * np.pi, steps, endpoint=False)[None, :, None, None]
    return sum(
        rng.normal(0, 0.3 / h, shape) * np.sin(h * angle + rng.uniform(0, 7, shape)) for h in (1, 2, 3)
    )


def rings(rng, steps, shape):
    angle = rng.uniform(0, 2 * np.pi, (shape[0], steps, 1, LANES))
    return np.sin(angle + np.array([[0], [np.pi / 2]])) * (
        1 + rng.normal(0, 1, angle.shape) * 10.0 ** -rng.uniform(3, 8, LANES)
    )


def clusters(rng, steps, shape):
    corners = rng.normal(0, 0.4, (shape[0], 3, 2, LANES))[:, rng.integers(3, size=steps)]
    return corners + rng.normal(size=corners.shape) * 10.0 ** -rng.uniform(2, 8, LANES)


@pytest.mark.parametrize("slack", [3e-7, 1e-4])
@pytest.mark.parametrize(("steps", "batches"), [(8, 200), (64, 200), (1000, 40), (6000, 20)])
@pytest.mark.parametrize("kind", [curves, rings, clusters])
def test_both_bounds_hold_and_meet(kind, steps, batches, slack):
    rng = np.random.default_rng(steps)
    paths = np.ascontiguousarray(kind(rng, steps, (batches, 1, 2, LANES)), np.float32)
    lower, upper, x, y = np.moveaxis(_circles(paths, slack), 1, 0)
    shuffled = np.ascontiguousarray(paths[:, rng.permutation(steps)].transpose(0, 3, 2, 1), float)
    exact = np.array([[circle_radius(*path) for path in batch] for batch in shuffled])
    reach = np.hypot(paths[:, :, 0] - x[:, None], paths[:, :, 1] - y[:, None]).max(axis=1)
    assert (lower < exact + 1e-6).all()
    assert (upper > exact - 1e-6).all()
    assert (np.maximum(upper, reach) < lower + 2 * slack + 2e-6).all()
