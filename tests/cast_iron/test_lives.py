import numpy as np
import pytest
from scipy.integrate import quad

import critplane as cp

iron = cp.cast_iron
GRAY = "downing-gray"


@pytest.mark.parametrize("amplitude", [0.0004, 0.001, 0.003, 0.01])
def test_at_constant_amplitude_all_rules_agree(amplitude):
    life = iron.life(GRAY, strain=[amplitude, -amplitude])
    cycles = (amplitude * iron.monotonic_stress(amplitude, GRAY) / 1.82) ** -4
    assert [life.by_miner, life.by_blocks, life.repeats_to_failure] == pytest.approx([cycles] * 3, rel=1e-5)


def test_the_life_by_blocks_is_the_integral_and_near_that_by_cycles():
    life = iron.life(GRAY, strain=np.random.default_rng(0).normal(0, 7e-4, 200))
    lives, rates = life.cycles_to_failure, life.rate
    integral, _ = quad(
        lambda d: 1 / ((1 - d) ** -rates / ((rates + 1) * lives)).sum(), 0, 0.99, points=[0.1, 0.3]
    )
    assert life.by_blocks == pytest.approx(integral, rel=2e-4)
    assert life.by_cycles == pytest.approx(integral, rel=1e-3)
    assert life.by_blocks < life.by_miner


def test_damage_grows_as_the_closed_form_says():
    life = iron.life(GRAY, strain=[0.003, -0.003])
    expected = 1 - np.maximum(1 - np.arange(1, 221) / 213.8271, 0) ** (1 / 5.618443)
    assert life.damage_history(220) == pytest.approx(expected, abs=1e-5)


def test_a_ripple_does_not_end_the_life():
    rippled = iron.life(GRAY, strain=[0.002, 0.00199, 0.001995, -0.002])
    assert rippled.by_blocks == pytest.approx(iron.life(GRAY, strain=[0.002, -0.002]).by_blocks, rel=0.02)


@pytest.mark.parametrize("strain", [[0, 0], [-0.002, -0.003]])
def test_without_tension_the_life_is_infinite(strain):
    life = iron.life(GRAY, strain=strain)
    assert [life.by_miner, life.by_blocks, life.by_cycles] == [np.inf] * 3
    assert life.damage_history(2).tolist() == [0, 0]


@pytest.mark.parametrize("card", ["downing-cg", "downing-nodular"])
def test_the_gray_irons_life_is_not_lent_to_others(card):
    with pytest.raises(cp.InputError, match=f"life_coefficient.*{card}"):
        iron.life(card, strain=[0.003, -0.003])


def test_two_levels():
    assert iron.cycles_left(iron.damage_after(226, 1e3, 2)[0], 1e6, 29) == pytest.approx(77163.09, abs=0.1)
    assert iron.critical_sequence((1e3, 1e6), (6.287573, 25.03128)).miner_sum == pytest.approx(
        0.56108, abs=1e-4
    )
    assert iron.critical_sequence((1e3, 1e6), (3, 3)).miner_sum == pytest.approx(1)
    assert iron.damage_after([100, 300], 1e3, 0) == pytest.approx([0.1, 0.4])  # Miner's rule
    with pytest.raises(cp.InputError, match="differ in length"):
        iron.damage_after([1, 2], [1, 2, 3], 0)
