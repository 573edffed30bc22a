import numpy as np
import pytest

import critplane as cp
from formats.known import HISTORY, POINTS, write_hdf5


@pytest.mark.parametrize(
    ("stress_unit", "megapascals", "length_unit", "millimetres"),
    [
        ("Pa", 1e-6, "m", 1000),
        ("ksi", 6.894757, "in", 25.4),
        ("N/mm²", 1, "µm", 0.001),
        ("gpa", 1000, "MM", 1),
    ],
)
def test_conversion(tmp_path, stress_unit, megapascals, length_unit, millimetres):
    path = write_hdf5(tmp_path / "a.h5", stress=HISTORY, points=POINTS)
    model = cp.read(path, stress_unit=stress_unit, length_unit=length_unit)
    np.testing.assert_allclose(model.stress[:], HISTORY * megapascals, rtol=1e-6)
    np.testing.assert_allclose(model.points, POINTS * millimetres)
    assert any("converted" in note for note in model.notes)


@pytest.mark.parametrize("unit", ["bar", "mPa", "mm"])
def test_an_unknown_unit(unit):
    with pytest.raises(cp.InputError, match="unknown stress unit"):
        cp.read("a.h5", stress_unit=unit)
