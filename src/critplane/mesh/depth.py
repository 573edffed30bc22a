"""The surface node above each node that lies just beneath the free surface."""

import numpy as np

from critplane_kernels.mesh.depth import Skin, find_nodes_above
from critplane_kernels.mesh.parts import join_parts

from .blocks import in_blocks
from .faces import Faces
from .solid import Solid
from .surface import FreeSurface
from .tree import build_tree

_DIVISIONS = 4  # flat triangles then miss a curved face by a sixteenth of its bulge


def nodes_above(
    solid: Solid, surface: FreeSurface, reach: float | np.ndarray, threads: int = 1
) -> np.ndarray:
    """(nodes,) the nearest surface node of each node within `reach` of the faces; for others, themselves.

    With a reach for each node, a face has the greatest of its nodes'.
    """
    source = np.arange(len(solid.points))
    if not surface.on_surface.any():
        return source
    skin = _skin(solid, surface, np.full(len(source), reach, float))
    inner = np.flatnonzero((solid.meshed & ~surface.on_surface)[: solid.node_count])
    above, longest = np.empty_like(inner), float(skin.reaches.max())
    in_blocks(lambda b: find_nodes_above(skin, inner[b], longest, above[b]), len(inner), 4096, threads)
    source[inner] = above % solid.node_count
    return source


def _skin(solid: Solid, surface: FreeSurface, reaches: np.ndarray) -> Skin:
    points = solid.points
    parts = np.arange(len(points))
    join_parts(solid.mesh.nodes, solid.mesh.starts, parts)
    nodes = np.concatenate([faces.nodes.take(range(9), axis=1, mode="clip") for faces in surface.faces])
    grids = np.ascontiguousarray(np.concatenate([face_grid(points, faces) for faces in surface.faces]))
    boxes = np.hstack([grids.min(axis=(1, 2)), grids.max(axis=(1, 2))])
    middle = points[solid.meshed].mean(axis=0, keepdims=True)
    normals = np.concatenate([faces.middle_normals(points) for faces in surface.faces])
    tree = build_tree(boxes, np.arange(len(boxes)))
    return Skin(
        points, surface.inward, parts, middle, nodes, normals, grids, reaches[nodes].max(axis=1), tree
    )


def face_grid(points: np.ndarray, faces: Faces) -> np.ndarray:
    """(faces, n, n, 3) points on each face, to be joined by flat triangles."""
    steps = np.linspace(0, 1, _DIVISIONS + 1)
    r, s = np.meshgrid(steps, steps)
    if len(faces.element.corners) == 3:
        r = np.minimum(r, 1 - s)
    return faces.positions(points, np.stack([r, s, np.zeros_like(r)], axis=-1))
