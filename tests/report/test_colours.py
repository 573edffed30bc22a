import numpy as np
import pytest

from critplane import Result
from critplane.report.colours import Scale
from critplane.result import map_of


@pytest.mark.parametrize(("peak", "top"), [(0.037, 0.04), (0.6, 1.25), (1.3, 1.5), (40, 2), (np.inf, 2)])
def test_the_scale_is_red_only_above_the_limit(peak, top):
    scale = Scale.for_maps([map_of(Result(utilization=np.array([0, peak]), flags=np.zeros(2, int)))])
    assert scale.ticks[-1] == top
    green = scale.colours(scale.place(np.array([0, 0.999, 1.001])))[:, 1]
    assert (green == 0).tolist() == [False, False, top > 1]


@pytest.mark.parametrize(
    ("sizes", "ends"), [([0, 313, np.inf, np.nan], (200, 10_000)), ([np.inf], (1e6, 5e7))]
)
def test_the_scale_of_defects_starts_at_the_smallest_and_is_darkest_there(sizes, ends):
    scale = Scale.for_defects(np.array(sizes))
    assert (scale.ticks[0], scale.ticks[-1]) == ends
    assert (
        np.diff(scale.colours(scale.place(np.array([0, ends[1] / 5, np.inf]))).sum(axis=1, dtype=int)) > 0
    ).all()
