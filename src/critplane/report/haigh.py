"""The Haigh diagram of a criterion, with one node on it."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..criteria.applied import AppliedCriterion
from ..criteria.explanation import Working
from ..material.mean_stress import stated_pulsating_limit
from ..model import AS_MATRIX, Block, Histories, normal_stress_factors
from .resolving import outermost

_RAYS = np.radians(np.linspace(3, 177, 59))


def haigh_diagram(working: Working, axes: Any) -> None:
    """The limit is the criterion's own, under plain tension. The node is at its greatest normal amplitude."""
    mean, amplitude = working.divisor * _main_stress(working.history)
    ray = np.arctan2(amplitude, mean)
    means, amplitudes = _limits(working, np.append(_RAYS, ray))
    axes.plot(means[:-1], amplitudes[:-1], "k", linewidth=1.3, label="limit in plain tension")
    if pulsating := stated_pulsating_limit(working.material):
        axes.plot(
            *[pulsating * working.limit_scale] * 2, "ks", fillstyle="none", label="the card's pulsating limit"
        )
    axes.plot(
        mean, amplitude, "o", color="#c8102e", markersize=9, zorder=5, label="this node, main direction"
    )
    points = [(mean, amplitude), (0, np.nan_to_num(amplitudes[len(_RAYS) // 2]))]
    # Where the other stresses count, a plain cycle of the same utilization lies elsewhere on the node's ray.
    equal = working.utilization * np.array([means[-1], amplitudes[-1]])
    if working.options.hold is None and np.hypot(*(equal - points[0])) > 0.02 * np.hypot(mean, amplitude):
        axes.plot(
            *equal, "o", color="#c8102e", fillstyle="none", markersize=9, label="with its other stresses"
        )
        points.append(tuple(np.nan_to_num(equal, posinf=0)))
    reach = 1.5 * np.abs(points).max() or 1.0
    axes.set(
        title="Haigh diagram",
        xlabel="mean, MPa",
        ylabel="amplitude, MPa",
        xlim=(-reach, reach),
        ylim=(0, reach),
    )


def _main_stress(history: np.ndarray) -> np.ndarray:
    """The mean and the amplitude of the normal stress, in the direction of its greatest range."""
    history = history[outermost(history)]
    first, second = np.triu_indices(len(history))
    changes = (history[first] - history[second])[:, AS_MATRIX]
    values, directions = np.linalg.eigh(changes[np.abs(np.linalg.eigvalsh(changes)).max(axis=1).argmax()])
    across = history @ normal_stress_factors(directions[:, np.abs(values).argmax()])
    return np.array([across.max() + across.min(), np.ptp(across)]) / 2


def _limits(working: Working, rays: np.ndarray) -> np.ndarray:
    """(2, rays) the mean and the amplitude at which each meets the limit. NaN where it does not."""
    size = working.material.axial_limit or np.abs(working.history).max() or 1.0
    points = size * np.array([np.cos(rays), np.sin(rays)])
    stress = np.zeros((len(rays), 2, 6))
    stress[:, :, 0] = points[0, :, None] + points[1, :, None] * [1, -1]
    criterion = working.criterion.at_nodes(np.zeros(len(rays), np.intp))
    applied = AppliedCriterion(criterion, replace(working.options, hold=None))
    utilization = applied.arrays(Block(Histories(stress, np.empty((0, 0)))))["utilization"]
    return working.divisor * points / np.where(utilization > 0, utilization, np.nan)
