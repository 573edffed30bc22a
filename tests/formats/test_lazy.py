import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import basic_indices

from critplane.formats.lazy import LazyArray, joined
from formats.known import HISTORY


def lazy(requests):
    def read_rows(rows):
        assert (np.diff(rows) > 0).all()
        requests.extend(rows.tolist())
        return HISTORY[rows]

    return LazyArray(HISTORY.shape, HISTORY.dtype, read_rows)


@given(basic_indices(HISTORY.shape, allow_newaxis=True))
def test_basic_indices_work_as_in_numpy(index):
    np.testing.assert_array_equal(lazy([])[index], HISTORY[index], strict=True)


@pytest.mark.parametrize(
    "index",
    [
        [5, -1, 5, 0],
        [],
        np.arange(7) % 3 == 0,
        np.array([[1, 2], [6, 1]]),
        ([4, 2], [0, 2]),
        np.s_[::-2, [2, 0]],
        np.s_[3, :, [1, 0]],
    ],
    ids=str,
)
def test_lists_and_masks_work_as_in_numpy(index):
    np.testing.assert_array_equal(lazy([])[index], HISTORY[index], strict=True)


@pytest.mark.parametrize("index", [7, -8, [0, 7], 1.5, [True, False]], ids=str)
def test_bad_indices(index):
    with pytest.raises(IndexError):
        lazy([])[index]


def test_only_the_nodes_asked_for_are_read():
    requests = []
    both = joined([lazy(requests), -HISTORY], axis=1)
    assert both.shape == (7, 6, 6)
    np.testing.assert_array_equal(both[[4, 2, 4]], np.concatenate([HISTORY, -HISTORY], axis=1)[[4, 2, 4]])
    assert requests == [2, 4]
