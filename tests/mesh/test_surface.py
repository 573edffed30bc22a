import numpy as np
import pytest

from critplane import InputError, InputWarning
from critplane.mesh.symmetry import SymmetryPlane
from meshes import (
    EVERY_KIND,
    QUADRATIC,
    TURN,
    block,
    free_surface,
    joined,
    node_at,
    ring,
    shifted,
    six_digits,
    warped,
)


def planes(*texts):
    return [SymmetryPlane.parse(text) for text in texts]


def box_normals(points, size=1):
    """The bisectors of the box's faces at each node, and zero inside."""
    inward = np.isclose(points, 0) * 1.0 - np.isclose(points, size)
    return inward / np.maximum(np.linalg.norm(inward, axis=1, keepdims=True), 1)


def assert_is_box(surface, inward):
    assert (surface.on_surface == inward.any(axis=1)).all()
    np.testing.assert_allclose(surface.inward, inward, atol=1e-12)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_edges_and_corners_get_their_bisector_however_the_faces_are_cut(kind, mirror):
    points, cells = block(kind, (2, 3, 4))
    assert_is_box(
        free_surface(mirror * warped(points) @ TURN.T, cells), mirror * box_normals(points) @ TURN.T
    )


def test_flipped_wedges_give_the_same_normals():
    points, cells = block("wedge")
    cells["wedge"][::3] = cells["wedge"][::3, [0, 2, 1, 3, 5, 4]]
    assert_is_box(free_surface(points, cells), box_normals(points))


@pytest.mark.parametrize(
    "kinds",
    [
        ("pyramid", "hexahedron", "wedge", "collapsed hexahedron"),
        ("pyramid13", "hexahedron20", "wedge15", "collapsed hexahedron20"),
    ],
)
def test_different_elements_share_faces(kinds):
    offsets = [(0, 0, 0), (0, 0, 1), (1, 0, 0), (1, 0, 1)]
    points, cells = joined(*(shifted(block(kind), at) for kind, at in zip(kinds, offsets, strict=True)))
    assert_is_box(free_surface(points, cells), box_normals(points, (2, 1, 2)))


@pytest.mark.parametrize(
    ("kind", "as_brick"), [("tetra", [0, 1, 2, 2, 3, 3, 3, 3]), ("pyramid", [0, 1, 2, 3, 4, 4, 4, 4])]
)
def test_bricks_may_collapse_further_than_to_wedges(kind, as_brick):
    points, cells = block(kind)
    mixed = {kind: cells[kind][::2], "hexahedron": cells[kind][1::2, as_brick]}
    assert_is_box(free_surface(points, mixed), box_normals(points))


def test_a_reentrant_edge_gets_its_bisector():
    offsets = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]
    points, cells = joined(*(shifted(block("tetra10"), at) for at in offsets))
    inward = free_surface(points, cells).inward[node_at(points, (1, 1, 1 / 3))]
    assert inward == pytest.approx(-np.sqrt([0.5, 0.5, 0]))


def test_quarter_point_elements_have_normals_at_their_singular_corner():
    points, cells = block("hexahedron20")
    points[np.isclose(points[:, 0], 1 / 6), 0] = 1 / 12
    assert_is_box(free_surface(points, cells), box_normals(points))


@pytest.mark.parametrize("kind", QUADRATIC)
def test_normals_follow_the_curved_faces(kind):
    points, cells = ring(kind, (2, 12, 2), degrees=360)
    radius = np.hypot(points[:, 0], points[:, 1])
    bore = np.isclose(radius, 1) & (np.abs(points[:, 2] - 0.5) < 0.4)
    # Flat facets would be out by 0.25, except where they happen to balance.
    np.testing.assert_allclose(free_surface(points, cells).inward[bore], points[bore] * [1, 1, 0], atol=0.01)


def test_symmetry_planes_are_not_free_and_hold_their_nodes_normals():
    points, cells = block("tetra10")
    surface = free_surface(points, cells, planes("x=0", "y=0"))
    assert_is_box(surface, box_normals((points + np.array([1, 1, 0])) / [2, 2, 1]))


def test_a_sector_is_recognised_from_rounded_numbers():
    points, cells = ring("tetra10", (6, 4, 2), inner=30, outer=50, degrees=30, height=10)
    surface = free_surface(six_digits(points), cells, planes("y=0", "0.5x-0.866y=0"))
    radius = np.hypot(points[:, 0], points[:, 1])
    assert (
        surface.on_surface == (np.isclose(radius, 30) | np.isclose(radius, 50) | (points[:, 2] % 10 == 0))
    ).all()


@pytest.mark.parametrize(
    ("plane", "fault"),
    [("z=-0.01", "touches no face"), ("x+y=0", "touches no face"), ("z=1.5", "has the mesh on both sides")],
)
def test_a_plane_that_the_model_was_not_cut_along_is_refused(plane, fault):
    with pytest.raises(InputError, match=f"{fault}.*spans x 0 to 1, y 0 to 2, z 0 to 3"):
        free_surface(*block("hexahedron", size=(1, 2, 3)), planes(plane))


def test_a_step_in_the_surface_is_not_a_symmetry_plane():
    stairs = joined(*(shifted(block("hexahedron"), at) for at in [(0, 0, 0), (1, 0, 0), (0, 1, 0)]))
    with pytest.raises(InputError, match="both sides"):
        free_surface(*stairs, planes("y=1"))


def test_a_plane_that_is_slightly_askew_draws_a_warning():
    with pytest.warns(InputWarning, match="more digits"):
        free_surface(*block("hexahedron", (20, 2, 2)), planes("0.0002x+y=0"))


def test_a_face_that_rounding_has_tipped_out_of_the_plane_draws_a_warning():
    points, cells = block("tetra10", (4, 4, 4))
    points[node_at(points, (0.375, 0.375, 0)), 2] = 0.03
    with pytest.warns(InputWarning, match="more digits"):
        free_surface(points + 2000, cells, planes("z=2000"))


@pytest.mark.parametrize("other", [("hexahedron", (3, 3, 3)), ("tetra", (2, 5, 4))])
def test_unmerged_and_tied_interfaces_are_reported_and_not_free(other):
    points, cells = joined(block("hexahedron"), shifted(block(*other), (1, 0, 0)), merge=False)
    with pytest.warns(InputWarning, match=r"without sharing their nodes, one of them at \(1, "):
        surface = free_surface(points, cells)
    assert_is_box(surface, box_normals(points, (2, 1, 1)))


def test_elements_listed_twice_draw_a_warning():
    points, cells = block("tetra")
    with pytest.warns(InputWarning, match="listed twice"):
        free_surface(points, {"tetra": np.vstack([cells["tetra"], cells["tetra"][:1]])})
