"""From values at some points within an element to values at its nodes."""

import numpy as np

from .catalogue import (
    HEXAHEDRON,
    HEXAHEDRON20,
    HEXAHEDRON27,
    PYRAMID,
    QUAD,
    QUAD8,
    QUAD9,
    SOLIDS,
    TETRA,
    TETRA10,
    TRIANGLE,
    TRIANGLE6,
    WEDGE,
    WEDGE15,
)
from .element import Element, monomials, powers_of

ELEMENTS = {
    **SOLIDS,
    "triangle": TRIANGLE,
    "triangle6": TRIANGLE6,
    "quad": QUAD,
    "quad8": QUAD8,
    "quad9": QUAD9,
}
"""The cells that can bear a stress tensor."""

# The polynomials to try for each shape, richest first.
_FITS = {
    TRIANGLE: (TRIANGLE6.terms, TRIANGLE.terms),
    QUAD: (QUAD9.terms, QUAD8.terms, QUAD.terms, "1 r s"),
    TETRA: (TETRA10.terms, TETRA.terms),
    WEDGE: (WEDGE15.terms, f"{WEDGE.terms} tt rtt stt", WEDGE.terms, "1 r s t", "1 r s", "1 t"),
    HEXAHEDRON: (HEXAHEDRON27.terms, HEXAHEDRON20.terms, HEXAHEDRON.terms, "1 r s t"),
    PYRAMID: (PYRAMID.terms, "1 t rt st"),
}
_RANK_TOLERANCE = 1e-6  # files round the coordinates of their points


def extrapolation(element: Element, places: np.ndarray) -> np.ndarray:
    """(nodes, points) weights, from the richest polynomial that values at `places` determine.

    `places` are reference coordinates, shaped (points, 3). Spare points are fitted by least squares.

    >>> extrapolation(TRIANGLE, np.array([[1, 1, 0], [4, 1, 0], [1, 4, 0]]) / 6)[0].round(3)
    array([ 1.667, -0.333, -0.333])
    """
    for terms in _FITS[element.linear]:
        at_places = _monomials(terms, places)
        if np.linalg.matrix_rank(at_places, _RANK_TOLERANCE) == at_places.shape[1]:
            return _monomials(terms, element.nodes) @ np.linalg.pinv(at_places)
    return np.full((len(element.nodes), len(places)), 1 / len(places))


def reference_places(element: Element, corners: np.ndarray, points: np.ndarray) -> np.ndarray:
    """(points, 3) our reference coordinates, of points given in a solver's own reference element.

    `corners` are that element's, in VTK's order and in the coordinates of `points`.
    """
    ours = element.linear.nodes
    if is_pyramid := element.linear is PYRAMID:
        ours = np.vstack([ours[:4], np.zeros(3)])  # in r t, s t and t, a pyramid is not distorted
    affine = np.linalg.lstsq(np.column_stack([corners, np.ones(len(corners))]), ours)[0]
    places = np.column_stack([points, np.ones(len(points))]) @ affine
    if is_pyramid:
        places[:, :2] /= np.maximum(places[:, 2:], np.finfo(float).eps)
    return places


def _monomials(terms: str, places: np.ndarray) -> np.ndarray:
    return monomials(places, powers_of(terms))
