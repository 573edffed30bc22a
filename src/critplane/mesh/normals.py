"""One inward normal at each node, from the faces round it."""

from collections.abc import Iterable

import numpy as np

from .faces import Faces, spanned, unit


def summed_normals(points: np.ndarray, surface: Iterable[Faces]) -> np.ndarray:
    """(nodes, 3) the sum of the faces' own normals at each node, each times the angle it fills there.

    Cutting a face in two leaves the sum alone, and along an edge it gives the bisector.
    """
    total = np.zeros_like(points)
    for faces in surface:
        shape = faces.element
        middle = spanned(faces.tangents(points, shape.centre))
        for node, span in enumerate(shape.spans):
            tangents = faces.tangents(points, shape.nodes[node])
            # The map is singular at a quarter-point or a straight corner. Look a little way in.
            singular = (spanned(tangents) * middle).sum(axis=1) < 0.01 * (middle**2).sum(axis=1)
            tangents[singular] = faces[singular].tangents(
                points, 0.9 * shape.nodes[node] + 0.1 * shape.centre
            )
            if len(span) == 1:
                neighbours = [node - 1, (node + 1) % len(shape.corners)]
                edges = (shape.linear.nodes[neighbours] - shape.nodes[node])[:, :2] @ tangents
                angle = np.arctan2(np.linalg.norm(spanned(edges), axis=1), edges.prod(axis=1).sum(axis=1))
            else:
                angle = np.full(len(tangents), np.pi if len(span) == 2 else 2 * np.pi)
            np.add.at(total, faces.nodes[:, node], angle[:, None] * unit(spanned(tangents)))
    return total
