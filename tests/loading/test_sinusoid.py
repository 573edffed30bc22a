import numpy as np
import pytest

import critplane as cp


def test_runs_until_all_frequencies_repeat_together():
    history = cp.sinusoid(
        {"xx": 3, "zy": 2}, mean={"zz": 7}, phase={"yz": 30}, frequency={"yz": 1.5}, steps=8
    )[0]
    angle = np.linspace(0, 4 * np.pi, 24, endpoint=False)
    expected = np.zeros((24, 6))
    expected[:, [0, 2, 4]] = np.c_[3 * np.sin(angle), np.full(24, 7), 2 * np.sin(1.5 * angle - np.pi / 6)]
    np.testing.assert_allclose(history, expected, atol=1e-12)


def test_a_third_may_be_typed_with_three_digits():
    assert cp.sinusoid({"xx": 1, "xy": 1}, frequency={"xy": 0.333}).shape == (1, 1080, 6)


@pytest.mark.parametrize(
    "arguments",
    [
        {"amplitude": {"x": 1}},
        {"amplitude": 100},
        {"amplitude": {"xy": 1, "yx": 2}},
        {"amplitude": {"xx": np.nan}},
        {"amplitude": {"xx": 1}, "frequency": {"xx": 0}},
        {"amplitude": {"xx": 1, "xy": 1}, "frequency": {"xy": 10_000}},
    ],
)
def test_nonsense_is_refused(arguments):
    with pytest.raises(cp.InputError):
        cp.sinusoid(**arguments)


@pytest.mark.parametrize(
    ("ratio", "periods"), [(0.333, 3), (0.666, 3), (0.1 * 3, 10), (1.001, 1001), (2.001, 2001)]
)
def test_a_ratio_is_rounded_no_further_than_it_was_written(ratio, periods):
    assert cp.sinusoid({"xx": 1, "xy": 1}, frequency={"xy": ratio}, steps=4).shape[1] == 4 * periods


def test_a_ratio_near_1_drifts_through_every_phase():
    history = cp.sinusoid({"xx": 200, "xy": 100}, frequency={"xy": 1.001}, steps=36)[0]
    assert (history[:, 0] - 2 * history[:, 3]).max() == pytest.approx(400, rel=1e-3)
    with pytest.raises(cp.InputError, match=r"1, 1.00001 do not repeat together"):
        cp.sinusoid({"xx": 200, "xy": 100}, frequency={"xy": 1.00001})
