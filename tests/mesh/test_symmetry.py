import numpy as np
import pytest

from critplane import InputError
from critplane.mesh.symmetry import SymmetryPlane


@pytest.mark.parametrize(
    ("text", "factors", "right"),
    [
        ("z=0", (0, 0, 1), 0),
        ("x=12.5", (1, 0, 0), 12.5),
        ("-y=-1e-3", (0, -1, 0), -1e-3),
        ("x+y=0", (1, 1, 0), 0),
        ("0.5x-0.866y=0", (0.5, -0.866, 0), 0),
        ("2*z-.5e-1x+y=3", (-0.05, 1, 2), 3),
    ],
)
def test_a_plane_is_read_and_written_back(text, factors, right):
    plane = SymmetryPlane.parse(text)
    length = np.linalg.norm(factors)
    assert (*plane.normal, plane.offset) == pytest.approx(np.array([*factors, right]) / length)
    assert str(plane) == text


def test_spaces_and_capitals_do_not_matter():
    assert SymmetryPlane.parse(" X - 2 y = 4 ") == SymmetryPlane.parse("x-2y=4")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "z",
        "z=",
        "=0",
        "w=0",
        "x=y",
        "xy=0",
        "0x=1",
        "x-x=0",
        "x=1=2",
        "x=1,5",
        "x=1 5",
        "z=nan",
        "z=1e999",
    ],
)
def test_a_malformed_plane_is_refused(text):
    with pytest.raises(InputError, match="Write it like z=0"):
        SymmetryPlane.parse(text)
