import numpy as np
import pytest

from critplane.mesh.roots import roots_of
from critplane.mesh.solid import build_solid
from critplane.mesh.surface import surface_of
from critplane.mesh.symmetry import SymmetryPlane
from meshes import EVERY_KIND, TURN, block, joined, notched, ring, six_digits, warped


def roots(points, cells, length, planes=()):
    solid = build_solid(points, cells)
    return roots_of(solid, surface_of(solid, SymmetryPlane.parse_all(planes)), length)


def tensors(found):
    return found.shares[:, None, None] * found.directions[:, :, None] * found.directions[:, None]


def grooved_shaft(kind, degrees, hoop):
    """A tube with a groove of root radius 1 round its outside, at z = 4."""
    points, cells = block(kind, (2, hoop, 24), (1, np.radians(degrees), 8))
    radius = 4 + points[:, 0] * (4 - 0.5 * np.exp(-((points[:, 2] - 4) ** 2)))
    angle = points[:, 1]
    return joined((np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]]), cells))


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_root_of_a_hole_is_its_axis_and_the_convex_outside_has_none(kind):
    points, cells = ring(kind, (4, 24, 3), outer=6, degrees=360, height=3)
    found = roots(six_digits(points @ TURN.T), cells, 0.2)
    radius = np.hypot(points[:, 0], points[:, 1])
    bore = np.isclose(radius, 1)
    assert (found.shares[bore] == 1).all()
    assert np.abs(found.directions[bore] @ TURN[:, 2]).min() > np.cos(np.radians(1))
    assert not found.shares[np.isclose(radius, 6)].any()


@pytest.mark.parametrize("kind", ["tetra10", "hexahedron20", "tetra"])
def test_the_root_of_a_groove_runs_round_the_shaft(kind):
    points, cells = grooved_shaft(kind, 360, 36)
    found = roots(points, cells, 0.3)
    groove = (np.hypot(points[:, 0], points[:, 1]) > 7.4) & (np.abs(points[:, 2] - 4) < 0.7)
    hoop = np.cross([0, 0, 1], points[groove])
    cosines = (found.directions[groove] * hoop).sum(axis=1) / np.linalg.norm(hoop, axis=1)
    assert (found.shares[groove] == 1).all()
    assert np.abs(cosines).min() > np.cos(np.radians(3))  # the elements span 10°


def test_a_sector_has_the_roots_of_the_whole():
    sector, whole = grooved_shaft("hexahedron20", 30, 3), grooved_shaft("hexahedron20", 360, 36)
    x, y, _ = whole[0].T
    same = (y > -1e-9) & (0.5 * x - np.sqrt(0.75) * y > -1e-9)  # both are numbered in order of position
    found = roots(*sector, 0.5, ["y=0", "0.5x-0.8660254y=0"])
    np.testing.assert_allclose(tensors(found), tensors(roots(*whole, 0.5))[same], atol=1e-5)


def test_a_root_fades_along_the_flanks_without_a_jump():
    points, cells = notched("hexahedron", (2, 80, 4), size=4, height=8)
    found = roots(points, cells, 0.2)
    flank = np.flatnonzero(np.isclose(points[:, 0], points[:, 1]) & (points[:, 0] <= 0) & (points[:, 2] == 4))
    distance = np.hypot(points[flank, 0], points[flank, 1])
    shares = found.shares[flank][np.argsort(distance)]
    assert (found.shares[flank][distance < 4 * 0.2] == 1).all()
    assert not found.shares[flank][distance > 10 * 0.2].any()
    assert -0.2 < np.diff(shares).min() <= np.diff(shares).max() <= 0


def test_half_a_sharp_notch_has_the_roots_of_the_whole():
    points, cells = notched("hexahedron", (2, 10, 2))
    half = points, {"hexahedron": cells["hexahedron"][points[cells["hexahedron"], 1].mean(axis=1) < 0]}
    half = joined(half)
    whole = joined(half, (half[0] * [1, -1, 1], half[1]))
    same = [np.abs(whole[0] - place).sum(axis=1).argmin() for place in half[0]]
    kept = half[0][:, 1] <= 0
    found, expected = tensors(roots(*half, 0.3, "y=0")), tensors(roots(*whole, 0.3))[same]
    assert expected[kept].max() == pytest.approx(1)
    np.testing.assert_allclose(found[kept], expected[kept], atol=1e-6)


@pytest.mark.parametrize("kind", ["tetra10", "hexahedron20", "tetra"])
def test_a_spherical_cavity_has_no_root(kind):
    points, cells = block(kind, (12, 12, 2), (2, 2, 1))
    rays = np.column_stack([np.tan(np.pi / 4 * (points[:, :2] - 1)), np.ones(len(points))])
    cap = rays / np.linalg.norm(rays, axis=1, keepdims=True) * (1 + points[:, 2:])
    found = roots(cap, cells, 0.1, ["x+z=0", "x-z=0", "y+z=0", "y-z=0"])
    assert found.shares.max() < 0.01


def test_rounded_coordinates_make_no_root_on_a_fine_flat_mesh():
    points, cells = block("tetra10", (16, 16, 1), (1, 1, 1))
    assert not roots(six_digits(warped(points, 0.02) @ TURN.T + 20), cells, 0.3).shares.any()


def test_frame_scale_and_numbering_do_not_matter():
    points, cells = notched("tetra10", (4, 6, 3))
    old = np.random.default_rng(0).permutation(len(points))
    found = roots(-50 * points[old] @ TURN.T + 300, {"tetra10": np.argsort(old)[cells["tetra10"]]}, 50 * 0.3)
    np.testing.assert_allclose(
        TURN.T @ tensors(found) @ TURN, tensors(roots(points, cells, 0.3))[old], atol=1e-8
    )
