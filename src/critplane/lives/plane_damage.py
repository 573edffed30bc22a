"""What a damage method is."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import Any, Self

import numpy as np

from critplane_kernels.counting.stress_life import StressLife, miner_damage

from ..loading.duty_cycle import DutyCycle
from .damage_bound import DamageBound
from .miner import MinerSum
from .plane_search import GRID
from .stress_life import LOW_CYCLE

LOOP_DETAILS = ("upper stress", "lower stress", "upper strain", "lower strain")
Yielding = Callable[[np.ndarray, np.ndarray], tuple[np.ndarray, np.ndarray]]
"""Gives what yielding leaves of the first principal and of the von Mises stress of an instant."""


@dataclass(frozen=True, kw_only=True)
class PlaneDamage:
    """A damage method, set up for one material."""

    name: str
    kernel: Any
    """It counts on given planes, as `miner_damage` does."""
    model: Any
    """The kernel's first argument."""
    settings: dict[str, Any]
    slope: float
    """Of life against stress, at its steepest."""
    amplitude_at: Callable[[np.ndarray], np.ndarray]
    """Its S-N curve: the fully reversed amplitude at given lives."""
    ratio: float = 1.0
    """As in `resolved`. It makes the signal that is counted."""
    twists: bool = False
    """Whether a direction in the plane is searched too."""
    grid: int = GRID
    """Divisions of a right angle, in the grid that the search starts from."""
    guide: Any = None
    """A model without the cut-off, if there is one: damage may lie on an island between grid planes."""
    gated_like: MinerSum | None = None
    """A Miner sum of the same signal, which tells the cycles that are too small to steer the search."""
    charges_ripples: bool = False
    """Whether the least cycle on a tensile stress does damage, so that no gate is sure to be harmless."""
    bound: Callable[[Any, np.ndarray | None, DutyCycle], Callable[..., np.ndarray]] | None = None
    """Makes, from the model and the loads, what gives an upper bound on each node's damage."""
    low_cycle_size: float = inf
    """The kernel's SIZE above which elastic stress does not hold."""
    details: tuple[str, ...] = ()
    """What else the kernel enters of each cycle."""
    masing: tuple[float, float] | None = None
    """E and n′, if those are the tips of Masing's loops."""
    strain: str | None = None
    yielding: Yielding | None = None
    out_of_proportion: Callable[[np.ndarray], np.ndarray] | None = None
    """Tells, from (nodes, instants, 6), which nodes get that flag. The order of the instants is lost."""
    is_continuum: bool = False
    """Whether its damage is other than Miner's sum."""

    @classmethod
    def by_miner(cls, name: str, summed: MinerSum, ratio: float = 1.0, twists: bool = False) -> Self:
        """In tension the signal is `ratio` times the stress, so the rule's strength must be too."""
        rule = summed.rule._replace(inverse_strength=summed.rule.inverse_strength / ratio)
        model, guide = StressLife(summed.curve, rule, ratio), summed.guide
        return cls(
            name=name,
            kernel=miner_damage,
            model=model,
            settings=summed.settings,
            slope=summed.steepest_slope,
            amplitude_at=summed.amplitude_at,
            ratio=ratio,
            twists=twists,
            guide=guide and model._replace(curve=guide),
            gated_like=replace(summed, rule=rule),
            bound=DamageBound.of,
            low_cycle_size=float(summed.amplitude_at(np.array(LOW_CYCLE))),
        )

    @property
    def is_plain_sum(self) -> bool:
        """Whether a cycle's damage follows from its two reversals alone."""
        return isinstance(self.model, StressLife)
