"""Smoothing a field of tensors along the free surface, over a length that the mesh has no part in.

    u - ℓ² ∇²u = f

by linear elements on the faces' corners. It follows the surface, so it crosses no gap and no wall.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg, splu

from .faces import spanned
from .surface import FreeSurface, planes_together

_TRIANGLES = {3: [[0, 1, 2]], 4: [[0, 1, 2], [0, 2, 3], [0, 1, 3], [1, 2, 3]]}  # both ways, to favour none
_UNITS = np.eye(9)[[0, 4, 8, 1, 5, 2]] + np.eye(9)[[0, 4, 8, 3, 7, 6]]
_BASIS = _UNITS / np.linalg.norm(_UNITS, axis=1, keepdims=True)  # of the symmetric tensors, orthonormal


class Smoother:
    """Serves one surface and one length."""

    def __init__(self, points: np.ndarray, surface: FreeSurface, length: float) -> None:
        cuts = [faces.nodes[:, _TRIANGLES[len(faces.element.corners)]] for faces in surface.faces]
        shares = np.concatenate([np.full(cut.size // 3, 1 if cut.shape[1] == 1 else 0.5) for cut in cuts])
        self.corners, triangles = np.unique(np.concatenate(cuts, axis=None), return_inverse=True)
        self.areas, stiffness = _laplacian(points[self.corners], triangles.reshape(-1, 3), shares)
        self._matrix = sparse.csc_array(sparse.diags_array(self.areas) + length**2 * stiffness)
        self._factors = splu(self._matrix, diag_pivot_thresh=0, options={"SymmetricMode": True})
        self._mirrored = _mirror_projections(surface, self.corners)

    def __call__(self, amounts: np.ndarray) -> np.ndarray:
        """(corners, 3, 3) u, from the integral of f over each corner's area."""
        loads = amounts.reshape(-1, 9) @ _BASIS.T
        field = self._solve_mirrored(loads) if self._mirrored else self._factors.solve(loads)
        return (field @ _BASIS).reshape(-1, 3, 3)

    def _solve_mirrored(self, loads: np.ndarray) -> np.ndarray:
        """On a symmetry plane the tensor is its own mirror image, as it would be in the whole model."""

        def held(field: np.ndarray) -> np.ndarray:
            field = np.array(field).reshape(-1, 6)
            for nodes, projection in self._mirrored:
                field[nodes] = field[nodes] @ projection
            return field

        shape = (loads.size, loads.size)
        matrix = LinearOperator(shape, lambda field: held(self._matrix @ held(field)).ravel(), dtype=float)
        unheld = LinearOperator(
            shape, lambda rest: held(self._factors.solve(held(rest))).ravel(), dtype=float
        )
        return held(cg(matrix, held(loads).ravel(), rtol=1e-9, M=unheld)[0])


def _laplacian(
    points: np.ndarray, triangles: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, sparse.csr_array]:
    """Each point's area, and the stiffness matrix."""
    opposite = points[triangles[:, [2, 0, 1]]] - points[triangles[:, [1, 2, 0]]]
    sliver = 1e-6 * (opposite**2).sum(axis=2).max(axis=1)  # three corners of a quadrilateral may be in line
    areas = np.maximum(np.linalg.norm(spanned(opposite), axis=1) / 2, sliver)
    entries = opposite @ opposite.transpose(0, 2, 1) * (shares / (4 * areas))[:, None, None]
    places = triangles.repeat(3, axis=1).ravel(), np.tile(triangles, 3).ravel()
    lumped = np.bincount(triangles.ravel(), (shares * areas / 3).repeat(3))
    return lumped, sparse.csr_array((entries.ravel(), places))


def _mirror_projections(surface: FreeSurface, corners: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The corners on each combination of planes, and the projection onto the tensors that they allow."""
    changes = [
        _BASIS @ np.kron(plane.mirror, plane.mirror) @ _BASIS.T - np.eye(6) for plane in surface.planes
    ]
    projections = []
    for together, nodes in planes_together(surface.on_planes[corners]):
        forbidden = np.array(changes)[together].reshape(-1, 6)
        projections.append((nodes, np.eye(6) - np.linalg.pinv(forbidden, rcond=1e-3) @ forbidden))
    return projections
