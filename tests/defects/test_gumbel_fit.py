import numpy as np
import pytest
from scipy import stats

import critplane as cp
from critplane.defects import Gumbel, fit_gumbel, largest_defect, lower_bound_limit

SIZES = np.random.default_rng(1).gumbel(60, 12, 50)


@pytest.mark.parametrize("sizes", [SIZES, SIZES[:5], SIZES * 1e3, np.append(SIZES, 5000), SIZES.round(-1)])
def test_likelihood_agrees_with_scipy(sizes):
    fit = fit_gumbel(sizes)
    assert (fit.location, fit.scale) == pytest.approx(stats.gumbel_r.fit(sizes), rel=1e-8)


@pytest.mark.parametrize("floor", [50, 65, 80])
def test_censored_likelihood_agrees_with_scipy(floor):
    sizes, below = np.maximum(SIZES, floor), floor > SIZES
    expected = stats.gumbel_r.fit(stats.CensoredData.left_censored(sizes, below))
    fit = fit_gumbel(sizes, below)
    assert (fit.location, fit.scale) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("hidden", [0, 20])
def test_probability_paper_agrees_with_scipys_line(hidden):
    ascending = np.sort(SIZES)
    line = stats.linregress(stats.gumbel_r.ppf(np.arange(1, 51) / 51)[hidden:], ascending[hidden:])
    floor = ascending[hidden]
    fit = fit_gumbel(np.maximum(SIZES, floor), floor > SIZES, method="paper")
    assert (fit.location, fit.scale) == pytest.approx((line.intercept, line.slope))


@pytest.mark.parametrize("method", ["likelihood", "paper"])
def test_the_bounds_hold_the_truth_as_often_as_they_claim(method):
    truth = stats.gumbel_r.ppf(0.999, 100, 12)
    fits = [fit_gumbel(sizes, method=method) for sizes in np.random.default_rng(2).gumbel(100, 12, (200, 10))]
    low, high = np.transpose([fit.bounds(probability=0.999, confidence=0.8) for fit in fits])
    assert [np.mean(truth < low), np.mean(truth > high)] == pytest.approx([0.1, 0.1], abs=0.06)


def test_return_periods_by_area_and_by_volume():
    fit = fit_gumbel(SIZES, area=0.5, thickness=0.04)
    expected = stats.gumbel_r.isf(1 / 200, fit.location, fit.scale)
    assert [fit.largest(area=100), fit.largest(volume=4), fit.largest(probability=0.995)] == pytest.approx(
        [expected] * 3
    )
    mean = stats.gumbel_r.mean(fit.location, fit.scale)
    assert fit_gumbel(SIZES, area=0.5).volume == pytest.approx(0.5 * mean / 1000)


def test_populations_compete():
    nodules, cavities = (
        Gumbel(location=58, scale=6, volume=0.025),
        Gumbel(location=28, scale=21, volume=0.025),
    )
    assert largest_defect([nodules, cavities], 0.1) == largest_defect(nodules, 0.1)
    assert largest_defect([nodules, cavities], 1410) == largest_defect(cavities, 1410)
    size = largest_defect({"a": nodules, "b": cavities}, 0.1, probability=0.5)
    assert (stats.gumbel_r.cdf(size, 58, 6) * stats.gumbel_r.cdf(size, 28, 21)) ** 4 == pytest.approx(0.5)


def test_endos_lower_bound_for_five_specimens():
    ferrite = Gumbel(location=59.27, scale=6.104, volume=0.025)
    assert 0.85 * lower_bound_limit(330, ferrite, 5 * 1410) == pytest.approx(238, abs=0.5)


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: fit_gumbel(SIZES[:4]), "5 or more"),
        (lambda: fit_gumbel([]), "5 or more"),
        (lambda: fit_gumbel([*SIZES, 0]), "above 0"),
        (lambda: fit_gumbel([50] * 9), "equal"),
        (lambda: fit_gumbel(SIZES, SIZES > 0), "0 measured"),
        (lambda: fit_gumbel(SIZES, [3, 4]), "True or False"),
        (lambda: fit_gumbel(SIZES).largest(volume=10), "area or volume"),
        (lambda: fit_gumbel(SIZES, area=1).largest(area=0.5), "return period"),
        (lambda: fit_gumbel(SIZES).largest(probability=99), "between 0 and 1"),
    ],
)
def test_bad_input_gets_no_number(ask, words):
    with pytest.raises(cp.InputError, match=words):
        ask()
