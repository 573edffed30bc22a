"""The support that a steep stress gradient gives, at the free surface and just beneath it."""

import numpy as np
from scipy import sparse

from ..errors import InputError, note
from ..loading.envelope import envelope
from ..material import Material
from ..material.factors import support_factor
from ..mesh.depth import nodes_above
from ..mesh.paths import path_weights
from ..mesh.solid import Solid
from ..model import AS_MATRIX, normal_stress_factors
from .averaged import AveragedStress
from .geometry import Geometry
from .loading import CHUNK_TENSORS, Loading
from .singular import SingularPlaces

_DEPTH = 0.01  # of an element: near enough to the surface for a derivative
_ROUNDS = 3
_FADING = 0.4  # beneath a notch, stress falls about as (1 + 2 G depth) to the power of -0.5


class SurfaceGradients:
    """The relative gradient of the greatest principal amplitude, along the inward normal."""

    def __init__(self, geometry: Geometry, loading: Loading, singular: SingularPlaces) -> None:
        if not (geometry.has_mesh and geometry.body.has_volume):
            raise InputError(
                "support needs a mesh of solid elements, or a flat model with its formulation, to find the "
                "stress gradient. Give one, or give your own factor as strength_factor."
            )
        self._body, self._threads, self._count = geometry.body, geometry.threads, len(geometry.labels)
        solid, surface = self._body.solid, self._body.surface
        is_singular = singular.beside(np.any(list(singular.by_cause.values()), axis=0))[geometry.node_of]
        has_normal = surface.inward[: self._count].any(axis=1)
        nodes = np.flatnonzero(has_normal & ~is_singular)
        self._is_singular, self.gradients = is_singular, np.zeros(self._count)
        """(sides,) in 1/mm, and 0 where there is no credit."""
        if len(nodes):
            self.gradients[nodes] = self._at(nodes, _DEPTH * _thickness_at_nodes(solid)[nodes], loading)
        note(
            f"Support: from the stress gradient at {len(nodes)} nodes of the free surface. "
            f"{np.count_nonzero(has_normal & is_singular)} at singular places get none."
        )

    def support(self, material: Material) -> np.ndarray:
        """(sides,) the factor. Beneath the surface it fades a little more slowly than the stress at a notch.

        If it ended at the surface, the first node beneath would be the worst, and the mesh would decide.
        """
        solid, surface, gradients = self._body.solid, self._body.surface, self.gradients
        at_surface, reaches = support_factor(material, gradients), np.zeros(len(solid.points))
        np.divide(
            at_surface ** (1 / _FADING) - 1, 2 * gradients, out=reaches[: self._count], where=gradients > 0
        )
        above = nodes_above(solid, surface, reaches, self._threads)[: self._count]
        depths = np.abs(
            ((solid.points[: self._count] - solid.points[above]) * surface.inward[above]).sum(axis=1)
        )
        factors = np.maximum(at_surface[above] * (1 + 2 * gradients[above] * depths) ** -_FADING, 1)
        return np.where(self._is_singular, 1.0, factors)

    def _at(self, nodes: np.ndarray, depths: np.ndarray, loading: Loading) -> np.ndarray:
        solid, surface, count = self._body.solid, self._body.surface, self._count
        found = path_weights(
            solid, nodes, surface.inward[nodes], depths, mean=False, slacks=surface.slack[nodes],
            threads=self._threads,
        ).tocoo()  # fmt: skip
        weights = sparse.csr_array((found.data, (nodes[found.row], found.col % count)), shape=(count, count))
        beneath = AveragedStress(loading.stress, weights, None, np.empty(0, bool))
        loads = None if loading.loads is None else envelope(loading.loads, 1e-2)
        at_once = max(1, CHUNK_TENSORS // (loading.steps if loads is None else len(loads)))
        shares = np.ones(len(nodes))
        for start in range(0, len(nodes), at_once):
            part = slice(start, start + at_once)
            shares[part] = _amplitude_shares(loading.stress[nodes[part]], beneath[nodes[part]], loads)
        stays_inside = np.diff(weights.indptr)[nodes] > 0
        return np.where(stays_inside, np.maximum(1 - shares, 0) / depths, 0)


def _thickness_at_nodes(solid: Solid) -> np.ndarray:
    """That of the thickest element at each, since a collapsed one has none."""
    thickness = np.zeros(len(solid.points))
    np.maximum.at(thickness, solid.mesh.nodes, solid.mesh.thickness.repeat(np.diff(solid.mesh.starts)))
    return thickness


def _amplitude_shares(surface: np.ndarray, beneath: np.ndarray, loads: np.ndarray | None) -> np.ndarray:
    """The greatest principal range beneath, over that at the surface. 1 where there is none."""
    is_valid = np.isfinite(beneath).all(axis=(1, 2))
    surface, beneath = (np.where(is_valid[:, None, None], each, 0.0) for each in (surface, beneath))
    history, nodes = surface if loads is None else loads @ surface, np.arange(len(surface))

    def principal_range(
        stress: np.ndarray, one: np.ndarray, other: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        if loads is None:
            change = stress[nodes, one] - stress[nodes, other]
        else:
            change = np.einsum("nc,ncs->ns", loads[one] - loads[other], stress)
        values, axes = np.linalg.eigh(change[:, AS_MATRIX])
        return np.abs(values).max(axis=1), axes[nodes, :, np.abs(values).argmax(axis=1)]

    def farthest_from(stress: np.ndarray) -> np.ndarray:
        return ((history - stress[:, None]) ** 2 @ [1.0, 1, 1, 2, 2, 2]).argmax(axis=1)

    # Two instants give a principal direction, and its extremes give two better instants.
    one = farthest_from(history.mean(axis=1))
    other = farthest_from(history[nodes, one])
    for _ in range(_ROUNDS):
        across = history @ normal_stress_factors(principal_range(surface, one, other)[1])[:, :, None]
        one, other = across[..., 0].argmax(axis=1), across[..., 0].argmin(axis=1)
    greatest = principal_range(surface, one, other)[0]
    return np.divide(
        principal_range(beneath, one, other)[0], greatest, out=np.ones(len(nodes)), where=greatest > 0
    )
