from functools import cache

import numpy as np
import pytest

from critplane import InputError, InputWarning
from critplane.mesh.symmetry import SymmetryPlane
from critplane.notch.tracer import REACH
from meshes import EVERY_KIND, TURN, block, build_averaging, joined, node_at, shifted, warped

both_methods = pytest.mark.parametrize("method", REACH)


def reaching(reach, method, points, cells, **options):
    return build_averaging(points, cells, method=method, critical_distance=reach / REACH[method], **options)


def keeps_own_stress(averaging):
    return (np.diff(averaging.weights.indptr) == 1) & (averaging.weights.diagonal() == 1)


@pytest.mark.parametrize(("method", "depth"), [("line", 0.15), ("point", 0.075)])
@pytest.mark.parametrize("kind", EVERY_KIND)
def test_a_linear_field_is_read_at_the_methods_depth(kind, method, depth):
    points, cells = block(kind)
    points = warped(points)
    averaging = build_averaging(points, cells, method=method, critical_distance=0.15)
    np.testing.assert_allclose(averaging.weights @ points, points + depth * averaging.inward, atol=1e-6)
    np.testing.assert_allclose(averaging.weights.sum(axis=1), 1, atol=1e-14)
    assert (keeps_own_stress(averaging) == ~averaging.on_surface).all()
    assert not averaging.leaves_body.any()


@both_methods
@pytest.mark.parametrize("kind", ["hexahedron20", "tetra10", "wedge"])
def test_a_path_along_an_edge_draws_on_no_node_beside_it(kind, method):
    points, cells = block(kind, (4, 4, 4), size=(4, 4, 0.5))
    row = reaching(0.2, method, points @ TURN.T, cells).weights[[node_at(points, (2, 2, 0))]]
    assert (points[row.indices, :2] == 2).all()


@both_methods
def test_a_thin_wall_in_bending_keeps_its_own_stress(method):
    points, cells = block("hexahedron20", (6, 6, 2), size=(10, 10, 0.2))
    averaging = reaching(0.204, method, points, cells)
    middle = (np.abs(points[:, :2] - 5) < 4).all(axis=1)
    assert averaging.leaves_body[middle & averaging.on_surface].all()
    assert keeps_own_stress(averaging)[averaging.leaves_body].all()
    assert f"{averaging.leaves_body.sum()} paths leave the body" in averaging.notes[1]


@both_methods
def test_a_path_may_end_on_the_far_side_of_a_wall_but_it_is_noted(method):
    points, cells = block("tetra10", (6, 6, 2), size=(10, 10, 0.2))
    averaging = reaching(0.2, method, points @ TURN.T, cells)
    assert not averaging.leaves_body.any()
    assert "pass the middle of a wall" in averaging.notes[1]
    assert len(reaching(0.09, method, points, cells).notes) == 1


@both_methods
@pytest.mark.parametrize("gap", [0.1, 1e-4, 0])
@pytest.mark.filterwarnings("ignore:.*without sharing their nodes")
def test_a_path_across_a_gap_is_flagged_however_narrow(gap, method):
    wall = block("tetra10", (4, 4, 1), size=(10, 10, 0.2))
    points, cells = joined(wall, shifted(block("wedge15", size=(10, 10, 3)), (0, 0, 0.2 + gap)), merge=False)
    averaging = reaching(0.5, method, points, cells)
    assert averaging.leaves_body[node_at(points, (5, 5, 0))]
    assert not averaging.leaves_body[node_at(points, (5, 5, 3.2 + gap))]


@both_methods
def test_a_path_through_a_symmetry_plane_is_flagged(method):
    points, cells = block("hexahedron", size=(9, 9, 0.3))
    averaging = reaching(0.4, method, points, cells, symmetry=[SymmetryPlane.parse("z=0")])
    assert averaging.leaves_body[node_at(points, (3, 3, 0.3))]
    assert not averaging.leaves_body[node_at(points, (0, 3, 0))]


def test_a_wall_is_twice_as_thick_as_its_half_model():
    half = block("hexahedron", size=(9, 9, 0.3))
    assert (
        "middle of a wall"
        not in reaching(0.2, "line", *half, symmetry=[SymmetryPlane.parse("z=0")]).notes[-1]
    )


def test_a_node_with_no_inward_direction_is_flagged():
    points, cells = joined(block("hexahedron"), shifted(block("hexahedron"), (1, 1, 1)))
    averaging = reaching(0.1, "line", points, cells)
    assert np.flatnonzero(averaging.leaves_body).tolist() == [node_at(points, (1, 1, 1))]


def test_nodes_in_no_solid_keep_their_own_stress():
    points, cells = block("tetra")
    averaging = reaching(0.2, "line", np.vstack([points, [0.5, 0.5, 0.01]]), cells | {"vertex": [[64]]})
    assert keeps_own_stress(averaging)[64]
    assert averaging.source[64] == 64
    assert not averaging.on_surface[64]
    assert "1 vertex" in averaging.notes[1]


def test_a_cell_with_symmetry_all_round_is_left_alone():
    symmetry = [SymmetryPlane.parse(f"{axis}={side}") for axis in "xyz" for side in "01"]
    averaging = reaching(0.2, "line", *block("tetra"), symmetry=symmetry)
    assert keeps_own_stress(averaging).all()
    assert (averaging.source == np.arange(64)).all()


@cache
def irregular(method):
    """A mesh with no symmetry, in which many inner nodes are equally near to several surface nodes."""
    points, cells = block("tetra10", (8, 7, 6), size=(8, 7, 6))
    cells = cells["tetra10"]
    centres = points[cells].mean(axis=1)
    cells = cells[(centres < [5, 5, 2]).any(axis=1) & (centres > [1, 2, 3]).any(axis=1)]
    return points, cells, reaching(0.55, method, points, {"tetra10": cells})


@both_methods
@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-3, 0), (1e4, 0), (-1, 1e5)])
def test_frame_scale_and_numbering_do_not_matter(method, scale, offset):
    points, cells, expected = irregular(method)
    random = np.random.default_rng(0)
    old = random.permutation(len(points))
    new = np.argsort(old)
    cells = random.permutation(new[cells])[:, [1, 2, 0, 3, 5, 6, 4, 8, 9, 7]]
    found = reaching(0.55 * abs(scale), method, scale * points[old] @ TURN.T + offset, {"tetra10": cells})
    assert abs(found.weights[new][:, new] - expected.weights).max() < 1e-5
    assert (old[found.source[new]] == expected.source).all()
    assert (found.leaves_body[new] == expected.leaves_body).all()


def test_the_thread_count_does_not_matter():
    points, cells, expected = irregular("line")
    found = reaching(0.55, "line", points, {"tetra10": cells}, threads=3)
    assert (found.weights != expected.weights).nnz == 0
    assert (found.source == expected.source).all()


@pytest.mark.parametrize("size", [0.05, 5e4])
def test_a_mesh_in_other_units_draws_a_warning(size):
    with pytest.warns(InputWarning, match="Are both in mm"):
        build_averaging(*block("tetra", size=size), method="line", critical_distance=0.131)


@pytest.mark.parametrize("distance", [0, -1, np.nan, np.inf])
def test_an_impossible_distance_is_refused(distance):
    with pytest.raises(InputError, match="positive length"):
        build_averaging(*block("tetra"), method="line", critical_distance=distance)


def test_an_unknown_method_is_refused():
    with pytest.raises(InputError, match="Did you mean 'line'"):
        build_averaging(*block("tetra"), method="lines", critical_distance=0.1)
