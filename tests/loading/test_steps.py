import pytest

import critplane as cp
from critplane.loading.steps import parse_steps


@pytest.mark.parametrize(
    ("selection", "indices"),
    [
        ("2", [1]),
        (3, [2]),
        ("4-", [3, 4]),
        ("LAST", [4]),
        ([5, 1, "2-3"], [4, 0, 1, 2]),
        (range(1, 3), [0, 1]),
    ],
)
def test_steps_count_from_one_and_keep_their_order(selection, indices):
    assert parse_steps(selection, 5) == indices


@pytest.mark.parametrize("selection", ["0", "6", "3-2", "1-9", "", "1;2", "1.5", "-1", []])
def test_a_step_that_is_not_there_is_refused(selection):
    with pytest.raises(cp.InputError, match="steps: "):
        parse_steps(selection, 5)
