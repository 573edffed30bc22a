"""The direction of the notch root near each surface node, from the surface's curvature.

Curvature is kept as a tensor that points along the axis about which the surface bends: t t / r in a
groove of radius r that runs along t, and the angle times t t along a sharp edge. Smoothing it removes
facets and rounding. Smoothing its concave part once more carries a root's direction onto its flanks.
"""

from typing import NamedTuple

import numpy as np

from .faces import Faces, spanned
from .smoothing import Smoother
from .solid import Solid
from .surface import FreeSurface
from .vectors import unit

_RADII = (1000.0, 100.0)  # in smoothing lengths: from flat to fully a notch
_ROUNDNESS = (0.8, 0.4)  # the lesser concave curvature over the greater: from a pit to fully a groove


class Roots(NamedTuple):
    directions: np.ndarray
    """(nodes, 3) unit vectors of either sense, and zero where there is no root."""
    shares: np.ndarray
    """(nodes,) 1 at and near a root, falling smoothly to 0 on flat, convex and spherical surface."""


def roots_of(solid: Solid, surface: FreeSurface, length: float) -> Roots:
    """The roots as they appear at the scale of `length`. Those of a flat model all run along z."""
    if solid.formulation or not surface.on_surface.any():
        return Roots(np.outer(surface.on_surface, [0.0, 0.0, 1.0]), surface.on_surface.astype(float))
    smooth = Smoother(solid.points, surface, length)
    curvatures, axes = np.linalg.eigh(smooth(_bending(solid.points, surface, smooth.corners)))
    concave = axes * np.maximum(curvatures, 0)[:, None] @ axes.transpose(0, 2, 1)
    nodes, tensors = _at_all_nodes(surface, smooth.corners, smooth(concave * smooth.areas[:, None, None]))

    curved = np.linalg.norm(tensors, axis=(1, 2)) * length > 1 / _RADII[0]
    curvatures, axes = np.linalg.eigh(tensors[curved] * length)
    greatest = np.maximum(curvatures[:, 2], 1 / _RADII[0])
    shares = _ramp(-np.log(greatest), *np.log(_RADII)) * _ramp(curvatures[:, 1] / greatest, *_ROUNDNESS)
    roots = Roots(np.zeros_like(solid.points), np.zeros(len(solid.points)))
    rooted = shares > 1e-9
    nodes = nodes[curved][rooted]
    roots.directions[nodes], roots.shares[nodes] = axes[rooted, :, 2], shares[rooted]
    return roots


def _ramp(values: np.ndarray, none: float, full: float) -> np.ndarray:
    share = np.clip((values - none) / (full - none), 0, 1)
    return share**2 * (3 - 2 * share)


def _bending(points: np.ndarray, surface: FreeSurface, corners: np.ndarray) -> np.ndarray:
    """(corners, 3, 3) the integral of the curvature round each corner: within faces and between them."""
    total, creases = np.zeros((len(corners), 3, 3)), surface.creases
    edges = points[creases.nodes[:, 1]] - points[creases.nodes[:, 0]]
    between = (creases.shares * creases.angles)[:, None, None] * edges[:, :, None] * unit(edges)[:, None]
    within = [(faces.corners, _bending_within(points, faces)) for faces in surface.faces]
    for nodes, amounts in [(creases.nodes[:, :2], between), *within]:
        np.add.at(total, np.searchsorted(corners, nodes), amounts[:, None] / nodes.shape[1])
    return total


def _bending_within(points: np.ndarray, faces: Faces) -> np.ndarray:
    shape = faces.element
    if not shape.parent:  # flat facets bend only where they meet
        return np.zeros((len(faces.nodes), 3, 3))
    tangents = faces.tangents(points, shape.centre)
    # Central differences are exact, as no power is above 2.
    by_r, by_s = (
        faces.tangents(points, shape.centre + step) - faces.tangents(points, shape.centre - step)
        for step in np.eye(3)[:2] / 2
    )
    inward = spanned(tangents)
    form = -np.einsum("fabx,fx->fab", np.stack([by_r, by_s], axis=1), inward)
    form *= (0.5 if len(shape.corners) == 3 else 1) / (inward**2).sum(axis=1)[:, None, None]
    turned = tangents[:, ::-1] * np.array([[1], [-1]])
    return turned.transpose(0, 2, 1) @ form @ turned


def _at_all_nodes(
    surface: FreeSurface, corners: np.ndarray, field: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The surface's nodes, and the field interpolated there."""
    nodes = np.flatnonzero(surface.on_surface)
    values = np.empty((len(nodes), 3, 3))
    for faces in surface.faces:
        rows = np.searchsorted(corners, faces.corners)
        for place, span in enumerate(faces.element.spans):
            values[np.searchsorted(nodes, faces.nodes[:, place])] = field[rows[:, span]].mean(axis=1)
    return nodes, values
