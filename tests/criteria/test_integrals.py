"""Papadopoulos and Liu-Zenner."""

import numpy as np
import pytest
from scipy.optimize import minimize

import critplane as cp
from histories import STEEL, suited
from yardstick import baseline, reference, workloads


@pytest.mark.parametrize("kind", workloads.KINDS)
def test_papadopoulos_matches_the_slow_reference(kind):
    stress = workloads.history(kind, 3)
    expected = [reference.papadopoulos(history, 300, 190) for history in stress]
    np.testing.assert_allclose(cp.assess(stress, STEEL, "papadopoulos").index, expected, rtol=1e-3)


def test_papadopoulos_is_not_the_sinusoidal_shortcut():
    history = cp.sinusoid({"xx": 200, "xy": 120}, frequency={"xy": 4}, steps=24)
    shortcut = (np.hypot(200 / 3**0.5, 120) + (3 * 190 / 300 - 3**0.5) * 200 / 3) / 190
    index = cp.assess(history, STEEL, "papadopoulos").index[0]
    assert index == pytest.approx(reference.papadopoulos(history[0], 300, 190), rel=1e-3)
    assert index > 1.1 * shortcut


def test_liu_zenner_matches_a_plain_sum_over_planes():
    history = workloads.history("noise", 1, steps=4)[0] + [60, 0, 0, 70, 0, 0]
    direct, *shear = np.moveaxis(baseline.plane_weights(reference.hemisphere(600)) @ history.T, 1, 0)
    circles = []
    for path in np.stack(shear, axis=2):
        inside = {"type": "ineq", "fun": lambda v, path=path: v[2] - np.linalg.norm(path - v[:2], axis=1)}
        circles.append(minimize(lambda v: v[2], [*path.mean(axis=0), 500], constraints=inside).x)
    shear2, mean_shear2 = np.array(circles)[:, 2] ** 2, (np.array(circles)[:, :2] ** 2).sum(axis=1)
    direct2, mean = (np.ptp(direct, axis=1) / 2) ** 2, (direct.max(axis=1) + direct.min(axis=1)) / 2
    material = suited("", torsion_limit=200, pulsating_axial_limit=240, pulsating_torsion_limit=355.556 / 2)
    left = 7.5 * (0.55 * shear2.mean() + 0.3 * direct2.mean())
    left += 1.04590 * np.average(mean_shear2, weights=shear2) + 122.0625 * np.average(mean, weights=direct2)
    assert cp.assess(history[None], material, "liu_zenner").index == pytest.approx(
        [left**0.5 / 300], rel=1e-3
    )
