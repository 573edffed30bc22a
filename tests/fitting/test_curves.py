import numpy as np
import pytest
from scipy import optimize, stats

import critplane as cp
from critplane.fitting.curves import fit_curve

AMPLITUDES = np.repeat([300.0, 270, 240, 210], 3)
CYCLES = 1e3 * np.array([61, 95, 143, 180, 262, 410, 520, 730, 1310, 1650, 2900, 4100])
FAILED = np.ones(12, bool)


def test_basquin_agrees_with_pylife():
    # From pyLife 2.3.1, materialdata.woehler.Elementary: k_1, and basquin_load at 1e5 and 1e6 cycles.
    fit = fit_curve(AMPLITUDES, CYCLES, FAILED, "basquin")
    assert -1 / fit.curve.exponent == pytest.approx(9.382142342682455, rel=1e-8)
    assert fit.amplitude(np.array([1e5, 1e6])) == pytest.approx(
        [298.8884201717657, 233.84259668395325], rel=1e-8
    )


def test_run_outs_agree_with_scipys_censored_likelihood():
    cycles, failed = np.minimum(CYCLES, 1.2e6), CYCLES < 1.2e6

    def misfit(line):
        law = stats.norm(line[0] + line[1] * np.log10(AMPLITUDES / 250), line[2])
        return -np.where(failed, law.logpdf(np.log10(cycles)), law.logsf(np.log10(cycles))).sum()

    level, slope, deviation = optimize.fmin(misfit, [5.7, -9, 0.2], xtol=1e-7, disp=False)
    fit = fit_curve(AMPLITUDES, cycles, failed, "basquin")
    assert [fit.amplitude(10**level), 1 / fit.curve.exponent] == pytest.approx([250, slope], rel=1e-5)
    assert fit.deviation == pytest.approx(deviation * (8 / 6) ** 0.5, rel=1e-5)


def test_the_asymptotic_curve_agrees_with_scipys_least_squares():
    def curve(cycles, k1, k2, k3):
        return k1 + k2 / cycles**k3

    cycles = np.geomspace(5e4, 5e6, 15)
    amplitudes = curve(cycles, 123, 3304.9, 0.288) + np.random.default_rng(0).normal(0, 5, 15)
    expected = curve(cycles, *optimize.curve_fit(curve, cycles, amplitudes, [123, 3300, 0.3])[0])
    fit = fit_curve(amplitudes, cycles, np.ones(15, bool), "asymptotic")
    assert fit.amplitude(cycles) == pytest.approx(expected, rel=1e-5)
    assert fit.deviation == pytest.approx(np.sqrt(np.sum((amplitudes - expected) ** 2) / 12), rel=1e-5)


@pytest.mark.parametrize("form", ["basquin", "asymptotic"])
def test_a_tenth_of_the_specimens_lie_beyond_each_band(form):
    rng = np.random.default_rng(1)
    cycles = np.geomspace(1e4, 1e7, 3000)
    if form == "basquin":
        amplitudes, cycles = 900 * cycles**-0.1, cycles * 10 ** rng.normal(0, 0.2, 3000)
    else:
        amplitudes = 120 + 3000 * cycles**-0.3 + rng.normal(0, 8, 3000)
    fit = fit_curve(amplitudes, cycles, np.ones(3000, bool), form)
    below = [np.mean(amplitudes < fit.amplitude(cycles, share)) for share in (0.1, 0.9)]
    assert below == pytest.approx([0.1, 0.9], abs=0.015)


@pytest.mark.parametrize(
    ("amplitudes", "cycles", "failed", "form", "words"),
    [
        (AMPLITUDES, CYCLES, ~FAILED, "basquin", "0 specimens failed"),
        (AMPLITUDES, CYCLES, CYCLES < 2e5, "asymptotic", "5 or more"),
        (np.full(12, 200.0), CYCLES, FAILED, "basquin", "amplitudes"),
        (AMPLITUDES, CYCLES[::-1], FAILED, "basquin", "no S-N curve"),
        (AMPLITUDES, CYCLES[::-1], FAILED, "asymptotic", "Fit the form basquin"),
    ],
)
def test_bad_input_gets_no_number(amplitudes, cycles, failed, form, words):
    with pytest.raises(cp.InputError, match=words):
        fit_curve(amplitudes, cycles, failed, form)
