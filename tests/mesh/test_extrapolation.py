import numpy as np
import pytest

from critplane.mesh.extrapolation import ELEMENTS, extrapolation, reference_places

SLOPE = np.array([3.0, -5, 7])


@pytest.mark.parametrize("kind", ELEMENTS)
@pytest.mark.parametrize("where", ["corners", "nodes", "many"])
def test_patch(kind, where):
    """Any points that span the element, in any order, carry a linear field to its nodes."""
    element, random = ELEMENTS[kind], np.random.default_rng(0)
    points = element.shape(element.nodes) @ np.array(
        [np.nan_to_num(element.corners, nan=0.5)[span].mean(axis=0) for span in element.spans]
    )
    places = {
        "corners": (element.linear.nodes + element.centre) / 2,
        "nodes": element.nodes,
        "many": random.dirichlet(np.full(len(element.corners), 0.4), 60) @ element.linear.nodes,
    }[where]
    places = random.permutation(places)
    values = 2 + element.shape(places) @ points @ SLOPE
    np.testing.assert_allclose(extrapolation(element, places) @ values, 2 + points @ SLOPE, atol=1e-8)


def test_the_textbook_weights_of_a_quadrilateral():
    quad = ELEMENTS["quad"]
    weights = extrapolation(quad, quad.centre + (quad.nodes - quad.centre) / 3**0.5)
    np.testing.assert_allclose(weights[0], [1 + 3**0.5 / 2, -0.5, 1 - 3**0.5 / 2, -0.5])


@pytest.mark.parametrize(
    ("kind", "corners"),
    [
        ("quad8", [[-1, -1], [1, -1], [1, 1], [-1, 1]]),
        ("tetra10", [[0, 1, 0], [0, 0, 1], [0, 0, 0], [1, 0, 0]]),
        ("pyramid", [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1]]),
    ],
)
def test_points_in_another_reference_element(kind, corners):
    element, corners = ELEMENTS[kind], np.array(corners, float)
    points = np.random.default_rng(0).dirichlet(np.ones(len(corners)), 5) @ corners
    places = reference_places(element, corners, points)
    np.testing.assert_allclose(element.linear.shape(places) @ corners, points, atol=1e-12)
