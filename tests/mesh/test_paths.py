import numpy as np
import pytest

from critplane.mesh.paths import path_weights
from critplane.mesh.solid import build_solid
from meshes import EVERY_KIND, QUADRATIC, TURN, block, node_at, ring, six_digits, warped


def follow(solid, nodes, directions, length, mean):
    return path_weights(solid, nodes, directions, length, mean=mean, slacks=np.zeros(len(nodes)))


def through_the_cube(points):
    """Paths from every node of the unit cube towards its middle, which stay inside for 0.5."""
    towards = np.random.default_rng(0).uniform(0.48, 0.52, points.shape) - points
    nodes = np.flatnonzero(np.linalg.norm(towards, axis=1) > 0.1)
    return nodes, towards[nodes] / np.linalg.norm(towards[nodes], axis=1, keepdims=True)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_linear_field_is_exact_in_bent_elements(kind):
    points, cells = block(kind)
    points = warped(points)
    nodes, directions = through_the_cube(points)
    solid = build_solid(points, cells)
    for mean, depth in [(True, 0.25), (False, 0.5)]:
        values = follow(solid, nodes, directions, 0.5, mean) @ points
        np.testing.assert_allclose(values, points[nodes] + depth * directions, atol=1e-6)


@pytest.mark.parametrize("kind", QUADRATIC)
def test_a_quadratic_field_is_exact_in_straight_elements(kind):
    points, cells = block(kind)
    nodes, directions = through_the_cube(points)
    solid = build_solid(points @ TURN.T, cells)

    def field(places):
        return (places[:, :, None] * places[:, None, :]).reshape(-1, 9)

    start, middle, end = (field(points[nodes] + depth * directions) for depth in (0, 0.25, 0.5))
    for mean, expected in [(True, (start + 4 * middle + end) / 6), (False, end)]:
        values = follow(solid, nodes, directions @ TURN.T, 0.5, mean) @ field(points)
        np.testing.assert_allclose(values, expected, atol=1e-6)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_mean_of_a_rough_field_is_that_of_its_values_along_the_path(kind):
    points, cells = block(kind, (4, 4, 4))
    points = warped(points)
    nodes, directions = (array[::37] for array in through_the_cube(points))
    solid, field = build_solid(points, cells), np.random.default_rng(0).uniform(1, 2, len(points))
    depths = (np.arange(150) + 0.5) / 150 * 0.5
    sampled = np.mean([follow(solid, nodes, directions, depth, False) @ field for depth in depths], axis=0)
    np.testing.assert_allclose(follow(solid, nodes, directions, 0.5, True) @ field, sampled, rtol=5e-4)


@pytest.mark.parametrize("length", [1e-5, 1e-3, 0.05, 0.9])
def test_a_steep_gradient_is_integrated_exactly_over_any_number_of_elements(length):
    points, cells = block("tetra", (60, 2, 2))
    points[:, 0] = np.expm1(7 * points[:, 0]) / np.expm1(7)
    field = 1 / np.sqrt(points[:, 0] + 1e-4)
    levels, first = np.unique(points[:, 0], return_index=True)
    kinks = np.append(levels[levels < length], length)
    expected = np.trapezoid(np.interp(kinks, levels, field[first]), kinks) / length

    start = np.array([node_at(points, (0, 0.5, 0.5))])
    direction = np.array([[1, 0.2, 0.1]]) / np.sqrt(1.05)
    weights = follow(build_solid(points, cells), start, direction, length * np.sqrt(1.05), True)
    assert weights @ field == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_paths_along_the_boundary_stay_in_the_body(kind):
    points, cells = block(kind)
    nodes = np.flatnonzero(points[:, 2] == 0)
    solid = build_solid(six_digits(warped(points) @ TURN.T + 5), cells)
    weights = follow(solid, nodes, np.tile(TURN[:, 2], (len(nodes), 1)), 0.8, True)
    np.testing.assert_allclose(weights @ solid.points, solid.points[nodes] + 0.4 * TURN[:, 2], atol=2e-5)


@pytest.mark.parametrize("mean", [True, False])
def test_a_path_that_leaves_a_curved_element_and_returns_has_no_weights(mean):
    points, cells = ring("hexahedron20", (1, 1, 1), outer=2)
    start, chord = np.array([node_at(points, (1, 0, 0.5))]), np.array([[-1, 1, 0]]) / np.sqrt(2)
    assert follow(build_solid(points, cells), start, chord, 1.6, mean).nnz == 0


def test_more_pieces_than_a_kernel_call_has_room_for():
    points, cells = block("hexahedron", (40, 32, 32))
    nodes = np.flatnonzero(points[:, 0] == 0)
    weights = follow(build_solid(points, cells), nodes, np.tile([1.0, 0, 0], (len(nodes), 1)), 0.9, True)
    np.testing.assert_allclose(weights @ points, points[nodes] + [0.45, 0, 0], atol=1e-6)


@pytest.mark.parametrize("kind", ["tetra10", "wedge15", "hexahedron20"])
def test_no_path_is_lost_in_long_curved_elements(kind):
    points, cells = ring(kind, (20, 3, 6), inner=7, outer=8, degrees=90, height=0.3)
    points = six_digits(points)
    radius, angle = np.hypot(*points[:, :2].T), np.degrees(np.arctan2(points[:, 1], points[:, 0]))
    nodes = np.flatnonzero((radius > 7.99) & (abs(angle - 45) < 44) & (abs(points[:, 2] - 0.15) < 0.11))
    directions = np.column_stack([-points[nodes, :2] / 8, np.resize([0, 0.03, -0.03], len(nodes))])
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    values = follow(build_solid(points, cells), nodes, directions, 0.8, True) @ points
    np.testing.assert_allclose(values, points[nodes] + 0.4 * directions, atol=1e-5)
