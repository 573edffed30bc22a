"""Counted damage on a block of nodes: in full, or as an upper bound that screens out the harmless ones."""

from dataclasses import dataclass, replace

import numpy as np

from ..lives.damage_counter import DamageCounter
from ..lives.stress_life import LOW_CYCLE
from ..model import Block
from ..result import DAMAGE_EXPONENT, Flag
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Evaluation, Sweep

_SCOUTS = 64  # the nodes of greatest bound, whose damage shows how great the greatest is at least
_BOUND_IS_CHEAPER = 16
# Of the limit. The verdict looks at nodes down to a third of its stress, or to 0.7 once the part fails.
_CONCERNS_A_PASS, _CONCERNS_A_FAILURE = 3.0**-DAMAGE_EXPONENT, 0.7**DAMAGE_EXPONENT
_LOAD_FACTOR_OF_CONCERN = 3.0  # to a pass, even where the damage is 0, as it is below a knee


@dataclass
class CountedDamage(Evaluation):
    name: str
    counter: DamageCounter
    repeats: float

    def __post_init__(self) -> None:
        self.negligible_share, self.block_nodes = None, self.counter.block_nodes

    def __call__(self, block: Block) -> Arrays:
        return self._with_severity(self.counter(block, self.repeats))

    def _with_severity(self, arrays: Arrays) -> Arrays:
        return arrays | {"severity": (self.repeats * arrays["damage"]) ** (1 / DAMAGE_EXPONENT)}


@dataclass
class BoundedDamage(CountedDamage):
    load_factor: float = 1

    def __post_init__(self) -> None:
        self.negligible_share, self.block_nodes = None, _BOUND_IS_CHEAPER * self.counter.block_nodes

    def __call__(self, block: Block) -> Arrays:
        bound = self.counter.upper_bound(block, self.load_factor)
        return self._with_severity({"damage": bound, "flags": np.full(len(bound), Flag.SCREENED, np.uint16)})

    def count_where_needed(self, study: Study, region: MaterialRegion, arrays: Arrays, sweep: Sweep) -> None:
        """Replace the bounds in `arrays`, wherever they do not show that the damage is negligible."""
        in_full, bound = CountedDamage(self.name, self.counter, self.repeats), arrays["damage"].copy()

        def count(rows: np.ndarray) -> None:
            for key, values in sweep(replace(region, sides=region.sides[rows]), [in_full])[self.name].items():
                if key not in arrays:
                    arrays[key] = np.full((len(bound), *values.shape[1:]), np.nan)
                arrays[key][rows] = values

        judged = np.flatnonzero(~study.excluded[study.geometry.node_of[region.sides]])
        scouts = np.sort(judged[np.argsort(-bound[judged], kind="stable")[:_SCOUTS]])
        count(scouts)
        greatest = np.fmax.reduce(arrays["damage"][scouts], initial=0)
        limit = min(study.options.fail_above or 1, 1) / self.repeats
        concerns_verdict = limit * (_CONCERNS_A_FAILURE if greatest > limit else _CONCERNS_A_PASS)
        assert study.options.screen
        is_needed = ~(bound <= min(study.options.screen * greatest, concerns_verdict, 1 / LOW_CYCLE))
        if not greatest > limit:
            overloaded = replace(self, load_factor=_LOAD_FACTOR_OF_CONCERN)
            is_needed |= sweep(region, [overloaded])[self.name]["severity"] > 1
        count(np.setdiff1d(np.flatnonzero(is_needed), scouts))
