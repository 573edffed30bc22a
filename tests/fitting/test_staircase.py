import numpy as np
import pytest

import critplane as cp
from critplane.fitting.staircase import fit_staircase


def walked(strengths, start, step):
    levels = [start]
    for strength in strengths[:-1]:
        levels.append(levels[-1] + (-step if levels[-1] > strength else step))
    return np.array(levels, float), np.array(levels) > strengths


def test_a_long_staircase_finds_the_law_that_it_was_drawn_from():
    stairs = fit_staircase(*walked(np.random.default_rng(0).normal(203, 12, 20_000), 200, 10))
    assert [stairs.hodge_rosenblatt, stairs.dixon_mood] == pytest.approx([203, 203], abs=0.4)
    assert stairs.deviation == pytest.approx(12, rel=0.05)
    assert not len(stairs.breaks)


def test_dixon_and_moods_sums():
    # Cengiz's axial run-outs are at 140, 160, 180 and 240: N = 4, A = 8, B = 30.
    levels = np.array([240, 260, 240, 220, 200, 180, 200, 180, 160, 140, 160.0])
    stairs = fit_staircase(levels, np.array([0, 1, 1, 1, 1, 0, 1, 1, 1, 0, 0], bool))
    assert stairs.dixon_mood == pytest.approx(140 + 20 * (8 / 4 + 0.5))
    assert stairs.deviation == pytest.approx(1.62 * 20 * ((4 * 30 - 8**2) / 4**2 + 0.029))


@pytest.mark.parametrize(
    ("levels", "failed", "words"),
    [
        ([10, 20, 10], [0, 1, 0], "5 or more"),
        ([10, 20, 30, 40, 50], [0] * 5, "no specimen failed"),
        ([50, 40, 30, 20, 10], [1] * 5, "no run-out"),
        ([10] * 5, [0, 1, 0, 1, 0], "one level"),
        ([10, 20, 10, 20, 34], [0, 1, 0, 0, 1], "evenly"),
    ],
)
def test_bad_input_gets_no_number(levels, failed, words):
    with pytest.raises(cp.InputError, match=words):
        fit_staircase(np.array(levels, float), np.array(failed, bool))
