"""The expected number of defects that are above their allowable size, as an integral over the elements.

Most of it comes from a layer beneath the surface that is far thinner than an element, and within
which the integrand falls exponentially. No Gauss rule would see that, so each element gets seeded
Sobol points, as many as its share of the integral may need.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import factorial
from typing import NamedTuple

import numpy as np
from scipy.stats import qmc

from ..material.gumbel import Gumbel, log_density
from ..mesh.blocks import in_blocks
from ..mesh.element import Element
from .body import Casting
from .size_law import SIZE_PER_DEPTH, SizeLaw

TOLERANCE = 0.01
"""Of the estimated error, as a share of the integral."""

_BUDGETS = (1 << 18, 1 << 21)
_FEWEST, _MOST_AT_ONCE, _TASK_POINTS = 16, 4096, 1 << 15
_NEGLIGIBLE = 1e-10
_FADED = 30  # scales of a Gumbel law, over which its density falls to nothing


class Hazard(NamedTuple):
    defects: np.ndarray
    """(nodes,) the expected number round each node."""
    volumes: np.ndarray
    """(nodes,) the mm³ that those lie in."""
    error: float
    """An estimate, for the sum of `defects`."""


class _Task(NamedTuple):
    element: Element
    cells: np.ndarray
    points: int
    repeats: int
    """Of tasks on these cells."""
    seed: int


@dataclass(frozen=True, eq=False)
class WeakestLink:
    body: Casting
    law: SizeLaw
    populations: Sequence[Gumbel]
    needed: np.ndarray
    """At the solid's points, the scale that the limits need. NaN leaves out the cells round a point."""

    def hazard(self) -> Hazard:
        solid = self.body.solid
        cells = {
            kind: block[~np.isnan(self.needed[block]).any(axis=1)] for kind, block in solid.cells.items()
        }
        shares = self._shares(cells)
        for budget in _BUDGETS:
            found = self._integral(list(_tasks(cells, shares, budget)))
            if found.error <= TOLERANCE / 4 * found.defects.sum():
                break
        return found

    def _shares(self, cells: dict[Element, np.ndarray]) -> dict[Element, np.ndarray]:
        """Of the integral, as if each cell were all like its worst node. 0 where that is negligible."""
        points, threads = self.body.solid.points, self.body.threads
        needed = np.nan_to_num(self.needed)
        density = np.concatenate(
            in_blocks(lambda b: self._density(points[b], needed[b]), len(points), 4096, threads)
        )
        bounds = {
            kind: density[block].max(axis=1) * self._places(kind, block, kind.centre[None])[1][:, 0]
            for kind, block in cells.items()
        }
        total, count = sum(map(np.sum, bounds.values())), sum(map(len, bounds.values()))
        return {
            kind: bound * (bound * count > _NEGLIGIBLE * total) / (total or 1)
            for kind, bound in bounds.items()
        }

    def _integral(self, tasks: list[_Task]) -> Hazard:
        count = self.body.solid.node_count
        defects, volumes, variance = np.zeros(count), np.zeros(count), 0.0
        sampled = in_blocks(lambda b: list(map(self._sample, tasks[b])), len(tasks), 1, self.body.threads)
        for task, found in zip(tasks, (each for lot in sampled for each in lot), strict=True):
            np.add.at(defects, task.cells % count, found.defects)
            np.add.at(volumes, task.cells % count, found.volumes)
            variance += found.error**2
        return Hazard(defects, volumes, variance**0.5)

    def _sample(self, task: _Task) -> Hazard:
        """By cell and node of the cell."""
        reference = _reference_points(task)
        places, volumes = self._places(task.element, task.cells, reference)
        volumes /= task.points * task.repeats
        shape = task.element.shape(reference)
        needed = np.maximum(self.needed[task.cells] @ shape.T, 0)
        defects = volumes * self._density(places.reshape(-1, 3), needed.ravel()).reshape(volumes.shape)
        nearness = shape**2 / (shape**2).sum(axis=1, keepdims=True)  # shape functions themselves go negative
        first, second = np.split(defects, 2, axis=1)
        return Hazard(defects @ nearness, volumes @ nearness, abs(first.sum() - second.sum()))

    def _places(
        self, element: Element, cells: np.ndarray, reference: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """(cells, points, 3) positions, and the volume that the cell would have if it were all like each."""
        solid = self.body.solid
        nodes = solid.points[cells]
        places = element.shape(reference) @ nodes
        r, s, t = (slopes @ (nodes - nodes[:, :1]) for slopes in np.moveaxis(element.slopes(reference), 1, 0))
        volumes = np.abs(np.einsum("cpx,cpx->cp", r, np.cross(s, t))) / factorial(element.simplex_axes)
        if solid.formulation:
            volumes *= 2 * np.pi * np.abs(places[..., 0]) / solid.bounds[1, 2]
        return places, volumes

    @cached_property
    def _rare(self) -> float:
        """The size beyond which defects are too few to count beside those of the worst spot, however deep."""
        worst = self.law.allowable(np.nanmax(self.needed, initial=0), np.inf)
        return float(worst + _FADED * max(each.scale for each in self.populations))

    def _density(self, points: np.ndarray, needed: np.ndarray) -> np.ndarray:
        """Of fatal defects, in 1 mm³."""
        shallow, deep = self.law.allowable(needed), self.law.allowable(needed, np.inf)
        reaches = np.where(shallow < self._rare, np.minimum(deep, self._rare), 0) / SIZE_PER_DEPTH
        size = self.law.allowable(needed, self.body.depths(points, reaches))
        return np.sum([np.exp(np.minimum(log_density(each, size), 100)) for each in self.populations], axis=0)


def _tasks(
    cells: dict[Element, np.ndarray], shares: dict[Element, np.ndarray], budget: int
) -> Iterator[_Task]:
    seed = 0
    for kind, block in cells.items():
        wanted = np.clip(budget * shares[kind], _FEWEST, budget // 4)
        counts = 2 ** np.ceil(np.log2(wanted)).astype(int) * (shares[kind] > 0)
        for count in np.unique(counts[counts > 0]).tolist():
            chosen, points = block[counts == count], min(count, _MOST_AT_ONCE)
            at_once, repeats = _TASK_POINTS // points, count // points
            for start in list(range(0, len(chosen), at_once)) * repeats:
                seed += 1
                yield _Task(kind, chosen[start : start + at_once], points, repeats, seed)


def _reference_points(task: _Task) -> np.ndarray:
    """(points, 3) spread evenly. The gaps between sorted coordinates fill a simplex."""
    points, axes = qmc.Sobol(3, seed=task.seed).random(task.points), task.element.simplex_axes
    points[:, :axes] = np.diff(np.sort(points[:, :axes], axis=1), axis=1, prepend=0)
    return points
