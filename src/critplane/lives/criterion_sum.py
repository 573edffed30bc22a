"""A criterion as a damage method: each counted cycle gets the life that the criterion would give it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from critplane_kernels.counting.criterion_life import CELLS, DECADES, CriterionLife, criterion_damage

from ..criteria.criterion import Criterion
from ..criteria.strengths import Strengths
from ..errors import InputError
from ..material import Material
from ..options import DamageOptions
from .envelope_bound import EnvelopeBound
from .miner import MinerSum
from .plane_damage import PlaneDamage
from .stress_life import require_derived_constants

_LIVES = 10 ** (np.arange(DECADES * CELLS + 1) / CELLS)
_ROUNDING = 1 + 1e-6  # of the kernel's float32, so that a cycle at the knee does damage in every frame


def by_criterion(
    kind: type[Criterion],
    material: Material,
    options: DamageOptions,
    weights_of: Callable[[Any], list[np.ndarray]],
    *,
    is_quadratic: bool,
    ratio: float,
) -> PlaneDamage:
    """`weights_of` a criterion are those on the shear and on the normal term of `CriterionLife`."""
    if options.mean_stress_rule:
        raise InputError(f"{kind.name} has its own mean-stress effect. Leave out mean_stress_rule.")
    require_derived_constants(material, kind.name, "count by another method")
    kind.for_material(material)  # refuses limits that give it no constants
    sums = {
        loading: MinerSum.of(material, loading, options.miner, "none") for loading in ("axial", "torsion")
    }
    slope = max(each.steepest_slope for each in sums.values())

    def model_of(sums: dict[str, MinerSum]) -> CriterionLife:
        curves = {loading: each.amplitude_at for loading, each in sums.items()}
        criterion = kind.from_strengths(Strengths(material, kind.name, _LIVES, kind.ratios, curves=curves))
        weights = np.column_stack(weights_of(criterion)) * (_ROUNDING if options.miner else 1)
        return CriterionLife(
            weights,
            np.maximum.accumulate(weights),
            is_quadratic,
            ratio,
            sums["axial"].curve.slope / (1 + is_quadratic),
        )

    guides = {loading: replace(each, curve=each.guide or each.curve) for loading, each in sums.items()}
    return PlaneDamage(
        name=kind.name,
        kernel=criterion_damage,
        model=model_of(sums),
        settings={"miner": sums["axial"].settings["miner"]},
        slope=slope,
        amplitude_at=sums["axial"].amplitude_at,
        ratio=ratio,
        twists=True,
        grid=8,  # a cycle's span jumps from plane to plane, which makes narrow peaks
        guide=model_of(guides) if any(each.guide for each in sums.values()) else None,
        gated_like=MinerSum.of_slope(min(each.curve.slope for each in sums.values())),
        charges_ripples=not is_quadratic,
        bound=EnvelopeBound,
        low_cycle_size=1.0,
        details=("shear amplitude", "normal amplitude", "normal max"),
    )
