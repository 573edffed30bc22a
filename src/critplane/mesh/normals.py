"""One inward normal at each node, from the faces round it."""

from collections.abc import Iterable

import numpy as np

from .faces import Faces, spanned
from .vectors import unit


def summed_normals(points: np.ndarray, surface: Iterable[Faces]) -> np.ndarray:
    """(nodes, 3) the sum of the faces' own normals at each node, each times the angle it fills there.

    Cutting a face in two leaves the sum alone, and along a straight edge it gives the bisector.
    """
    total = np.zeros_like(points)
    for faces in surface:
        shape = faces.element
        for node, tangents in enumerate(faces.regular_tangents(points, shape.nodes)):
            span = shape.spans[node]
            if len(span) == 1:
                neighbours = [node - 1, (node + 1) % len(shape.corners)]
                edges = (shape.linear.nodes[neighbours] - shape.nodes[node])[:, :2] @ tangents
                angle = np.arctan2(np.linalg.norm(spanned(edges), axis=1), edges.prod(axis=1).sum(axis=1))
            else:
                angle = np.full(len(tangents), np.pi if len(span) == 2 else 2 * np.pi)
            for axis, parts in enumerate(angle * unit(spanned(tangents)).T):
                total[:, axis] += np.bincount(faces.nodes[:, node], parts, len(points))
    return total
