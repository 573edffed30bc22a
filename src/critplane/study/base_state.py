"""Perturbations as the instants of a history: each with the stress of the state that it starts from."""

from dataclasses import replace

import numpy as np

from ..formats.lazy import derived
from ..model import Model, StressArray

_NODES_TIMES_STEPS = 1 << 18
_ROUNDING = 1e-4  # of the greatest stress: two files of one state agree to their printed digits


def as_history(model: Model, static: Model | None = None) -> Model:
    """The model to assess if its steps are not unit load cases. Call it before `select_steps`.

    Without a `static` case, each perturbation gets its base state, if the file tells which that is.
    With one, nothing is added, and the perturbations are in doubt only if it is not their base state.
    """
    bases = model._base_steps
    is_static = {base: static is not None and _is_step(model, base, static) for base in set(bases.values())}
    added: dict[int, int] = {}
    caveats = []
    for caveat in model._caveats:
        steps = list(caveat.steps or range(model.stress.shape[1]))
        if static is None and caveat.kind == "perturbation":
            added |= {step: bases[step] for step in steps if step in bases}
            steps = [step for step in steps if step not in bases]
        elif static is not None and caveat.kind == "perturbation":
            steps = [step for step in steps if step not in bases or not is_static[bases[step]]]
        elif static is not None and caveat.kind == "unknown_base":
            steps = [step for step in steps if step in bases and not is_static[bases[step]]]
        if steps:
            caveats.append(
                caveat if len(steps) == model.stress.shape[1] else replace(caveat, steps=tuple(steps))
            )
    model = replace(model, _caveats=tuple(caveats))
    if not added:
        return model
    names = "; ".join(model.step_names[base] for base in sorted(set(added.values())))
    return replace(
        model,
        stress=_totals(model.stress, added),
        sides=model.sides and model.sides._replace(stress=_totals(model.sides.stress, added)),
        notes=(*model.notes, f"The stress of the state before them is added to the perturbations: {names}."),
        _base_steps={step: base for step, base in bases.items() if step not in added},
    )


def _totals(stress: StressArray, bases: dict[int, int]) -> StressArray:
    def add(values: np.ndarray) -> np.ndarray:
        totals = values.copy()
        totals[:, list(bases)] += values[:, list(bases.values())]
        return totals

    return derived(add, [stress])


def _is_step(model: Model, step: int, static: Model) -> bool:
    nodes, steps, _ = model.stress.shape
    size, peak, gap = _NODES_TIMES_STEPS // steps + 1, 0.0, 0.0
    for start in range(0, nodes, size):
        rows = slice(start, start + size)
        own, given = np.nan_to_num(model.stress[rows][:, step]), np.nan_to_num(static.stress[rows][:, 0])
        peak, gap = max(peak, np.abs(own).max()), max(gap, np.abs(own - given).max())
    return gap <= _ROUNDING * peak
