"""The line and point methods, as one sparse matrix that acts on nodal stress.

    line:   σ = 1 / 2L ∫ σ(p + s n) ds,  s from 0 to 2L
    point:  σ = σ(p + n L / 2)

for a free-surface node at p with inward normal n, and the critical distance L.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from ..errors import InputError, unknown, warn
from ..mesh.depth import nodes_above
from ..mesh.paths import path_weights
from ..mesh.solid import Solid, build_solid
from ..mesh.surface import FreeSurface, surface_of
from ..mesh.symmetry import SymmetryPlane

REACH = {"line": 2.0, "point": 0.5}
"""The length of each method's path, in critical distances."""


@dataclass(frozen=True, eq=False)
class Averaging:
    """Which stress to assess at each node, and which node's result to show there."""

    weights: sparse.csr_array
    """(nodes, nodes): assess `weights[i] @ stress` at node i. An identity row where no path is followed."""
    source: np.ndarray
    """(nodes,) the nearest surface node for a node within the path's reach of the surface, else itself."""
    on_surface: np.ndarray
    """(nodes,) bool: on the free surface."""
    leaves_body: np.ndarray
    """(nodes,) bool: the node's path left the body, so it keeps its own stress."""
    inward: np.ndarray
    """(nodes, 3) unit normals, zero off the surface."""
    notes: tuple[str, ...]


def build_averaging(
    points: np.ndarray,
    cells: Mapping[str, np.ndarray],
    *,
    method: Literal["line", "point"],
    critical_distance: float,
    symmetry: Sequence[SymmetryPlane] = (),
    threads: int = 1,
) -> Averaging:
    """The averaging for a mesh whose coordinates are in the unit of `critical_distance`."""
    if method not in REACH:
        raise InputError(unknown("critical-distance method", method, REACH))
    if not 0 < critical_distance < math.inf:
        raise InputError(f"the critical distance must be a positive length, not {critical_distance}.")
    solid = build_solid(points, cells, threads)
    _check_scale(solid, critical_distance)
    surface = surface_of(solid, symmetry, threads)
    reach = REACH[method] * critical_distance

    starts = np.flatnonzero(surface.inward.any(axis=1))
    inward, slacks = surface.inward[starts], surface.slack[starts]
    rows = path_weights(solid, starts, inward, reach, mean=method == "line", slacks=slacks, threads=threads)
    averaged = np.zeros(len(solid.points), dtype=bool)
    averaged[starts] = np.diff(rows.indptr) > 0
    leaves_body = surface.on_surface & ~averaged
    source = nodes_above(solid, surface, reach, threads)

    beneath = np.count_nonzero(source != np.arange(len(source)))
    notes = [
        f"{method} method, L = {critical_distance:g}: {np.count_nonzero(surface.on_surface)} nodes on the "
        f"free surface, and {beneath} within {reach:g} of it that take their results",
        *surface.notes,
    ]
    if leaves_body.any():
        notes.append(
            f"{np.count_nonzero(leaves_body)} paths leave the body; their nodes keep their own stress"
        )
    if count := _count_past_mid_wall(solid, surface, averaged, reach, symmetry, threads):
        notes.append(f"{count} paths pass the middle of a wall, where bending stress averages away")

    weights = _with_identity(rows, starts, np.flatnonzero(~averaged))
    return Averaging(weights, source, surface.on_surface, leaves_body, surface.inward, tuple(notes))


def _check_scale(solid: Solid, critical_distance: float) -> None:
    points = solid.points[solid.meshed]
    size = 2 * np.linalg.norm(points - points.mean(axis=0), axis=1).max()  # a box would depend on the frame
    if not 1e-5 * size < critical_distance < 0.1 * size:
        warn(
            f"the critical distance is {critical_distance:g} and the whole mesh is about {size:.3g} across. "
            "Are both in mm?"
        )


def _count_past_mid_wall(
    solid: Solid,
    surface: FreeSurface,
    averaged: np.ndarray,
    reach: float,
    symmetry: Sequence[SymmetryPlane],
    threads: int,
) -> int:
    """How many paths would end outside if twice as long, other than on or beyond a symmetry plane."""
    starts = solid.points[averaged]
    ends = starts + 2 * reach * surface.inward[averaged]
    outside = ~solid.holds(ends, grazing=True, threads=threads)
    for plane in symmetry:
        outside &= plane.heights(starts) * plane.heights(ends) > surface.slack[averaged] ** 2
    return int(np.count_nonzero(outside))


def _with_identity(rows: sparse.csr_array, starts: np.ndarray, unchanged: np.ndarray) -> sparse.csr_array:
    """The square matrix with `rows` at `starts`, and ones on the diagonal at `unchanged`."""
    count = rows.shape[1]
    lengths = np.zeros(count + 1, dtype=np.int64)
    lengths[starts + 1] = np.diff(rows.indptr)
    paths = sparse.csr_array((rows.data, rows.indices, lengths.cumsum()), shape=(count, count))
    return paths + sparse.csr_array((np.ones(len(unchanged)), (unchanged, unchanged)), shape=(count, count))
