"""Long tables whose damage lies in small cycles, against the same history written out as steps."""

import numpy as np
import pytest

import critplane as cp

CURVE = {"exponent": -0.1, "cycles": 1e6}
STEEL = cp.Material(
    axial_limit=200,
    torsion_limit=130,
    ultimate_strength=600,
    youngs_modulus=203_000,
    axial_curve=CURVE,
    torsion_curve=CURVE,
    strain_life={
        "cyclic_strength": 1200.6,
        "cyclic_exponent": 0.2,
        "fatigue_strength": 915,
        "strength_exponent": -0.095,
        "fatigue_ductility": 0.26,
        "ductility_exponent": -0.47,
    },
)
X, Y, Z = np.eye(6)[:3]


@pytest.mark.parametrize("method", ["tension", "findley", "modified_swt", "strain_life"])
@pytest.mark.parametrize(
    ("spike", "mean", "ripple", "single"), [(X, 200, 45, 150), (X + Y + Z, 300, 30, 100)]
)
def test_a_harmless_compression_does_not_hide_a_ripple_in_tension(method, spike, mean, ripple, single):
    loads, cases = np.zeros((2000, 3)), np.array([[spike, Y, Z]])
    loads[:1500, 1] = mean + ripple * np.sin(np.arange(1500) * np.pi / 2)
    loads[1600, 0], loads[1700:1702, 2] = -500, [single, -single]
    expected = cp.life.damage(loads @ cases, STEEL, method).damage
    assert cp.life.damage(cp.Superposition(cases, loads), STEEL, method).damage == pytest.approx(
        expected, 0.02
    )


def test_what_counts_as_noise_does_not_depend_on_the_first_row():
    loads = np.column_stack([np.zeros(2000), 0.05 * (-1.0) ** np.arange(2000)])
    loads[800, 0] = 150
    expected = cp.life.damage([[0 * X, 150.1 * X]], STEEL, "findley", static=200 * X).damage
    for shift in range(3):
        rolled = cp.Superposition(np.array([[X, X]]), np.roll(loads, shift, axis=0))
        assert cp.life.damage(rolled, STEEL, "findley", static=200 * X).damage == pytest.approx(
            expected, 0.01
        )


def test_yielding_at_one_instant_relieves_no_other():
    triaxial = [700 * X + 500 * (Y + Z), 0 * X]
    alone = cp.life.damage([triaxial], STEEL, "strain_life").static_utilization
    assert alone > 1
    assert cp.life.damage([[*triaxial, -700 * X]], STEEL, "strain_life").static_utilization == pytest.approx(
        alone
    )


def test_downings_load_factor_does_not_depend_on_the_load_that_it_starts_from():
    events = [cp.life.Event("large", [[1], [-1]]), cp.life.Event("ripple", [[0.8], [0.7]], 1e5)]
    stress = np.array([300.0, 400, 410])
    found = cp.life.damage(stress[:, None, None] * X, "downing-gray", "downing", events=events, repeats=3)
    assert np.ptp(stress * found.load_factor) < 1
