import numpy as np
import pytest

import critplane as cp

iron = cp.cast_iron
TABLE_1 = {
    "gray": (119550, -400, 430, 0.115, -100, 820, 0.115, -185),
    "cg": (145021, -120, 780, 0.111, -60, 920, 0.111, -85),
    "nodular": (181070, -100, 1050, 0.15, -30, 1100, 0.15, 0),
}


def monotonic_tests(name, noise=0.0):
    modulus, *constants, unloading = TABLE_1[name]
    rng, curves = np.random.default_rng(0), []
    for slope, coefficient, exponent in (constants[:3], constants[3:]):
        stress = np.linspace(0, coefficient * 0.005**exponent, 60)
        strain = stress / (modulus + slope * stress) + (stress / coefficient) ** (1 / exponent)
        curves.append(np.array([strain, stress * rng.normal(1, noise, 60)]))
    peaks = curves[0][1, 10::10]
    return curves[0], -curves[1], (peaks, modulus + unloading * peaks)


@pytest.mark.parametrize("name", TABLE_1)
def test_curves_from_table_1_give_table_1(name):
    keys = iron.fit_curves(*monotonic_tests(name))
    assert list(keys.values()) == pytest.approx(TABLE_1[name], rel=1e-6, abs=1e-6)
    assert keys == pytest.approx(
        {key: getattr(cp.Material.load(f"downing-{name}").cast_iron, key) for key in keys}, abs=1e-3
    )


def test_noisy_curves_give_the_same_loops():
    fitted = cp.Material(cast_iron=iron.fit_curves(*monotonic_tests("gray", noise=0.005)))
    assert iron.stress_response([0.003, -0.003], fitted) == pytest.approx([158.65, -271.17], rel=0.01)


@pytest.mark.parametrize("measure", ["stress", "energy", "modulus", "crack_length"])
def test_the_damage_rate_from_each_measure(measure):
    cycles = np.arange(0, 5001, 250)
    left = (1 - cycles / 5000) ** (1 / 8)
    left[-2:] = 0.01, 0  # the last tenth of the life does not follow the law
    values, options = (2 * (1 - left), {"final_length": 2}) if measure == "crack_length" else (90 * left, {})
    assert iron.fit_damage_rate(cycles, values, 5000, measure, **options).rate == pytest.approx(7)


@pytest.mark.parametrize("measure", ["modulus", "stress"])
def test_fatigue_tests_give_the_whole_card(measure):
    tests = []
    for strain in (0.001, 0.0015, 0.002, 0.003, 0.004, 0.006):
        peak, valley = iron.monotonic_stress([strain, -strain], "downing-gray")
        life, rate = (peak * strain / 1.82) ** -4, 2.55 * (peak * strain) ** -0.8
        cycles = np.linspace(0, life, 20, endpoint=False)
        left = (1 - cycles / life) ** (1 / (rate + 1))
        left[0] *= 0.9  # early hardening
        tests.append(
            iron.StrainTest(
                strain, life, cycles, peak * left, np.full(20, valley), (119550 - 185 * peak) * left
            )
        )
    keys = iron.fit_strain_tests(tests, measure, window=(0.01, 0.9))
    assert list(keys.values()) == pytest.approx([*TABLE_1["gray"], 1.82, -0.25, 2.55, -0.8], rel=1e-6)


def test_data_that_cannot_be_right_are_refused():
    tension, compression, unloading = monotonic_tests("gray")
    faults = {
        "plain ratio": (tension[::-1], compression, unloading),
        "table.T": (tension.T, compression, unloading),
        "wrong sign": (compression, tension, unloading),
        "4 different points": (tension[:, :3], compression, unloading),
        "both in MPa": (tension, compression, (unloading[0], unloading[1] / 1000)),
    }
    for message, data in faults.items():
        with pytest.raises(cp.InputError, match=message):
            iron.fit_curves(*data)
    with pytest.raises(cp.InputError, match="damage grows"):
        iron.fit_damage_rate([0, 10, 20], [100, 101, 102], 100)


def test_curves_that_barely_yield_draw_a_warning():
    tension, compression, unloading = monotonic_tests("gray")
    with pytest.warns(cp.InputWarning, match="compression data barely yield"):
        iron.fit_curves(tension, compression[:, :30], unloading)
