"""The support that a steep stress gradient gives, at the free surface and just beneath it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import InputError, note
from ..loading.duty_cycle import DutyCycle
from ..loading.envelope import envelope
from ..material import Material
from ..material.factors import support_factor
from ..mesh.depth import nodes_above
from ..mesh.paths import path_weights
from ..mesh.solid import Solid
from ..model import AS_MATRIX, TWICE_SHEAR, normal_stress_factors
from .averaged import AveragedStress
from .geometry import Geometry
from .loading import CHUNK_TENSORS, Loading
from .singular import SingularPlaces

_DEPTH = 0.01  # of an element: near enough to the surface for a derivative
_ROUNDS = 3
_FADING = 0.4  # beneath a notch, stress falls about as (1 + 2 G depth) to the power of -0.5
_LEFT = 0.25  # of a cycle's range: at that depth, one that falls more slowly has become the greatest
_SLOPE = 5  # or a card's, if steeper: on a steep S-N curve, small and frequent cycles count most


class _Stretch(NamedTuple):
    """Of the history, in which to look for cycles."""

    loads: np.ndarray | None
    weight: float
    """On a range: how much more harm its cycles may do by their number."""


class SurfaceGradients:
    """The relative gradient of the greatest principal amplitude, along the inward normal.

    A lesser cycle with a flatter gradient must be borne too, so some of those limit the credit.
    """

    def __init__(
        self,
        geometry: Geometry,
        loading: Loading,
        singular: SingularPlaces,
        counted: DutyCycle | None,
        materials: list[Material],
    ) -> None:
        """`counted` is the history, if each of its cycles does damage."""
        if not (geometry.has_mesh and geometry.body.has_volume):
            raise InputError(
                "support needs a mesh of solid elements, or a flat model with its formulation, to find the "
                "stress gradient. Give one, or give your own factor as strength_factor."
            )
        self._body, self._threads, self._count = geometry.body, geometry.threads, len(geometry.labels)
        self._is_singular = singular.beside(np.any(list(singular.by_cause.values()), axis=0))[
            geometry.node_of
        ]
        has_normal = self._body.surface.inward[: self._count].any(axis=1)
        self._nodes = np.flatnonzero(has_normal & ~self._is_singular)
        self._gradients, self._shares = self._cycles(loading, _stretches(loading, counted, materials))
        """(nodes, cycles) in 1/mm, and each cycle's harm as a share of the first's, which is the greatest."""
        note(
            f"Support: from the stress gradient at {len(self._nodes)} nodes of the free surface. "
            f"{np.count_nonzero(has_normal & self._is_singular)} at singular places get none."
        )

    def support(self, material: Material) -> np.ndarray:
        """(sides,) the factor. Beneath the surface it fades a little more slowly than the stress at a notch.

        If it ended at the surface, the first node beneath would be the worst, and the mesh would decide.
        """
        solid, surface = self._body.solid, self._body.surface
        at_surface, gradients, reaches = (
            np.ones(self._count),
            np.zeros(self._count),
            np.zeros(len(solid.points)),
        )
        gradients[self._nodes] = self._gradients[:, 0]
        with np.errstate(divide="ignore"):
            at_surface[self._nodes] = (support_factor(material, self._gradients) / self._shares).min(axis=1)
        np.divide(
            at_surface ** (1 / _FADING) - 1, 2 * gradients, out=reaches[: self._count], where=gradients > 0
        )
        above = nodes_above(solid, surface, reaches, self._threads)[: self._count]
        depths = np.abs(
            ((solid.points[: self._count] - solid.points[above]) * surface.inward[above]).sum(axis=1)
        )
        factors = np.maximum(at_surface[above] * (1 + 2 * gradients[above] * depths) ** -_FADING, 1)
        return np.where(self._is_singular, 1.0, factors)

    def _cycles(self, loading: Loading, stretches: list[_Stretch]) -> tuple[np.ndarray, np.ndarray]:
        solid, surface, count, nodes = self._body.solid, self._body.surface, self._count, self._nodes
        ranges, losses = np.zeros((2, len(nodes), len(stretches), 2))
        if not len(nodes):
            return np.zeros((0, 1)), np.ones((0, 1))
        depths = _DEPTH * _thickness_at_nodes(solid)[nodes]
        found = path_weights(
            solid, nodes, surface.inward[nodes], depths, mean=False, slacks=surface.slack[nodes],
            threads=self._threads,
        ).tocoo()  # fmt: skip
        weights = sparse.csr_array((found.data, (nodes[found.row], found.col % count)), shape=(count, count))
        beneath = AveragedStress(loading.stress, weights, None, np.empty(0, bool))
        steps = max(loading.steps if each.loads is None else len(each.loads) for each in stretches)
        at_once = max(1, CHUNK_TENSORS // steps)
        for start in range(0, len(nodes), at_once):
            part = slice(start, start + at_once)
            above, below = np.array(loading.stress[nodes[part]], float), beneath[nodes[part]]
            is_invalid = ~np.isfinite(below).all(axis=(1, 2))
            above[is_invalid] = below[is_invalid] = 0
            for column, stretch in enumerate(stretches):
                ranges[part, column], losses[part, column] = _greatest_and_flatter(above, below, stretch)
        stays_inside = np.diff(weights.indptr)[nodes] > 0
        greatest = ranges[:, :1, :1].copy()
        ranges *= np.array([each.weight for each in stretches])[:, None]
        shares = np.minimum(np.divide(ranges, greatest, out=np.ones_like(ranges), where=greatest > 0), 1)
        return losses.reshape(len(nodes), -1) * (stays_inside / depths)[:, None], shares.reshape(
            len(nodes), -1
        )


def _stretches(loading: Loading, counted: DutyCycle | None, materials: list[Material]) -> list[_Stretch]:
    """The whole history, and then each of several events."""
    if counted is None:
        return [_Stretch(None if loading.loads is None else envelope(loading.loads, 1e-2), 1)]
    most_cycles = counted.repeats * np.maximum(np.diff(counted.bounds) / 2, 1)
    curves = [curve for card in materials for curve in (card.axial_curve, card.torsion_curve) if curve]
    slope = min([_SLOPE, *(-1 / curve.exponent for curve in curves)])
    weights = (most_cycles / counted.repeats.min()) ** (1 / slope)
    if counted.loads is None:
        return [_Stretch(None, weights[0])]
    tables = [envelope(table, 1e-2) for table in np.split(counted.loads, counted.bounds[1:-1])]
    events = list(map(_Stretch, tables, weights))
    return events if len(events) == 1 else [_Stretch(envelope(np.vstack(tables), 1e-2), 1), *events]


def _thickness_at_nodes(solid: Solid) -> np.ndarray:
    """That of the thickest element at each, since a collapsed one has none."""
    thickness = np.zeros(len(solid.points))
    np.maximum.at(thickness, solid.mesh.nodes, solid.mesh.thickness.repeat(np.diff(solid.mesh.starts)))
    return thickness


def _greatest_and_flatter(
    surface: np.ndarray, beneath: np.ndarray, stretch: _Stretch
) -> tuple[np.ndarray, np.ndarray]:
    """(nodes, 2) twice: the principal range of two cycles, and the share of it that is lost beneath."""
    ranges, losses, stress = np.zeros((len(surface), 2)), np.zeros((len(surface), 2)), surface
    loads, fallen = stretch.loads, 1 - _LEFT / stretch.weight
    for cycle in range(2):
        instants = _farthest_instants(stress, loads)
        ranges[:, cycle] = _principal_range(surface, loads, instants)[0]
        lost = np.maximum(ranges[:, cycle] - _principal_range(beneath, loads, instants)[0], 0)
        np.divide(lost, ranges[:, cycle], out=losses[:, cycle], where=lost > 0)
        onwards = np.divide(fallen, losses[:, 0], out=np.zeros(len(surface)), where=losses[:, 0] > 0)
        stress = surface + onwards[:, None, None] * (beneath - surface)
    return ranges, losses


def _principal_range(
    stress: np.ndarray, loads: np.ndarray | None, instants: tuple[np.ndarray, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """Between two instants at each node, and its direction."""
    nodes, (one, other) = np.arange(len(stress)), instants
    if loads is None:
        change = stress[nodes, one] - stress[nodes, other]
    else:
        change = np.einsum("nc,ncs->ns", loads[one] - loads[other], stress)
    values, axes = np.linalg.eigh(change[:, AS_MATRIX])
    return np.abs(values).max(axis=1), axes[nodes, :, np.abs(values).argmax(axis=1)]


def _farthest_instants(stress: np.ndarray, loads: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
    """Those of the greatest principal range."""
    nodes, rows = np.arange(len(stress)), None if loads is None else loads - loads.mean(axis=0)
    history = stress - stress.mean(axis=1, keepdims=True) if rows is None else rows @ stress
    squares = history**2 @ TWICE_SHEAR
    # Two instants give a principal direction, and its extremes give two better instants.
    one = squares.argmax(axis=1)
    along = (history @ (history[nodes, one] * TWICE_SHEAR)[:, :, None])[..., 0]
    instants = one, (squares - 2 * along).argmax(axis=1)
    for _ in range(_ROUNDS):
        across = history @ normal_stress_factors(_principal_range(stress, loads, instants)[1])[:, :, None]
        instants = across[..., 0].argmax(axis=1), across[..., 0].argmin(axis=1)
    return instants
