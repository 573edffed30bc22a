from contextlib import nullcontext

import numpy as np
import pytest

from critplane import InputWarning
from critplane.mesh.depth import nodes_above
from critplane.mesh.solid import build_solid
from critplane.mesh.surface import surface_of
from meshes import EVERY_KIND, TURN, block, joined, node_at, ring, shifted, warped


def sources(points, cells, reach):
    solid = build_solid(points, cells)
    surface = surface_of(solid)
    return nodes_above(solid, surface, reach), surface.on_surface


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_nodes_within_reach_of_the_faces_take_their_nearest_surface_node(kind):
    points, cells = block(kind, (4, 4, 4))
    points = warped(points)
    source, on_surface = sources(points @ TURN.T, cells, 0.2401)
    beneath = ~on_surface & (np.minimum(points, 1 - points).min(axis=1) < 0.2401)
    assert ((source != np.arange(len(points))) == beneath).all()
    nearest = np.linalg.norm(points[beneath, None] - points[on_surface], axis=2).min(axis=1)
    np.testing.assert_allclose(
        np.linalg.norm(points - points[source], axis=1)[beneath], nearest, rtol=1.01e-3
    )
    assert on_surface[source[beneath]].all()


def test_depth_is_measured_to_the_faces_and_not_to_their_nodes():
    points, cells = block("pyramid", (1, 1, 3), size=(10, 10, 0.6))
    source, on_surface = sources(points, cells, 0.15)
    shallow, deep = node_at(points, (5, 5, 0.1)), node_at(points, (5, 5, 0.3))
    assert on_surface[source[shallow]]
    assert source[deep] == deep


def test_depth_is_measured_to_the_curved_faces():
    points, cells = ring("hexahedron27", (1, 8, 1), inner=1, outer=1.21, degrees=360, height=4)
    middles = cells["hexahedron27"][:, 26]  # 0.1 from the bore, and 0.18 from its chords
    assert (sources(points, cells, 0.102)[0][middles] != middles).all()
    assert (sources(points, cells, 0.098)[0][middles] == middles).all()


def test_a_node_exactly_at_the_reach_is_within_it_in_any_frame():
    points, cells = block("hexahedron", (4, 4, 4))
    source, on_surface = sources(points @ TURN.T + 7, cells, 0.25)
    assert np.flatnonzero(~on_surface[source]).tolist() == [node_at(points, (0.5, 0.5, 0.5))]


@pytest.mark.parametrize("gap", [0, 0.06])
def test_a_node_never_takes_the_result_of_another_part(gap):
    coarse = block("pyramid", (1, 1, 1), size=(4, 4, 0.2))
    fine = shifted(block("hexahedron", (8, 8, 1), size=(4, 4, 0.2)), (0, 0, 0.2 + gap))
    points, cells = joined(coarse, fine, merge=False)
    with pytest.warns(InputWarning) if gap == 0 else nullcontext():
        source, _ = sources(points, cells, 0.15)
    middle = node_at(points, (2, 2, 0.1))
    assert source[middle] in set(range(len(coarse[0]))) - {middle}


def test_a_node_does_not_take_a_result_from_across_a_slot():
    jaw = block("pyramid", (1, 1, 1), size=(4, 4, 0.2))
    other_jaw = shifted(block("hexahedron", (2, 2, 1), size=(4, 4, 0.2)), (0, 0, 0.3))
    points, cells = joined(
        jaw, other_jaw, shifted(block("hexahedron", (1, 1, 1), (1, 1, 0.1)), (-1, -1, 0.2))
    )
    source, _ = sources(points, cells, 0.15)
    middle = node_at(points, (2, 2, 0.1))
    assert source[middle] == middle
