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
        {"amplitude": {"xx": 1, "xy": 1}, "frequency": {"xy": 1000}},
    ],
)
def test_nonsense_is_refused(arguments):
    with pytest.raises(cp.InputError):
        cp.sinusoid(**arguments)
