import numpy as np
import pytest

from critplane.mesh.catalogue import FACES_BY_NODE_COUNT, SOLIDS
from critplane.mesh.solid import BULGE

every_element = pytest.mark.parametrize("element", [*SOLIDS.values(), *FACES_BY_NODE_COUNT.values()])


def inner_places(element, count=2000):
    places = np.random.default_rng(1).random((count, 3))
    return places[places[:, : element.simplex_axes].sum(axis=1) <= 1]


@every_element
def test_a_shape_function_is_one_at_its_node_and_zero_at_the_others(element):
    assert element.shape(element.nodes) == pytest.approx(np.eye(len(element.nodes)), abs=1e-12)


@every_element
def test_shape_functions_sum_to_one(element):
    assert element.shape(inner_places(element)).sum(axis=1) == pytest.approx(1, abs=1e-12)


@every_element
def test_slopes_are_the_derivatives(element):
    places, steps = inner_places(element, 50), 1e-4 * np.eye(3)
    differences = element.shape(places[:, None] + steps) - element.shape(places[:, None] - steps)
    assert element.slopes(places) == pytest.approx(differences / 2e-4, abs=1e-9)


@pytest.mark.parametrize("name", SOLIDS)
def test_on_a_face_only_the_faces_own_shape_functions_remain(name):
    element = SOLIDS[name]
    corners = element.linear.nodes.copy()
    for nodes in element.face_nodes:
        face = FACES_BY_NODE_COUNT[len(nodes)]
        places = inner_places(face, 20)
        shares = face.linear.shape(places)
        ring = nodes[: len(face.corners)]
        reference = shares @ corners[ring]
        if name.startswith("pyramid"):  # r and s are fractions of the width, which shrinks with t
            reference[:, :2] /= reference[:, 2:]
        expected = np.zeros((len(places), len(element.nodes)))
        expected[:, nodes] = face.shape(places)
        assert element.shape(reference) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("name", SOLIDS)
def test_the_bulge_of_an_element_is_bounded(name):
    element = SOLIDS[name]
    shares = element.shape(np.vstack([inner_places(element), element.centre]))[:, len(element.corners) :]
    assert np.abs(shares).sum(axis=1).max() <= BULGE + 1e-12


@pytest.mark.parametrize(
    ("name", "node", "place"),
    [
        ("tetra10", 6, (0, 0.5, 0)),
        ("tetra10", 8, (0.5, 0, 0.5)),
        ("wedge15", 9, (0.5, 0, 1)),
        ("wedge15", 13, (1, 0, 0.5)),
        ("hexahedron20", 12, (0.5, 0, 1)),
        ("hexahedron20", 18, (1, 1, 0.5)),
        ("hexahedron27", 20, (0, 0.5, 0.5)),
        ("hexahedron27", 23, (0.5, 1, 0.5)),
        ("hexahedron27", 24, (0.5, 0.5, 0)),
    ],
)
def test_nodes_are_in_the_order_of_vtk(name, node, place):
    assert tuple(SOLIDS[name].nodes[node]) == place
