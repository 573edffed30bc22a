"""How the material has turned at each node, from the displacements."""

import numpy as np

from .extrapolation import ELEMENTS

_CELLS_AT_ONCE = 1 << 14
_INWARD = 0.01  # the tangents at the very apex of a pyramid or a collapsed brick span no volume


def deformation_gradients(points: np.ndarray, cells: dict[str, np.ndarray], moved: np.ndarray) -> np.ndarray:
    """(nodes, 3, 3) the gradient F of the positions `moved` by the positions `points`.

    It is the best fit to the tangents of all cells at the node. It is NaN at a node that has no cell, or
    a neighbour without a position.
    """
    mixed, unmoved = np.zeros((2, len(points), 3, 3))
    for kind in cells.keys() & ELEMENTS.keys():
        for start in range(0, len(cells[kind]), _CELLS_AT_ONCE):
            block = cells[kind][start : start + _CELLS_AT_ONCE]
            before, after = _tangents(kind, points[block]), _tangents(kind, moved[block])
            np.add.at(mixed, block, after.swapaxes(-1, -2) @ before)
            np.add.at(unmoved, block, before.swapaxes(-1, -2) @ before)
    is_spanned = np.linalg.det(unmoved) > 0
    gradients = np.full(mixed.shape, np.nan)
    gradients[is_spanned] = mixed[is_spanned] @ np.linalg.inv(unmoved[is_spanned])
    return gradients


def rotations(gradients: np.ndarray) -> np.ndarray:
    """R of the polar decomposition F = R U, and no rotation where F is not known."""
    is_known = np.isfinite(gradients).all(axis=(1, 2))
    left, _, right = np.linalg.svd(np.where(is_known[:, None, None], gradients, np.eye(3)))
    left[:, :, 2] *= np.linalg.det(left @ right)[:, None]  # a cell that is inside out would give a mirror
    return left @ right


def degrees_turned(rotation: np.ndarray) -> np.ndarray:
    return np.degrees(np.arccos(np.clip((np.trace(rotation, axis1=-2, axis2=-1) - 1) / 2, -1, 1)))


def strain_sizes(gradients: np.ndarray) -> tuple[float, float]:
    """The size of the strain by the theory of large rotations (Green's), and by the linear theory.

    Each theory takes the other's rigid rotation for a strain. So the solver used the one that gives less.
    """
    transposed = gradients.swapaxes(-1, -2)
    green, linear = (transposed @ gradients - np.eye(3)) / 2, (gradients + transposed) / 2 - np.eye(3)
    return float(np.linalg.norm(green)), float(np.linalg.norm(linear))


def _tangents(kind: str, positions: np.ndarray) -> np.ndarray:
    """(cells, nodes, 3, 3) at each node, as rows. A sheet's third is its normal, as long as the cell."""
    element = ELEMENTS[kind]
    places = element.nodes + _INWARD * (element.centre - element.nodes)
    tangents = element.slopes(places) @ positions[:, None]
    if not element.faces:
        normal = np.cross(tangents[:, :, 0], tangents[:, :, 1])
        area = np.linalg.norm(normal, axis=-1, keepdims=True)
        tangents[:, :, 2] = normal / np.sqrt(np.where(area > 0, area, 1))
    return tangents
