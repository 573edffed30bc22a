"""The shear measures and the bound of a cell, which the search rests on."""

import numba
import numpy as np
import pytest
from scipy.optimize import minimize

from critplane_kernels.compiling import lean
from critplane_kernels.history import measure
from critplane_kernels.lanes import LANES, load, splat, store
from critplane_kernels.planes.linear import Linear
from critplane_kernels.planes.objective import bound_cells
from critplane_kernels.planes.packing import new_workspace, pack
from critplane_kernels.planes.quadratic import Quadratic
from critplane_kernels.planes.resolve import EXACT, shear_amplitude_bounds
from critplane_kernels.planes.search import _LEVEL_SIZE, _geometry, _put
from yardstick import baseline, reference, workloads


@numba.njit
def _on_planes(history, normals, hull, weight, sin2, slack):
    """Rows: the shear amplitude's two bounds, the objective, and the cell's bound."""
    out = np.empty((4, LANES), np.float32)
    _fill(history, normals, hull, weight, sin2, slack, new_workspace(len(history)), out)
    return out


@lean
def _fill(history, normals, hull, weight, sin2, slack, work, out):
    extent = measure(history)
    scale = extent.total_shear
    work = pack(history, extent, scale, work)
    n = load(normals, 0), load(normals, LANES), load(normals, 2 * LANES)
    lower, upper = shear_amplitude_bounds(work, n, hull, splat(0.0), splat(slack))
    objective = Linear(hull, weight, extent.alternating_shear / scale, 1.0, 0.0, 0.0, 1.0)
    value, bound = bound_cells(objective, work, n, splat(sin2), -np.inf, EXACT)
    offset = weight * extent.peak_hydrostatic
    store(out, 0, lower * scale)
    store(out, LANES, upper * scale)
    store(out, 2 * LANES, value * scale + offset)
    store(out, 3 * LANES, bound * scale + offset)


def on_planes(history, normals, amplitude, weight=0.0, angle=0.0, slack=EXACT):
    lanes = np.ascontiguousarray(np.broadcast_to(normals, (LANES, 3)).T, np.float32)
    return _on_planes(
        np.ascontiguousarray(history), lanes, amplitude == "mrh", weight, np.sin(angle) ** 2, slack
    )


_ANGLE = np.linspace(0, 2 * np.pi, 720, endpoint=False)
_CIRCLE = np.c_[np.cos(_ANGLE), np.sin(_ANGLE)]


@pytest.mark.parametrize(
    ("path", "mcc", "mrh"),
    [
        ([(-100, 0), (100, 0)], 100, 100),
        ([(0, 0), (1, 1), (0.3, 0.3), (1, 1)], 0.5**0.5, 0.5**0.5),
        (100 * _CIRCLE, 100, 100 * 2**0.5),
        (_CIRCLE * [100, 40] + [500, -300], 100, np.hypot(100, 40)),
        ([(0, 0), (1, 0), (1, 1), (0, 1)], 0.5**0.5, 1),
        (_CIRCLE[::240], 1, 1.5**0.5 * np.cos(np.pi / 12)),  # the tightest square about a triangle
        ([(50, 30)] * 3, 0, 0),
    ],
)
def test_shear_paths_with_closed_forms(path, mcc, mrh):
    history = np.zeros((len(path), 6))
    history[:, 4:] = path
    for amplitude, expected in (("mcc", mcc), ("mrh", mrh)):
        np.testing.assert_allclose(
            on_planes(history, [0, 0, 1], amplitude)[:2], expected, rtol=2e-5, atol=1e-12
        )


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("kind", workloads.KINDS)
@pytest.mark.parametrize("steps", [3, 7, 64, 500])
def test_shear_amplitude_matches_the_plain_reference(kind, amplitude, steps):
    normals = reference.hemisphere(LANES)
    for history in workloads.history(kind, 4, steps):
        expected, _ = reference.shear_and_peak(history, normals, amplitude, degrees=0.05)
        lower, upper = on_planes(history, normals, amplitude)[:2]
        np.testing.assert_allclose(lower, expected, atol=3e-6 * np.abs(history).max())
        assert (upper > expected - 3e-6 * np.abs(history).max()).all()
        lower, upper = on_planes(history, normals, amplitude, slack=1e-3)[:2]
        assert (lower < expected * (1 + 1e-5)).all() and (upper > expected * (1 - 1e-5)).all()


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("weight", [0.0, 0.3, 3.0])
@pytest.mark.parametrize("kind", workloads.KINDS)
def test_a_cell_that_holds_the_maximum_is_bounded_above_it(kind, weight, amplitude):
    history = workloads.history(kind, 1, steps=8, seed=5)[0]
    best = reference.best_plane(history, weight, amplitude)
    maximum = on_planes(history, best, amplitude, weight)[2, 0]
    around = _CIRCLE[:: len(_CIRCLE) // LANES] @ np.linalg.svd(best[None])[2][1:]
    for angle in (0.003, 0.03, 0.1, 0.2, 0.35, 0.5):
        value, bound = on_planes(
            history, best * np.cos(angle) + around * np.sin(angle), amplitude, weight, angle
        )[2:]
        assert bound.min() >= maximum * (1 - 2e-6)
        assert value.min() < maximum


@numba.njit
def _swt_bounds(history, normals, hull, is_square, shear_weight, sin2):
    out = np.empty(LANES, np.float32)
    _fill_swt(history, normals, hull, is_square, shear_weight, sin2, new_workspace(len(history)), out)
    return out


@lean
def _fill_swt(history, normals, hull, is_square, shear_weight, sin2, work, out):
    extent = measure(history)
    sizes = (
        extent.peak_hydrostatic,
        extent.alternating_shear,
        extent.alternating_shear if is_square else extent.total_shear,
        np.inf,
    )
    n = load(normals, 0), load(normals, LANES), load(normals, 2 * LANES)
    objective, work = Quadratic(hull, is_square, 1.0, shear_weight, *sizes), pack(history, extent, 1.0, work)
    store(out, 0, bound_cells(objective, work, n, splat(sin2), -np.inf, EXACT)[1])


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("shear_weight", [0.1, 1.0, 5.0])
@pytest.mark.parametrize("kind", workloads.KINDS)
@pytest.mark.parametrize("is_square", [False, True], ids=["modified_swt", "caim"])
def test_a_cell_that_holds_the_maximum_of_a_quadratic_is_bounded_above_it(
    kind, shear_weight, amplitude, is_square
):
    history = workloads.history(kind, 1, steps=5, seed=5)[0] / 100

    def energy(normals):
        direct = baseline.plane_weights(np.atleast_2d(normals))[:, 0] @ history.T
        shear, peak = reference.shear_and_peak(history, normals, amplitude)
        swing = np.ptp(direct, axis=1) / 2
        return swing * (swing if is_square else np.maximum(peak, 0)) + shear_weight * shear**2

    normals = reference.hemisphere(3000)
    found = minimize(
        lambda normal: -energy(normal)[0], normals[energy(normals).argmax()], method="Nelder-Mead"
    )
    best = found.x / np.linalg.norm(found.x)
    around = _CIRCLE[:: len(_CIRCLE) // LANES] @ np.linalg.svd(best[None])[2][1:]
    for angle in (0.01, 0.03, 0.1, 0.2, 0.35, 0.5):
        lanes = np.ascontiguousarray((best * np.cos(angle) + around * np.sin(angle)).T, np.float32)
        bounds = _swt_bounds(history, lanes, amplitude == "mrh", is_square, shear_weight, np.sin(angle) ** 2)
        assert bounds.min() >= -found.fun * (1 - 2e-6)


def test_the_bound_is_sharp_for_alternating_shear():
    """So its constant can be neither too small nor needlessly large."""
    history = np.array([[0, 0, 0, 0, 0, 100.0], [0, 0, 0, 0, 0, -100.0]])
    value, bound = on_planes(history, [np.sin(0.05), 0, np.cos(0.05)], "mcc", angle=0.05)[2:, 0]
    assert value == pytest.approx(100 * np.cos(0.1), rel=1e-6)
    assert 100 <= bound < 100.01


@numba.njit
def _cell(u, v, face, half):
    cells, out = np.zeros(_LEVEL_SIZE, np.float32), np.empty((4, LANES), np.float32)
    _put(cells, 0, u, v, face)
    normals, sin2 = _geometry(cells, 0, half)
    for row, values in enumerate((*normals, sin2)):
        store(out, row * LANES, values)
    return out[:, 0]


def test_cell_radius_reaches_the_farthest_point_and_little_more():
    rng = np.random.default_rng(0)
    for _ in range(200):
        half, face = 0.25 ** rng.integers(1, 5), int(rng.integers(3))
        u, v = rng.uniform(half - 1, 1 - half, 2)
        du, dv = (grid.ravel() for grid in np.meshgrid(*[np.linspace(-half, half, 9)] * 2))
        inside = np.roll(np.c_[np.ones_like(du), u + du, v + dv], face, axis=1)
        inside /= np.linalg.norm(inside, axis=1, keepdims=True)
        *normal, sin2 = _cell(u, v, face, half)
        assert 1 - 1e-4 < sin2 / (np.cross(inside, normal) ** 2).sum(axis=1).max() < 1.02
