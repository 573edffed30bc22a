"""The line and point methods, as sparse matrices that act on nodal stress.

    line:   σ = 1 / 2L ∫ σ(p + s n) ds,  s from 0 to 2L
    point:  σ = σ(p + n L / 2)

for a free-surface node at p with inward normal n, and the critical distance L. With a second
distance L_T, the anti-plane shear along the notch root comes from a path of that length instead:

    σ = σ(L) + w antiplane(σ(L_T) - σ(L))

where the share w is 1 at and near a root, and falls smoothly to 0 away from it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..errors import InputError, unknown, warn
from ..mesh.body import Body
from ..mesh.depth import nodes_above
from ..mesh.roots import Roots, roots_of
from ..mesh.solid import Solid
from ..mesh.surface import FreeSurface
from .given_paths import GivenPath, PlacedPath, place, written
from .mesh_check import MeshCheck
from .tracer import REACH, Tracer, filled


@dataclass(frozen=True, eq=False)
class Torsion:
    """What the second critical distance changes."""

    difference: sparse.csr_array
    """(nodes, nodes): the weights for L_T less those for L, times the node's share."""
    roots: np.ndarray | None
    """(nodes, 3) the root's direction. None if the load cases have modes instead."""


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
    """(nodes,) bool: a path left the body, so the node keeps its own stress; or uses L, if L_T's did."""
    inward: np.ndarray
    """(nodes, 3) the directions of the paths, zero off the surface."""
    notes: tuple[str, ...]
    torsion: Torsion | None
    check: MeshCheck


def build_averaging(
    body: Body,
    *,
    method: str,
    critical_distance: float,
    critical_distance_torsion: float | None = None,
    by_mode: bool = False,
    paths: Sequence[GivenPath] = (),
    node_labels: np.ndarray | None = None,
) -> Averaging:
    """The averaging for a mesh whose coordinates are in the unit of `critical_distance`.

    by_mode: whether L_T is for whole load cases, rather than for the shear along the root.
    """
    if method not in REACH:
        raise InputError(unknown("critical-distance method", method, REACH))
    lengths = [critical_distance]
    if critical_distance_torsion is not None and critical_distance_torsion != critical_distance:
        lengths.append(critical_distance_torsion)
    for length in lengths:
        if not 0 < length < math.inf:
            raise InputError(f"the critical distance must be a positive length, not {length}.")
    _check_scale(body.solid, lengths)
    solid, surface, threads = body.solid, body.surface, body.threads
    count = solid.node_count
    labels = np.arange(count) + 1 if node_labels is None else node_labels
    given = _placed(paths, solid, surface, labels)
    tracer = Tracer(solid, surface, given, method, threads)

    on_surface = surface.on_surface[:count]
    rows = tracer.aimed_rows(lengths[0])
    averaged = filled(rows)
    reaches = np.full(len(solid.points), REACH[method] * lengths[0])
    torsion, cut_short, torsion_notes = None, np.zeros(count, bool), []
    if len(lengths) > 1:
        roots = None if by_mode else _roots(solid, surface, given, max(lengths))
        shares = on_surface * 1.0 if roots is None else roots.shares
        difference, cut_short = _torsion(tracer, rows, shares, lengths[1])
        torsion = Torsion(difference, None if roots is None else roots.directions)
        reaches[:count] += shares * (averaged & ~cut_short) * REACH[method] * max(lengths[1] - lengths[0], 0)
        if roots is not None:
            torsion_notes.append(f"L_T applies at {np.count_nonzero(shares)} nodes on or near a notch root")
    source = nodes_above(solid, surface, reaches, threads)[:count]

    distances = " and ".join(
        f"{name} = {length:g}" for name, length in zip(("L", "L_T"), lengths, strict=False)
    )
    beneath = np.count_nonzero(source != np.arange(count))
    counted = {
        "paths leave the body; their nodes keep their own stress": on_surface & ~averaged,
        "paths for L_T leave the body; their nodes use L for all components": cut_short,
        "paths pass the middle of a wall, where bending stress averages away": tracer.past_mid_wall(
            averaged, reaches[:count]
        ),
    }
    notes = (
        f"{method} method, {distances}: {np.count_nonzero(on_surface)} nodes on the free surface, and "
        f"{beneath} within {reaches.max():g} of it that take their results",
        *torsion_notes,
        *surface.notes,
        *(
            f"{path.given} along {written(path.direction)} gives node {labels[path.node]} its result"
            for path in given
        ),
        *(f"{np.count_nonzero(nodes)} {what}" for what, nodes in counted.items() if nodes.any()),
    )
    weights = rows + sparse.diags_array(~averaged * 1.0, format="csr")
    leaves_body = on_surface & ~averaged | cut_short
    check = MeshCheck(solid.points, surface, count, min(lengths))
    return Averaging(weights, source, on_surface, leaves_body, tracer.directions, notes, torsion, check)


def _check_scale(solid: Solid, lengths: list[float]) -> None:
    points = solid.points[np.flatnonzero(solid.meshed[: solid.node_count])]
    size = 2 * np.linalg.norm(points - points.mean(axis=0), axis=1).max()  # a box would depend on the frame
    if odd := [length for length in lengths if not 1e-5 * size < length < 0.1 * size]:
        warn(
            f"the critical distance is {odd[0]:g} and the whole mesh is about {size:.3g} across. "
            "Are both in mm?"
        )


def _placed(
    paths: Sequence[GivenPath], solid: Solid, surface: FreeSurface, labels: np.ndarray
) -> list[PlacedPath]:
    by_node: dict[int, PlacedPath] = {}
    for path in (place(path, solid, surface, labels) for path in paths):
        if (first := by_node.setdefault(path.node, path)) is not path:
            raise InputError(
                f"{first.given} and {path.given} would both give node {labels[path.node]} its result. "
                "Give one of them in each run."
            )
    return list(by_node.values())


def _roots(solid: Solid, surface: FreeSurface, given: list[PlacedPath], length: float) -> Roots:
    directions, shares = (field[: solid.node_count] for field in roots_of(solid, surface, length))
    for path in given:
        if path.root is not None:
            directions[path.node], shares[path.node] = path.root, 1
    return Roots(directions, shares)


def _torsion(
    tracer: Tracer, rows: sparse.csr_array, shares: np.ndarray, length: float
) -> tuple[sparse.csr_array, np.ndarray]:
    """`Torsion.difference`, and the nodes at which only the path for L_T leaves the body."""
    wanted = (shares > 0) & filled(rows)
    others = tracer.rows(wanted, length)
    return sparse.diags_array(shares * filled(others), format="csr") @ (others - rows), wanted & ~filled(
        others
    )
