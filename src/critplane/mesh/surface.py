"""The free surface: the unshared faces, less those on symmetry planes and against other elements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError, warn
from .creases import Creases, creases_of, summed_bisectors
from .faces import Faces, boundary_faces, spanned
from .normals import summed_normals
from .solid import Solid
from .symmetry import SymmetryPlane
from .vectors import unit

_ROUNDING = 3e-5  # of the largest coordinate: six digits in the file, and the 0.866 of a plane at 30°
_PARALLEL = np.cos(np.radians(10))
_TOUCHING = 0.005  # of a face's width
_AXIS = SymmetryPlane.parse("x=0")


@dataclass(frozen=True, eq=False)
class FreeSurface:
    on_surface: np.ndarray
    """(nodes,) bool."""
    inward: np.ndarray
    """(nodes, 3) unit normals, and on a sharp re-entrant edge its bisector. Zero off the surface, and where
    the faces round a node cancel."""
    mean_normals: np.ndarray
    """(nodes, 3) the same, but from all faces round a node, also where a sharp edge ends on a third face."""
    slack: np.ndarray
    """(nodes,) how far a path along a symmetry plane may seem to stray, through rounded coordinates."""
    faces: list[Faces]
    creases: Creases
    planes: tuple[SymmetryPlane, ...]
    """Those declared, and the axis of an axisymmetric model."""
    on_planes: np.ndarray
    """(nodes, planes) bool."""
    in_contact: np.ndarray
    """(nodes,) bool: on a face that lies against other elements, and so is not free."""
    notes: tuple[str, ...]


def surface_of(solid: Solid, symmetry: Sequence[SymmetryPlane] = (), threads: int = 1) -> FreeSurface:
    """The free surface of the solid cells, with a smooth inward normal at each of its nodes."""
    points, notes = solid.points, list(solid.notes)
    boundary = boundary_faces(solid)
    if solid.formulation:
        boundary = [faces[np.ptp(points[faces.nodes, 2], axis=1) > 0] for faces in boundary]
        symmetry = _planes_of_flat(solid, boundary, symmetry)

    free = boundary
    on_planes = np.zeros((len(points), len(symmetry)), dtype=bool)
    slack = np.zeros(len(points))
    for on_plane, plane in zip(on_planes.T, symmetry, strict=True):
        on_plane[:] = _nodes_on(plane, solid, boundary)
        slack[on_plane] += 4 * np.abs(plane.heights(points[on_plane])).max()
        free = [faces[~_lie_in(plane, solid, faces)] for faces in free]
        title = "axis" if plane is _AXIS else "symmetry plane"
        notes.append(f"{title} {plane}: {np.count_nonzero(on_plane[: solid.node_count])} nodes")

    touching = [_touch_elements(solid, faces, threads) for faces in free]
    in_contact = _nodes_of([faces[touch] for faces, touch in zip(free, touching, strict=True)], len(points))
    if count := sum(map(np.count_nonzero, touching)):
        faces = next(faces[touch] for faces, touch in zip(free, touching, strict=True) if touch.any())
        x, y, z = faces.positions(points, faces.element.centre)[0] * [1, 1, not solid.formulation]
        notes.append(f"{count} faces lie against other elements and are not free surface")
        warn(
            f"{count} faces lie against other elements without sharing their nodes, one of them at "
            f"({x:.6g}, {y:.6g}, {z:.6g}): a boundary between materials, a tie, a contact, a closed crack "
            "or unmerged nodes. They are not free surface, and no path is followed through them."
        )
        free = [faces[~touch] for faces, touch in zip(free, touching, strict=True)]

    creases = creases_of(points, free, symmetry, on_planes)
    normals, inward = (
        _into_planes(summed, on_planes, symmetry)
        for summed in (summed_normals(points, free), summed_bisectors(creases, len(points)))
    )
    np.copyto(inward, normals, where=~inward.any(axis=1, keepdims=True))
    on_surface = _nodes_of(free, len(points))
    return FreeSurface(
        on_surface,
        inward,
        normals,
        slack,
        free,
        creases,
        tuple(symmetry),
        on_planes,
        in_contact,
        tuple(notes),
    )


def planes_together(on_planes: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Each combination of planes that occurs, and the nodes that lie on just those."""
    nodes = np.flatnonzero(on_planes.any(axis=1))
    for together in np.unique(on_planes[nodes], axis=0):
        yield together, nodes[(on_planes[nodes] == together).all(axis=1)]


def _planes_of_flat(
    solid: Solid, boundary: list[Faces], declared: Sequence[SymmetryPlane]
) -> list[SymmetryPlane]:
    for plane in declared:
        if plane.normal[2]:
            raise InputError(
                f"the symmetry plane {plane} does not cut a flat model. Write it in x and y alone."
            )
    if solid.formulation != "axisymmetric" or not any(_lie_in(_AXIS, solid, f).any() for f in boundary):
        return list(declared)
    return [_AXIS, *(plane for plane in declared if plane != _AXIS)]


def _nodes_of(surface: Sequence[Faces], node_count: int) -> np.ndarray:
    used = np.zeros(node_count, dtype=bool)
    for faces in surface:
        used[faces.nodes] = True
    return used


def _rounding(solid: Solid) -> float:
    return _ROUNDING * float(np.linalg.norm(np.abs(solid.bounds).max(axis=0)))


def _lie_in(plane: SymmetryPlane, solid: Solid, faces: Faces) -> np.ndarray:
    tolerance = np.minimum(_rounding(solid), 0.2 * faces.thickness)
    near = np.abs(plane.heights(solid.points[faces.nodes])).max(axis=1) <= tolerance
    near[near] = np.abs(faces[near].middle_normals(solid.points) @ plane.normal) > _PARALLEL
    return near


def _nodes_on(plane: SymmetryPlane, solid: Solid, boundary: list[Faces]) -> np.ndarray:
    """The nodes of the faces in the plane, which must be one that the model was cut along."""
    points = solid.points
    in_plane = [_lie_in(plane, solid, faces) for faces in boundary]
    on_plane = _nodes_of(
        [faces[chosen] for faces, chosen in zip(boundary, in_plane, strict=True)], len(points)
    )
    heights = plane.heights(points[solid.meshed])
    beyond = min(-heights.min(), heights.max())
    both_sides = beyond > (
        2 * np.abs(plane.heights(points[on_plane])).max(initial=0) + 1e-6 * np.ptp(heights)
    )
    if both_sides or not on_plane.any():
        spans = ", ".join(
            f"{axis} {low:.6g} to {high:.6g}" for axis, low, high in zip("xyz", *solid.bounds, strict=True)
        )
        fault = (
            f"has the mesh on both sides, by {beyond:.3g}" if both_sides else "touches no face of the mesh"
        )
        raise InputError(f"the symmetry plane {plane} {fault}. The mesh spans {spans}.")

    others = [faces[~chosen] for faces, chosen in zip(boundary, in_plane, strict=True)]
    if any(_just_miss(plane, points, faces, on_plane) for faces in others):
        warn(
            f"some faces just miss the symmetry plane {plane} and count as free surface. "
            "If they should lie in it, the plane or the mesh's coordinates need more digits."
        )
    return on_plane


def _just_miss(plane: SymmetryPlane, points: np.ndarray, faces: Faces, on_plane: np.ndarray) -> bool:
    """Whether any face carries on from those in the plane, or is surrounded by them."""
    beside = faces[on_plane[faces.nodes].any(axis=1)]
    level = np.abs(beside.middle_normals(points) @ plane.normal) > np.cos(np.radians(1))
    surrounded = on_plane[beside.nodes[:, : len(faces.element.corners)]].all(axis=1)
    return bool((level | surrounded).any())


def _touch_elements(solid: Solid, faces: Faces, threads: int) -> np.ndarray:
    """Whether there is material just outside the middle of each face."""
    tangents = faces.tangents(solid.points, faces.element.centre)
    across = spanned(tangents) / np.linalg.norm(tangents, axis=2).max(axis=1, keepdims=True)
    return solid.holds(
        faces.positions(solid.points, faces.element.centre) - _TOUCHING * across, threads=threads
    )


def _into_planes(normals: np.ndarray, on_planes: np.ndarray, planes: Sequence[SymmetryPlane]) -> np.ndarray:
    """Project each normal into its node's planes, as adding its mirror images would; then to unit length."""
    for together, chosen in planes_together(on_planes):
        across = np.array([plane.normal for plane in planes])[together]
        normals[chosen] -= normals[chosen] @ np.linalg.pinv(across, rcond=1e-3) @ across
    normals[np.linalg.norm(normals, axis=1) < 1e-6] = 0
    return unit(normals)
