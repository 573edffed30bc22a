import numpy as np
import pytest

import critplane as cp


def test_a_parabola_has_its_known_mean_and_value():
    depth, tensor = np.linspace(0, 1, 401), np.arange(1.0, 7)
    path = cp.notch.BisectorStress(depth, np.outer(depth**2, tensor))
    np.testing.assert_allclose(path.averaged(0.3), 0.6**2 / 3 * tensor, rtol=1e-4)
    np.testing.assert_allclose(path.averaged([0.3, 2], "point"), np.outer([0.15**2, 1], tensor), rtol=1e-4)
    with pytest.raises(cp.InputError, match=r"up to 0\.5 mm"):
        path.averaged(0.51)


@pytest.mark.parametrize(
    ("depth", "stress", "message"),
    [
        ([0.1, 1], np.ones((2, 6)), "must be 0 at the first"),
        ([0, 1, 1], np.ones((3, 6)), "rise"),
        ([0, 1], np.ones(2), r"\(points, 6\)"),
        ([0, 1], np.full((2, 6), np.nan), "NaN"),
    ],
)
def test_a_faulty_path_is_refused(depth, stress, message):
    with pytest.raises(cp.InputError, match=message):
        cp.notch.BisectorStress(depth, stress)
