"""One criterion on one block of nodes: utilization, with any part held, and life."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..criteria.criterion import Criterion
from ..criteria.measures.invariants import invariants
from ..criteria.multiplier import searched_utilization
from ..options import CriterionOptions
from ..life.stress_life import StressLife
from ..material import Material
from ..model import Histories
from ..result import PLANE_QUANTITIES, Flag

Arrays = dict[str, np.ndarray]
_DOUBTS = np.uint16(
    Flag.SEARCH_UNSETTLED | Flag.PLANE_ILL_DEFINED | Flag.PLANE_MISSES_AMPLITUDE | Flag.STRESS_RATIO_CAPPED
)


class Block(NamedTuple):
    histories: Histories
    static: np.ndarray | None
    """(nodes, 6) the static case, which the histories include."""
    scale: np.ndarray | None = None
    """(nodes,) the factor on the fatigue limits that a field of defects or hardness gives."""


@dataclass(frozen=True)
class Evaluation:
    criterion: Criterion
    options: CriterionOptions
    life: StressLife | None

    @classmethod
    def of(cls, kind: type[Criterion], material: Material, options: CriterionOptions) -> Self:
        criterion = kind.for_material(material)
        options = replace(options, amplitude=kind.amplitude and (options.amplitude or kind.amplitude))
        return cls(criterion, options, StressLife(criterion, material) if options.wants_life else None)

    @property
    def settings(self) -> dict[str, Any]:
        options = self.options
        common = {"amplitude": options.amplitude, "tolerance": float(options.tolerance), "hold": options.hold}
        stated = {"cycles": float(options.cycles)} if options.cycles else {}
        return {**common, **stated, **self.criterion.settings(options)}

    @property
    def negligible_share(self) -> float:
        """Of the alternating stress: how far from the rest a row of a load table may lie and be left out."""
        share = self.options.tolerance / 10
        return min(share, self.options.tolerance**2) if self.criterion.follows_peak else share

    def __call__(self, block: Block) -> Arrays:
        return self.verdict(block, self.criterion.measure(block.histories, self.options))

    def verdict(self, block: Block, measured: Any) -> Arrays:
        criterion, histories = self.criterion, block.histories
        arrays = {name: getattr(measured, name) for name in PLANE_QUANTITIES if hasattr(measured, name)}
        index, flags = criterion.index(measured), criterion.flags(measured).copy()
        if self.options.hold or not criterion.has_utilization:
            utilization = self._searched(block, index, flags)
        else:
            utilization = criterion.utilization(measured) + 0.0  # the sum turns -0 into 0
        if self.life:
            arrays["cycles_to_failure"], life_flags = self.life.cycles(histories, measured, self.options)
            flags |= life_flags
            if self.options.cycles:
                arrays["damage"] = self.options.cycles / arrays["cycles_to_failure"]
        return {"utilization": utilization, "index": index, **arrays, "flags": flags}

    def held(self, block: Block) -> np.ndarray:
        """(nodes, 6) the stress that the safety factor does not multiply."""
        if self.options.hold == "mean":
            return invariants(block.histories).mean_stress
        if self.options.hold is None or block.static is None:
            return np.zeros((len(block.histories), 6))
        return block.static

    def _searched(self, block: Block, index: np.ndarray, flags: np.ndarray) -> np.ndarray:
        """The utilization. Doubts about a node at its limit are added to `flags`."""
        histories, held = block.histories, self.held(block)
        latest = flags.copy()

        def index_at(nodes: np.ndarray, factor: np.ndarray) -> np.ndarray:
            scaled = histories[nodes].transformed(factor, (1 - factor)[:, None] * held[nodes])
            criterion = self.criterion.at_nodes(nodes)
            measured = criterion.measure(scaled, self.options)
            latest[nodes] = criterion.flags(measured)
            return criterion.index(measured)

        utilization = searched_utilization(index_at, index)
        flags |= latest * ((utilization > 0) & (utilization < np.inf) & (np.abs(index - 1) > 1e-4)) & _DOUBTS
        return utilization
