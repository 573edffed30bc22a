"""One criterion on one block of nodes: the utilization, with any part held."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..material import Material
from ..model import Block
from ..options import CriterionOptions
from ..result import PLANE_QUANTITIES, Flag
from .criterion import Criterion
from .measures.calling import shared
from .measures.invariants import invariants
from .multiplier import searched_utilization

MAY_BE_TOO_LOW = np.uint16(
    Flag.SEARCH_UNSETTLED | Flag.PLANE_ILL_DEFINED | Flag.PLANE_MISSES_AMPLITUDE | Flag.STRESS_RATIO_CAPPED
)
_ROUNDING = 1e-11


@dataclass(frozen=True)
class AppliedCriterion:
    """A criterion with a material's constants and a run's options."""

    criterion: Criterion
    options: CriterionOptions

    @classmethod
    def for_material(cls, kind: type[Criterion], material: Material, options: CriterionOptions) -> Self:
        amplitude = kind.amplitude and (options.amplitude or kind.amplitude)
        return cls(kind.for_material(material), replace(options.only(CriterionOptions), amplitude=amplitude))

    @property
    def settings(self) -> dict[str, Any]:
        options = self.options
        common = {"amplitude": options.amplitude, "tolerance": options.tolerance, "hold": options.hold}
        return common | self.criterion.settings(options)

    def measured(self, block: Block) -> Any:
        """Once for each block, however many assessments ask."""
        histories = block.histories
        return shared(
            histories,
            ("measured", self.criterion.name),
            lambda: self.criterion.measure(histories, self.options),
        )

    def arrays(self, block: Block) -> dict[str, np.ndarray]:
        """The utilization, the index, the flags, and the plane with its stresses if there is one."""
        return dict(
            shared(
                block.histories,
                ("arrays", self.criterion.name, self.options.hold),
                lambda: self._arrays(block),
            )
        )

    def held(self, block: Block) -> np.ndarray:
        """(nodes, 6) the stress that the safety factor does not multiply."""
        if self.options.hold == "mean":
            return invariants(block.histories).mean_stress
        if self.options.hold is None or block.static is None:
            return np.zeros((len(block.histories), 6))
        return block.static

    def _arrays(self, block: Block) -> dict[str, np.ndarray]:
        criterion, measured = self.criterion, self.measured(block)
        plane = {name: getattr(measured, name) for name in PLANE_QUANTITIES if hasattr(measured, name)}
        index, flags = criterion.index(measured), criterion.flags(measured).copy()
        if self.options.hold or not criterion.has_utilization:
            utilization = self._searched(block, index, flags)
        else:
            utilization = criterion.utilization(measured) + 0.0  # the sum turns -0 into 0
        return {"utilization": utilization, "index": index, **plane, "flags": flags}

    def _searched(self, block: Block, index: np.ndarray, flags: np.ndarray) -> np.ndarray:
        """The utilization. The flags that a node has at its limit are added to `flags`."""
        histories, held = block.histories, self.held(block)
        latest = flags.copy()

        def index_at(nodes: np.ndarray, factor: np.ndarray) -> np.ndarray:
            scaled = histories[nodes].transformed(factor, (1 - factor)[:, None] * held[nodes])
            criterion = self.criterion.at_nodes(nodes)
            measured = criterion.measure(scaled, self.options)
            latest[nodes] = criterion.flags(measured)
            return criterion.index(measured)

        # What varies must not vanish in the rounding of what is held, for it chooses the plane.
        varying = invariants(histories).radius if self.options.hold else np.zeros(len(index))
        smallest = _ROUNDING * np.abs(held).max(axis=1) / np.where(varying > 0, varying, np.inf)
        utilization = searched_utilization(index_at, index, np.minimum(smallest, 0.01))
        was_searched = (utilization > 0) & (utilization < np.inf) & (np.abs(index - 1) > 1e-4)
        flags[was_searched] |= latest[was_searched] & MAY_BE_TOO_LOW
        return utilization
