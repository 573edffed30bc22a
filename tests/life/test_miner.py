import numpy as np
import pytest

import critplane as cp
from critplane.material import MEAN_STRESS_RULES

STEEL = cp.Material(
    axial_limit=200,
    ultimate_strength=800,
    yield_strength=600,
    axial_curve={"exponent": -1 / 5, "cycles": 1e6},
)


def life(amplitude, mean=0, material=STEEL, **options):
    return cp.life.signal_damage([mean + amplitude, mean - amplitude], material, **options).repeats_to_failure


@pytest.mark.parametrize(("miner", "below"), [("elementary", 2**5), ("haibach", 2**9), ("original", np.inf)])
def test_the_variants_differ_only_below_the_knee(miner, below):
    lives = [life(amplitude, miner=miner) for amplitude in (400, 200, 100)]
    assert lives == pytest.approx([1e6 / 32, 1e6, 1e6 * below])


def test_a_stated_knee_overrules_the_fatigue_limit():
    card = cp.Material(axial_curve={"exponent": -0.2, "coefficient": 3200, "knee_cycles": 32**5})
    options = {"material": card, "miner": "original", "mean_stress_rule": "none"}
    assert [life(101, **options), life(99, **options)] == pytest.approx([(3200 / 101) ** 5, np.inf])


def test_a_curve_with_an_asymptote():
    assert life(123 + 3304.9 * 1e5**-0.288, material="EN-GJS-600-3") == pytest.approx(1e5)
    assert life(122, material="EN-GJS-600-3") == np.inf


@pytest.mark.parametrize("slope", [1.5, 13, 60])
def test_the_tabulated_power_is_the_true_one(slope):
    card = cp.Material(axial_curve={"exponent": -1 / slope, "coefficient": 300})
    found = cp.life.signal_damage(
        np.random.default_rng(0).normal(0, 100, 5000), card, mean_stress_rule="none"
    )
    assert found.cycle_damage == pytest.approx((found.cycles.range / 600) ** slope, rel=1e-6, abs=1e-280)


@pytest.mark.parametrize("rule", MEAN_STRESS_RULES)
@pytest.mark.parametrize("mean", [-150, 250])
def test_the_allowable_amplitude_lasts_to_the_knee(rule, mean):
    assert life(cp.allowable_amplitude(STEEL, mean, rule), mean, mean_stress_rule=rule) == pytest.approx(1e6)


def test_smith_watson_and_topper():
    assert life(100, 300, mean_stress_rule="swt") == pytest.approx(1e6)
    assert life(300, -300, mean_stress_rule="swt") == np.inf


def test_a_mean_beyond_the_strength_fails_at_once():
    assert life(1, 900) == 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"material": "EN-GJS-700-2"}, r"\[axial_curve\]"),
        ({"miner": "haibac"}, "Did you mean 'haibach'"),
        ({"mean_stress_rule": "godman"}, "Did you mean 'goodman'"),
        ({"material": cp.Material(axial_curve={"exponent": -0.1, "coefficient": 900})}, "ultimate_strength"),
        (
            {"material": cp.Material(axial_curve={"exponent": -0.1, "coefficient": 9}), "miner": "original"},
            "knee",
        ),
    ],
)
def test_what_is_missing_is_named(options, message):
    with pytest.raises(cp.InputError, match=message):
        life(100, **options)
