"""The solid cells of a model: checked, measured and laid out for the kernels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from critplane_kernels.mesh.locating import GRAZING, locate_points
from critplane_kernels.mesh.mapping import INSIDE, MOST_NODES, Mesh

from ..errors import InputError, warn
from .blocks import in_blocks
from .catalogue import SOLIDS
from .element import Element
from .flat import PRISMS, extruded
from .tree import build_tree

BULGE = 3.0
"""No element departs from that of its corners by more than this times its nodes do."""

_NOT_SOLID = re.compile(
    r"(empty|vertex|line|triangle|quad|polygon|pixel)\d*|VTK_\w+_(CURVE|TRIANGLE|QUADRILATERAL)"
)
_WITHOUT_AREA = re.compile(r"(empty|vertex|line)\d*|VTK_\w+_CURVE")


@dataclass(frozen=True, eq=False)
class Solid:
    """The body that a model's solid cells make up."""

    points: np.ndarray
    cells: dict[Element, np.ndarray]
    meshed: np.ndarray
    """(nodes,) whether a node belongs to a solid cell."""
    bounds: np.ndarray
    """(2, 3) the lowest and highest coordinates of those nodes."""
    mesh: Mesh
    """The same cells, in the same order."""
    notes: tuple[str, ...]
    node_count: int
    """The model's own nodes, which come first. In a flat model, node i is a copy of node i % node_count."""
    formulation: str | None
    """That of a flat model, whose cells are here as prisms."""

    def holds(self, points: np.ndarray, *, grazing: bool = False, threads: int = 1) -> np.ndarray:
        """Whether each of the points is in an element or, with `grazing`, within rounding of one."""
        elements, gaps = self.locate(points, threads)
        return elements >= 0 if grazing else (elements >= 0) & (gaps <= INSIDE)

    def locate(self, points: np.ndarray, threads: int = 1) -> tuple[np.ndarray, np.ndarray]:
        """The element that holds or grazes each point, or -1, and the gap in thicknesses of it."""
        points = np.ascontiguousarray(points, dtype=float)
        elements, gaps = np.empty(len(points), dtype=np.int64), np.empty(len(points))
        in_blocks(
            lambda b: locate_points(self.mesh, points[b], elements[b], gaps[b]), len(gaps), 4096, threads
        )
        return elements, gaps


def is_solid(name: str) -> bool:
    """Whether cells of this name have volume."""
    return not _NOT_SOLID.fullmatch(name)


def build_solid(
    points: np.ndarray, cells: Mapping[str, np.ndarray], threads: int = 1, formulation: str | None = None
) -> Solid:
    """With a formulation, the body is that of the flat cells."""
    cells = {name: np.asarray(block) for name, block in cells.items() if len(block)}
    skipped = _WITHOUT_AREA if formulation else _NOT_SOLID
    ignored = {name: block for name, block in cells.items() if skipped.fullmatch(name)}
    listed = ", ".join(f"{len(block)} {name}" for name, block in ignored.items())
    if len(ignored) == len(cells):
        raise InputError(
            f"critical distances and the free surface need solid elements, but the mesh has "
            f"{f'only {listed} cells' if listed else 'no cells'}."
        )

    points = np.array(points, dtype=float, order="C")
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"the points of a solid mesh must be shaped (nodes, 3), not {points.shape}.")
    count = len(points)
    shapes = {name: shape for name, (shape, _) in PRISMS.items()} if formulation else SOLIDS
    blocks = {name: _checked(name, cells[name], shapes, count) for name in cells if name not in ignored}
    if not all(np.isfinite(points).all(axis=1)[block].all() for block in blocks.values()):
        raise InputError("some nodes of the mesh have coordinates that are NaN or infinite.")
    if formulation:
        points, blocks = extruded(points, blocks, formulation)
    solids = {SOLIDS[name]: block for name, block in blocks.items()}
    meshed = np.zeros(len(points), dtype=bool)
    for block in solids.values():
        meshed[block] = True
    bounds = np.array([points[meshed].min(axis=0), points[meshed].max(axis=0)])

    notes = [f"ignored cells that are not solid: {listed}"] if ignored else []
    if loose := np.count_nonzero(~meshed[:count]):
        notes.append(f"{loose} nodes are in no solid element and keep their own stress")
    return Solid(
        points, solids, meshed, bounds, _lay_out(points, solids, threads), tuple(notes), count, formulation
    )


def _checked(name: str, block: np.ndarray, shapes: Mapping[str, Element], node_count: int) -> np.ndarray:
    if name not in shapes:  # leaving it out would open a hole, with a false free surface
        kind = "solid cells" if shapes is SOLIDS else "cells of a flat model"
        raise InputError(f"cannot interpolate in {name} cells. The {kind} are: {', '.join(shapes)}.")
    element = shapes[name]
    if block.ndim != 2 or block.shape[1] != len(element.spans) or block.dtype.kind not in "iu":
        raise InputError(f"each {name} cell must be a row of {len(element.spans)} node indices.")
    if block.min() < 0 or block.max() >= node_count:
        raise InputError(f"{name} cells refer to nodes that are not among the mesh's {node_count}.")
    return block.astype(np.int64, copy=False)


def _lay_out(points: np.ndarray, cells: dict[Element, np.ndarray], threads: int) -> Mesh:
    powers = np.zeros((len(cells), MOST_NODES, 3), dtype=np.int64)
    coefficients = np.zeros((len(cells), MOST_NODES, MOST_NODES))
    near_nodes = np.zeros((len(cells), MOST_NODES, 3))
    measures = []
    for kind, (element, block) in enumerate(cells.items()):
        count = block.shape[1]
        powers[kind, :count], coefficients[kind, :count, :count] = element.powers, element.coefficients
        near_nodes[kind, :count] = 0.95 * element.nodes + 0.05 * element.centre
        measures += in_blocks(partial(_measure, points, element, block), len(block), 4096, threads)
    boxes, thickness, tangled = map(np.concatenate, zip(*measures, strict=True))
    if tangled.any():
        warn(
            f"{np.count_nonzero(tangled)} elements have mid-side nodes far from the middle of their edges. "
            "Is the node order VTK's?"
        )

    diameter = np.linalg.norm(boxes[:, 3:] - boxes[:, :3], axis=1)
    kinds = np.repeat(np.arange(len(cells)), [len(block) for block in cells.values()])
    sizes = np.array([block.shape[1] for block in cells.values()])
    return Mesh(
        points=points,
        nodes=np.concatenate([block.ravel() for block in cells.values()]),
        starts=np.concatenate([[0], sizes[kinds].cumsum()]),
        kinds=kinds,
        thickness=thickness,
        diameter=diameter,
        tree=build_tree(boxes, np.flatnonzero(thickness > INSIDE * diameter)),  # flat elements hold nothing
        powers=powers,
        coefficients=coefficients,
        near_nodes=near_nodes,
        simplex_axes=np.array([element.simplex_axes for element in cells]),
    )


def _measure(
    points: np.ndarray, element: Element, cells: np.ndarray, block: slice
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's bounding box, its thickness, and whether its mid-side nodes seem to be mixed up."""
    places = points[cells[block].T]  # (nodes, cells, 3)
    origin = places[0]
    places = places - origin
    corners = places[: len(element.corners)]
    bends = places - np.einsum("nk,kcx->ncx", element.linear.shape(element.nodes), corners)

    axes = np.einsum("an,ncx->acx", element.slopes(element.centre), places)
    sections = np.cross(axes[[1, 2, 0]], axes[[2, 0, 1]])
    volume = np.abs(np.einsum("cx,cx->c", axes[0], sections[0]))
    thickness = volume / np.maximum(np.sqrt(_squared(sections).max(axis=0)), np.finfo(float).tiny)

    tangled = np.zeros(len(origin), dtype=bool)
    for bend, span in zip(bends, element.spans, strict=True):
        if len(span) == 2:  # a quarter-point is off by 0.25 of the edge, a swapped node by about 0.5
            tangled |= (
                _squared(bend) > 0.16 * _squared(corners[span[0]] - corners[span[1]]) + 0.01 * thickness**2
            )

    margin = BULGE * np.abs(bends).max(axis=0) + GRAZING * thickness[:, None]
    boxes = np.hstack([origin + corners.min(axis=0) - margin, origin + corners.max(axis=0) + margin])
    return boxes, thickness, tangled


def _squared(vectors: np.ndarray) -> np.ndarray:
    return np.einsum("...x,...x->...", vectors, vectors)
