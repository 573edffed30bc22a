import numpy as np
import pytest

import critplane as cp
from critplane.options import Options
from critplane.study.distances import CriticalDistances
from critplane.study.geometry import Geometry
from histories import IRON
from meshes import block, model_of, node_at

MESH = block("tetra10", (4, 4, 4), (8, 8, 8))
TOP = node_at(MESH[0], (4, 4, 8))
LABEL = int(TOP) + 101


def assessed(tensor, **options):
    """The utilization of a stress that grows linearly, over that of `tensor` itself."""
    model = model_of(MESH, (MESH[0] @ [1, 2, 3])[:, None, None, None] * tensor)
    unit = cp.assess(model.stress[[node_at(MESH[0], (1, 0, 0))]] * [[1], [-1]], IRON).utilization
    result = cp.assess_mesh(model, IRON, loads=[[1], [-1]], tcd="line", critical_distance=0.5, **options)
    return result["findley"].utilization / unit


@pytest.mark.parametrize(
    ("path", "middle"),
    [
        ({"node": LABEL, "direction": (3, 0, -4)}, (4.3, 4, 7.6)),
        ({"point": (4.2, 3.9, 8), "direction": (0, 3, -4)}, (4.2, 4.2, 7.6)),
        ({"point": (4.2, 4.1, 8)}, (4.2, 4.1, 7.5)),
    ],
)
def test_a_given_path_replaces_that_of_its_node_alone(path, middle):
    automatic, given = assessed(np.diag([1, 0, 0])), assessed(np.diag([1, 0, 0]), paths=[path])
    assert given[TOP] == pytest.approx(np.dot(middle, [1, 2, 3]), rel=1e-5)
    assert np.flatnonzero(given != automatic).tolist() == sorted([TOP, node_at(MESH[0], (4, 4, 7))])


def test_points_and_planes_follow_the_files_unit_and_distances_do_not():
    options = Options(
        tcd="line", critical_distance=0.5, symmetry="z=2", paths=[{"point": (1, 2, 3)}, {"node": 4}]
    )
    model = cp.Model(stress=np.empty((1, 1, 6)), node_labels=np.arange(1), length_scale=10)
    geometry, distances = Geometry(model, options), CriticalDistances(options, [IRON])
    assert [path.point for path in distances.paths(geometry)] == [(10, 20, 30), None]
    assert (geometry.symmetry[0].offset, distances.lengths(IRON)[0]) == (20, 0.5)


@pytest.mark.parametrize(("root", "depth"), [((0, 1, 0), 1), ((1, 0, 0), 0.5), (None, 0.5)])
def test_a_given_root_brings_in_the_second_distance(root, depth):
    shear = np.array([[0, 0, 0], [0, 0, 1], [0, 1, 0]])
    found = assessed(shear, critical_distance_torsion=1, paths=[{"node": LABEL, "root": root}])
    assert found[TOP] == pytest.approx(36 - 3 * depth, rel=1e-5)


@pytest.mark.parametrize(
    ("paths", "message"),
    [
        ([{"node": LABEL, "direction": (0, 0, 1)}], r"leaves the body.*normal there is \(0, 0, -1\)"),
        ([{"node": 5}], "no such node"),
        ([{"node": 1.5}], "a whole number"),
        ([{"node": int(node_at(MESH[0], (4, 4, 4))) + 101}], "not on the free surface"),
        ([{"point": (4, 4, 9)}], f"outside the mesh.*is {LABEL}, at"),
        ([{"point": (4, 4, 4.5)}], "beneath the surface"),
        ([{"point": (4, 4)}], "give x, y and z"),
        ([{"node": LABEL}, {"node": LABEL, "direction": (0, 0, 0)}], "path 2: direction.*not all zero"),
        ([{"node": LABEL}, {"point": (4, 4, 8)}], "would both give"),
        ([{"node": LABEL, "root": (0, 0.1, 1)}], "nearly along it"),
        ([{"direction": (0, 0, 1)}], "at a node or at a point"),
        ([{"nodes": LABEL}], "Did you mean 'node'"),
        ([LABEL], "is no path"),
    ],
)
def test_a_bad_path_is_refused(paths, message):
    with pytest.raises(cp.InputError, match=message):
        assessed(np.eye(3), paths=paths)
