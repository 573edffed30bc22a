"""The damage methods findley and modified_swt: the same load has one life."""

import numpy as np
import pytest

import critplane as cp
from yardstick import workloads

STEEL = cp.Material(
    axial_limit=200,
    torsion_limit=130,
    ultimate_strength=900,
    axial_curve={"exponent": -1 / 7, "cycles": 1e6},
    torsion_curve={"exponent": -1 / 9, "cycles": 1e6},
)
pytestmark = [
    pytest.mark.parametrize("method", ["findley", "modified_swt"]),
    pytest.mark.filterwarnings("ignore:findley's weight"),
]


def sinusoids(count, seed, size=55):
    parts = np.random.default_rng(seed).normal(0, size, (count, 3, 6))
    parts[: count // 2, :, [2, 4, 5]] = 0
    parts[::3, 2] = 0
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    return np.column_stack([np.full(72, 0.6), np.sin(angle), np.cos(angle)]) @ parts


def life(stress, card, method):
    return cp.assess(stress, card, method, life=True).cycles_to_failure


@pytest.mark.parametrize("card", [STEEL, "EN-GJS-400-18", "EN-GJS-600-3"])
def test_one_sinusoid_has_its_criterions_life_at_any_phase_and_mean(method, card):
    stress = sinusoids(30, 0)
    expected, counted = life(stress, card, method), cp.life.damage(stress, card, method).repeats_to_failure
    finite = (expected > 10) & (expected < 1e12)
    assert finite.sum() > 15
    np.testing.assert_allclose(counted[finite], expected[finite], rtol=0.02)


def test_plain_loads_follow_their_own_curves(method):
    stress = np.concatenate([cp.sinusoid({"xx": 300}), cp.sinusoid({"xy": 150})])
    expected = [1e6 * 1.5**-7, 1e6 * (15 / 13) ** -9]
    assert cp.life.damage(stress, STEEL, method).repeats_to_failure == pytest.approx(expected, rel=1e-3)


def test_a_cycle_that_is_repeated_or_rounded_to_six_digits_does_the_same_damage(method):
    stress = sinusoids(9, 1) + 80 * np.eye(6)[1]
    thrice = np.char.mod("%.5e", workloads.rotated(np.tile(np.roll(stress, 5, axis=1), (1, 3, 1)), 2)).astype(
        float
    )
    once = cp.life.damage(stress, STEEL, method)
    np.testing.assert_allclose(cp.life.damage(thrice, STEEL, method).damage, 3 * once.damage, rtol=5e-3)


def test_an_inner_cycle_takes_its_peak_from_its_own_span(method):
    """The peak that closes it is higher. The curves are parallel, so that one plane is nearly the worst for
    both.
    """
    card = STEEL.model_copy(update={"torsion_curve": STEEL.axial_curve})
    signals = [300, -300, 240, -240], [300, -300], [240, -240]
    both, outer, inner = (np.outer(signal, [1, 0, 0, 0, 0, 0])[None] for signal in signals)
    expected = 1 / life(outer, card, method) + 1 / life(inner, card, method)
    assert cp.life.damage(both, card, method).damage == pytest.approx(expected, rel=1e-3)


def test_events_with_a_static_case_equal_the_sequence_written_out(method):
    rng = np.random.default_rng(3)
    unit, static, tables = rng.normal(0, 40, (4, 3, 6)), rng.normal(0, 20, (4, 6)), rng.normal(size=(2, 9, 3))
    events = [cp.life.Event("a", tables[0], 5), cp.life.Event("b", tables[1] + 0.5, 2)]
    written = np.concatenate([*[tables[0]] * 5, *[tables[1] + 0.5] * 2]) @ unit + static[:, None]
    found = cp.life.damage(unit, STEEL, method, events=events, static=static)
    np.testing.assert_allclose(found.damage, cp.life.damage(written, STEEL, method).damage, rtol=0.01)
    np.testing.assert_allclose(sum(found.shares.values()), 1)


def test_miners_rules_below_the_knee(method):
    stress = np.concatenate([cp.sinusoid({"xx": size}) for size in (160, 200.1, 250)])
    for miner, below in (("elementary", 0.8**7), ("haibach", 0.8**13), ("original", 0)):
        found = cp.life.damage(stress, STEEL, method, miner=miner, repeats=1e6).damage
        assert found == pytest.approx([below, 1.0005**7, 1.25**7], rel=2e-3)


def test_the_plane_is_the_criterions(method):
    stress = sinusoids(12, 4, size=70)
    card = STEEL.model_copy(update={"torsion_curve": STEEL.axial_curve})
    found, expected = cp.life.damage(stress, card, method).normal, cp.assess(stress, card, method).normal
    assert np.median(np.abs((found * expected).sum(axis=1))) > 0.999


def test_bad_input(method):
    stress = cp.sinusoid({"xx": 100})
    with pytest.raises(cp.InputError, match=r"\[torsion_curve\]"):
        cp.life.damage(stress, STEEL.model_copy(update={"torsion_curve": None}), method)
    with pytest.raises(cp.InputError, match="own mean-stress"):
        cp.life.damage(stress, STEEL, method, mean_stress_rule="gerber")
    with pytest.raises(cp.InputError, match="fixes the constants"):
        cp.life.damage(stress, STEEL.model_copy(update={"constants": {method: {"limit": 1.0}}}), method)
