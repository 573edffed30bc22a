import numpy as np
import pytest

from critplane import Flag, Model, Result
from critplane.report.maps import Map, Scale
from critplane.report.verdict import conclusion_of

MODEL = Model(stress=np.empty(0), node_labels=np.array([7, 8]))


def map_of(utilization, flag=0):
    result = Result(utilization=np.array(utilization), flags=np.array([0, flag]), settings={"hold": None})
    return Map.of(MODEL, "findley", result)


@pytest.mark.parametrize(
    ("utilization", "flag", "limit", "kind", "words"),
    [
        ([0.5, 0.9], 0, None, "passed", "Below"),
        ([0.5, 1.001], 0, 2, "failed", "exceeded"),
        ([0.5, 0.9], 0, 0.8, "failed", "job's own limit"),
        ([0.5, np.nan], Flag.INVALID_STRESS, None, "doubtful", "No verdict"),
        ([0.5, np.nan], Flag.NOT_ASSESSED, None, "doubtful", "reservations"),
        ([0.5, 0.4], Flag.PLANE_ILL_DEFINED, None, "doubtful", "reservations"),
        ([0.0, 0.0], 0, None, "doubtful", "reservations"),
    ],
)
def test_only_a_clean_result_passes(utilization, flag, limit, kind, words):
    record = {"job": {"fail_above": limit}, "warnings": []}
    conclusion = conclusion_of(MODEL, [map_of([0.1, 0.2]), map_of(utilization, flag)], record)
    assert conclusion.kind == kind
    assert words in conclusion.headline


@pytest.mark.parametrize(("peak", "top"), [(0.04, 0.05), (0.6, 1.25), (1.3, 1.5), (40, 2), (np.inf, 2)])
def test_the_scale_is_red_only_above_the_limit(peak, top):
    scale = Scale.of([map_of([0, peak])])
    assert scale.ticks[-1] == top
    green = scale.colours(scale.place(np.array([0, 0.999, 1.001])))[:, 1]
    assert (green == 0).tolist() == [False, False, top > 1]
