"""Kirsch's field round a hole, imposed on the nodes, against the closed forms of both methods."""

from functools import cache

import numpy as np
import pytest

from critplane.mesh.symmetry import SymmetryPlane
from meshes import TURN, build_averaging, kirsch, kirsch_from_powers, ring, six_digits

DISTANCE = 0.2
quarter_or_whole = cache(
    lambda kind, radial, hoop, quarters: ring(
        kind, (radial, hoop * quarters, 2), outer=2.2, degrees=90 * quarters
    )
)


def closed_form(method, angle):
    if method == "point":
        second = (1 + DISTANCE / 2) ** -2
        return kirsch_from_powers(angle, second, second**2)
    end = 1 + 2 * DISTANCE
    return kirsch_from_powers(angle, (1 - 1 / end) / (end - 1), (1 - end**-3) / 3 / (end - 1))


def averaged(points, cells, method, turn, planes):
    """The stress to assess in the hole's own frame, from a turned mesh with rounded coordinates."""
    symmetry = [SymmetryPlane.parse("{:.6f}x{:+.6f}y{:+.6f}z=0".format(*turn[:, axis])) for axis in planes]
    averaging = build_averaging(
        six_digits(points @ turn.T), cells, method=method, critical_distance=DISTANCE, symmetry=symmetry
    )
    assert not averaging.leaves_body.any()
    return (averaging.weights @ kirsch(points).reshape(-1, 9)).reshape(-1, 3, 3)


def on_bore(points):
    return np.isclose(np.hypot(points[:, 0], points[:, 1]), 1) & (points[:, 2] < 0.99)


@pytest.mark.parametrize("method", ["line", "point"])
@pytest.mark.parametrize(
    ("quarters", "turn", "planes"),
    [(1, np.eye(3), [0, 1, 2]), (1, TURN, [0, 1, 2]), (4, TURN, [2])],
    ids=["quarter", "turned quarter", "turned whole"],
)
@pytest.mark.parametrize(
    ("kind", "radial", "hoop"),
    [("hexahedron20", 8, 8), ("tetra10", 8, 8), ("wedge15", 8, 8), ("hexahedron", 30, 20), ("tetra", 30, 20)],
)
def test_both_methods_are_within_half_a_percent(kind, radial, hoop, quarters, turn, planes, method):
    points, cells = quarter_or_whole(kind, radial, hoop, quarters)
    bore = on_bore(points)
    expected = closed_form(method, np.arctan2(points[bore, 1], points[bore, 0]))
    error = np.abs(averaged(points, cells, method, turn, planes)[bore] - expected).max()
    assert error < 0.005 * expected.max()


def test_the_closed_forms_are_taylors_at_the_root():
    near, end = 1 / (1 + DISTANCE / 2), 1 + 2 * DISTANCE
    assert closed_form("point", np.zeros(1))[0, 1, 1] == pytest.approx(1 + near**2 / 2 + 1.5 * near**4)
    line = 1 + (1 - 1 / end / 2 - end**-3 / 2) / (2 * DISTANCE)
    assert closed_form("line", np.zeros(1))[0, 1, 1] == pytest.approx(line)


def test_a_side_face_errs_on_the_safe_side_unless_it_is_declared_a_cut():
    points, cells = quarter_or_whole("hexahedron20", 8, 8, 4)
    opening, root = kirsch(points)[:, 1, 1], closed_form("line", np.zeros(1))[0, 1, 1]
    free, cut = (
        build_averaging(points, cells, method="line", critical_distance=DISTANCE, symmetry=planes)
        for planes in ((), SymmetryPlane.parse_all("z=0,z=1"))
    )
    assert 1.1 * root < (free.weights @ opening)[free.source].max() < opening.max()
    assert (cut.weights @ opening)[cut.source].max() == pytest.approx(root, rel=0.005)


@pytest.mark.parametrize("method", ["line", "point"])
def test_a_quarter_gives_the_result_of_the_whole(method):
    quarter, whole = (quarter_or_whole("hexahedron20", 8, 8, quarters) for quarters in (1, 4))
    same = (whole[0] > -1e-9).all(axis=1)  # both are numbered in order of position
    np.testing.assert_allclose(whole[0][same], quarter[0], atol=1e-9)
    expected = averaged(*whole, method, TURN, [])[same]
    np.testing.assert_allclose(averaged(*quarter, method, TURN, [0, 1]), expected, atol=2e-4)
