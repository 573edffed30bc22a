import numpy as np
import pytest

from critplane import InputError, InputWarning
from critplane.mesh.solid import build_solid
from meshes import EVERY_KIND, TURN, block, ring, warped


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_points_are_found_in_bent_elements_and_not_outside(kind):
    points, cells = block(kind)
    solid = build_solid(warped(points) @ TURN.T, cells)
    trials = np.random.default_rng(0).uniform(-0.1, 1.1, (2000, 3))
    assert (solid.holds(trials @ TURN.T) == (np.abs(trials - 0.5).max(axis=1) < 0.5)).all()
    assert solid.holds(solid.points).all()


@pytest.mark.parametrize("kind", ["hexahedron20", "hexahedron27"])
def test_a_point_is_found_where_an_element_bulges_beyond_its_nodes(kind):
    points, cells = ring(kind, (1, 1, 1), outer=2, degrees=120)
    place = np.array([[0, 1.9, 0.5]])
    assert place[0, 1] > points[:, 1].max()
    assert build_solid(points, cells).holds(place).all()


def test_points_are_found_in_a_mesh_graded_a_million_to_one():
    solid = build_solid(*ring("tetra10", (40, 6, 1), inner=1e-6, outer=1, height=1e-3))
    random = np.random.default_rng(0)
    radius, angle = 10 ** random.uniform(-5.9, -0.1, 500), random.uniform(0, np.pi / 2, 500)
    trials = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), random.uniform(0, 1e-3, 500)])
    assert solid.holds(trials).all()
    assert not solid.holds(trials * [-1, 1, 1]).any()


def test_other_cells_and_loose_nodes_are_noted():
    points, cells = block("wedge")
    others = {"quad8": np.zeros((2, 8), int), "line": np.array([[0, 64]]), "tetra": np.empty((0, 4), int)}
    solid = build_solid(np.vstack([points, [np.nan] * 3]), cells | others)
    assert solid.notes == (
        "ignored cells that are not solid: 2 quad8, 1 line",
        "1 nodes are in no solid element and keep their own stress",
    )


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({}, "has no cells"),
        ({"triangle": [[0, 1, 2]]}, "has only 1 triangle cells"),
        ({"wedge18": [range(18)]}, "cannot interpolate in wedge18"),
        ({"tetra10": [range(4)]}, "a row of 10 node indices"),
        ({"tetra": [[0, 1, 2, 64]]}, "not among the mesh's 64"),
        ({"tetra": [[0, 1, 2, -1]]}, "not among the mesh's 64"),
    ],
)
def test_unusable_cells_are_refused(cells, message):
    with pytest.raises(InputError, match=message):
        build_solid(block("tetra")[0], cells)


def test_unusable_points_are_refused():
    points, cells = block("tetra")
    with pytest.raises(InputError, match="shaped"):
        build_solid(points[:, :2], cells)
    points[5, 1] = np.nan
    with pytest.raises(InputError, match="NaN or infinite"):
        build_solid(points, cells)


@pytest.mark.parametrize(
    ("kind", "order"),
    [("tetra10", [*range(8), 9, 8]), ("hexahedron20", [*range(12), *range(16, 20), *range(12, 16)])],
)
def test_another_programs_node_order_draws_a_warning(kind, order):
    points, cells = block(kind)
    with pytest.warns(InputWarning, match="node order"):
        build_solid(points, {kind: cells[kind][:, order]})
