import numpy as np
import pytest

import critplane as cp

iron = cp.cast_iron
GRAY, CARDS = "downing-gray", ["downing-gray", "downing-cg", "downing-nodular"]
WAVE = np.random.default_rng(0).normal(size=300).cumsum()
WAVE = 2 * (WAVE - WAVE.min()) / np.ptp(WAVE) - 1


def test_the_monotonic_curve_has_the_true_root_and_not_the_one_past_the_pole():
    assert iron.monotonic_stress([0.003, -0.003, 0], GRAY) == pytest.approx([158.648, -271.174, 0], abs=1e-3)


@pytest.mark.parametrize("card", CARDS)
def test_reversed_tips_lie_on_the_monotonic_curves(card):
    for strain in np.geomspace(1e-7, 0.09, 30):
        tips = np.array([strain, -strain])
        assert iron.monotonic_strain(iron.stress_response(tips, card), card) == pytest.approx(tips, rel=1e-5)


def test_memory_is_that_of_springs_and_sliders_in_parallel():
    # Nodular iron has no cracked area, so where the strain is tensile its stress is the bulk's.
    card, strain = "downing-nodular", 0.003 + 0.002 * WAVE
    limits = np.linspace(0, 0.005, 2001)
    slopes = np.diff(iron.monotonic_stress(limits, card)) / np.diff(limits)
    stiffness, stretch, last, stress = slopes - np.append(slopes[1:], 0), 0.0, 0.0, []
    for value in np.tile(strain, 2):
        stretch, last = np.clip(stretch + value - last, -limits[1:], limits[1:]), value
        stress.append(stiffness @ stretch)
    assert iron.stress_response(strain, card) == pytest.approx(stress[len(strain) :], abs=0.01)


def test_neither_the_start_nor_plateaus_nor_points_between_reversals_matter():
    strain = 0.003 * WAVE
    stress = iron.stress_response(strain, GRAY)
    assert iron.stress_response(np.roll(strain, 77), GRAY) == pytest.approx(np.roll(stress, 77))
    assert iron.stress_response(strain.repeat(2), GRAY) == pytest.approx(stress.repeat(2))
    fine = np.interp(np.arange(0, 299.1, 0.25), np.arange(300), strain)
    assert iron.stress_response(fine, GRAY)[::4] == pytest.approx(stress)


def test_the_loops_are_the_rainflow_cycles():
    loops = iron.response(GRAY, strain=0.003 * WAVE).loops
    cycles = cp.life.rainflow(0.003 * WAVE, repeating=True)
    assert np.sort(loops.strain_max - loops.strain_min) == pytest.approx(np.sort(cycles.range))


@pytest.mark.parametrize("card", CARDS)
@pytest.mark.parametrize("mean", [-150, -30, 0, 60])
@pytest.mark.parametrize("control", ["stress", "elastic_stress"])
def test_the_strain_found_for_a_stress_gives_that_response(card, mean, control):
    signal = mean + 130 * WAVE
    strain, stress, loops = iron.response(card, **{control: signal})
    assert iron.stress_response(strain, card) == pytest.approx(stress, abs=1e-4)
    if control == "stress":
        assert stress == pytest.approx(signal, abs=1e-3)
        return
    modulus = cp.Material.load(card).cast_iron.modulus
    products = (loops.stress_max - loops.stress_min) * (loops.strain_max - loops.strain_min)
    ranges = cp.life.rainflow(signal, repeating=True).range
    assert np.sort(np.sqrt(products * modulus)) == pytest.approx(np.sort(ranges), abs=1e-3)
    tip = np.abs(strain).argmax()
    assert strain[tip] * stress[tip] * modulus == pytest.approx(signal[tip] ** 2, rel=0.05)


def test_degenerate_histories():
    assert iron.stress_response([0, 0, 0], GRAY).tolist() == [0, 0, 0]
    assert iron.stress_response([0.003], GRAY) == pytest.approx([158.648], abs=1e-3)
    assert iron.stress_response([-0.002, -0.003], GRAY) == pytest.approx([-135.983, -271.174], abs=1e-3)
    assert iron.stress_response([0.003, -0.003], GRAY, damage=1) == pytest.approx([0, -271.174], abs=1e-3)


def test_the_transient_response_warns_of_a_mean_strain():
    with pytest.warns(cp.InputWarning, match="fully reversed"):
        assert iron.stress_response([0.003, -0.001], GRAY, 0.5)[1] == pytest.approx(-101.86, abs=0.01)


@pytest.mark.parametrize(
    ("signals", "message"),
    [
        ({"stress": [0, 300]}, "pole at 298.9"),
        ({"stress": [0, -1200]}, "in compression"),
        ({"stress": [0, 298]}, "No cast iron bears"),
        ({"strain": [0.3, -0.3]}, "per cent"),
        ({"strain": [0.001, np.nan]}, r"strain\[1\] is nan"),
        ({"strain": [0.001], "stress": [1]}, "exactly one"),
        ({"strain": [0.001], "damage": 2}, "from 0 to 1"),
        ({"stress": [100], "damage": 0.5}, "strain control"),
    ],
)
def test_bad_input_is_refused(signals, message):
    with pytest.raises(cp.InputError, match=message):
        iron.response(GRAY, **signals)
