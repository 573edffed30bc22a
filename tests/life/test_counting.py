from collections import Counter

import numpy as np
import pytest

import critplane as cp


def tallied(rows):
    counts = Counter()
    for size, mean, weight, *_ in rows:
        counts[size, mean] += weight
    return counts


def signals():
    rng = np.random.default_rng(0)
    for size in (4, 5, 30, 1000):
        for _ in range(10):
            yield rng.normal(size=size)
            yield rng.integers(-3, 4, size).astype(float)  # ties and plateaus
            yield rng.normal(size=size).cumsum().round()


def test_the_astm_example():
    cycles = cp.life.rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert np.column_stack(cycles).tolist() == [
        [3, -0.5, 0.5, 0, 1],
        [4, -1.0, 0.5, 1, 2],
        [4, 1.0, 1.0, 4, 5],
        [8, 1.0, 0.5, 2, 3],
        [9, 0.5, 0.5, 3, 6],
        [8, 0.0, 0.5, 6, 7],
        [6, 1.0, 0.5, 7, 8],
    ]


def test_random_signals_count_as_in_the_rainflow_package():
    oracle = pytest.importorskip("rainflow")
    for signal in filter(np.ptp, signals()):
        ours = np.column_stack(cp.life.rainflow(signal)[:3]).tolist()
        assert ours == [list(cycle[:3]) for cycle in oracle.extract_cycles(signal)]


def test_a_repeating_block_counts_what_one_more_repeat_adds():
    for signal in signals():
        twice, thrice = (tallied(zip(*cp.life.rainflow(np.tile(signal, n)), strict=True)) for n in (2, 3))
        cycles = cp.life.rainflow(signal, repeating=True)
        assert tallied(zip(*cycles, strict=True)) == thrice - twice
        assert (np.abs(signal[cycles.start] - signal[cycles.end]) == cycles.range).all()


@pytest.mark.parametrize("repeating", [False, True])
@pytest.mark.parametrize("signal", [[0], [5, 5, 5]])
def test_a_constant_has_no_cycles(signal, repeating):
    assert len(cp.life.rainflow(signal, repeating=repeating).range) == 0


@pytest.mark.parametrize(
    ("signal", "message"),
    [
        ([1, np.nan, 2], r"signal\[1\] is nan"),
        ([], "one sample or more"),
        ([[1, 2]], "shaped"),
        (["a"], "real"),
    ],
)
def test_a_faulty_signal_is_refused(signal, message):
    with pytest.raises(cp.InputError, match=message):
        cp.life.rainflow(signal)
