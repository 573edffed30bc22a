import numpy as np
import pytest

from critplane.mesh.symmetry import SymmetryPlane
from meshes import (
    EVERY_KIND,
    TURN,
    block,
    build_averaging,
    free_surface,
    joined,
    node_at,
    notched,
    ring,
    shifted,
)


def on_edge(points):
    return np.hypot(points[:, 0], points[:, 1]) < 1e-9


@pytest.mark.parametrize("opening", [30, 90, 135])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_sharp_edge_has_its_bisector_up_to_its_ends_on_an_uneven_mesh(kind, opening):
    points, cells = notched(kind, (3, 3, 3), opening)
    points[:, 2] *= 1 + points[:, 2] / 8
    inward = free_surface(points @ TURN.T, cells).inward[on_edge(points)]
    np.testing.assert_allclose(inward @ TURN - [1, 0, 0], 0, atol=1e-9)


def test_a_half_model_has_the_same_bisector():
    points, cells = notched("tetra10", (3, 3, 3))
    half = {"tetra10": cells["tetra10"][points[cells["tetra10"], 1].mean(axis=1) > 0]}
    inward = free_surface(points, half, [SymmetryPlane.parse("y=0")]).inward[on_edge(points)]
    np.testing.assert_allclose(inward - [1, 0, 0], 0, atol=1e-9)


@pytest.mark.parametrize("kind", ["hexahedron", "tetra"])
def test_a_faceted_shoulder_has_its_bisector(kind):
    """The faces of the ledge fill more of the angle round a node than those of the shaft."""
    shaft = ring(kind, (1, 24, 2), inner=1, outer=2, degrees=360, height=2)
    points, cells = joined(shaft, ring(kind, (1, 24, 1), inner=2, outer=4, degrees=360))
    inward = free_surface(points, cells).inward[node_at(points, (2, 0, 1))]
    assert np.degrees(np.arccos(inward @ -np.sqrt([0.5, 0, 0.5]))) < 0.3


def test_the_corner_of_a_pocket_has_its_diagonal():
    cubes = [shifted(block("tetra", (2, 2, 2)), at) for at in np.ndindex(2, 2, 2) if sum(at) < 3]
    points, cells = joined(*cubes)
    assert free_surface(points, cells).inward[node_at(points, (1, 1, 1))] == pytest.approx(
        -np.sqrt([1 / 3] * 3)
    )


@pytest.mark.parametrize("slant", [0, 0.3])
def test_a_path_from_the_end_of_an_edge_stays_in_the_body(slant):
    points, cells = notched("hexahedron20")
    edge = on_edge(points)
    points[:, 2] += slant * points[:, 0]
    averaging = build_averaging(points, cells, method="line", critical_distance=0.1)
    assert not averaging.leaves_body[edge].any()
    along_bisector = np.isclose(averaging.inward[edge, 0], 1)
    assert along_bisector.tolist() == [not slant, True, True, True, True]
    np.testing.assert_allclose(
        averaging.weights @ points,
        points + 0.1 * averaging.inward * ~averaging.leaves_body[:, None],
        atol=1e-6,
    )


def test_beside_an_acute_convex_edge_only_the_paths_that_leave_are_flagged():
    points, cells = block("tetra10", (16, 16, 2), (4, 4, 8))
    points[:, :2] = points[:, :2] @ [[1, 0], [np.cos(np.pi / 6), np.sin(np.pi / 6)]]
    averaging = build_averaging(points, cells, method="line", critical_distance=0.2)
    face = (points[:, 1] == 0) & (points[:, 2] == 4) & (points[:, 0] < 3)
    wall = points[face, 0] * np.tan(np.pi / 6)
    assert (averaging.leaves_body[face] == ((wall > 0) & (wall < 0.4))).all()
    assert averaging.inward[node_at(points, (0, 0, 4))] == pytest.approx(
        [np.cos(np.pi / 12), np.sin(np.pi / 12), 0]
    )
