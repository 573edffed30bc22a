"""Choosing some of a model's steps."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..model import Caveat, Model, StressArray

Steps = str | int | Iterable[int | str]
_RANGE = re.compile(r"(\d+|last)(?:\s*(-)\s*(\d+|last)?)?", re.ASCII)


def parse_steps(selection: Steps, count: int) -> list[int]:
    """Zero-based indices from step numbers that count from 1, both ends of a range included.

    >>> parse_steps("1, 4-5, 8-last", 9)
    [0, 3, 4, 7, 8]
    """
    listed = isinstance(selection, Iterable) and not isinstance(selection, str)
    text = ",".join(map(str, selection)) if listed else str(selection)  # type: ignore[arg-type]
    indices: list[int] = []
    for part in text.lower().split(","):
        match = _RANGE.fullmatch(part.strip())
        if not match:
            raise InputError(
                f"steps: cannot read {part.strip()!r}. Write numbers and ranges, as in 1,4-8,12-last."
            )
        ends = match[1], (match[3] or "last") if match[2] else match[1]
        first, last = (count if end == "last" else int(end) for end in ends)
        if not 1 <= first <= last <= count:
            raise InputError(
                f"steps: {part.strip()} does not fit: the steps are numbered 1 to {count}, and a range must "
                "rise. `critplane info` lists them."
            )
        indices += range(first - 1, last)
    return indices


@dataclass(frozen=True)
class _Selected:
    stress: StressArray
    indices: list[int]

    @property
    def shape(self) -> tuple[int, ...]:
        return self.stress.shape[0], len(self.indices), 6

    @property
    def stored_steps(self) -> int:
        return self.stress.shape[1]

    def __getitem__(self, nodes: Any) -> np.ndarray:
        return np.asarray(self.stress[nodes])[:, self.indices]


def select_steps(model: Model, selection: Steps) -> Model:
    """The model with only those steps, in that order. Its stress then slices by node only.

    Perturbations lose their base steps, so call `as_history` first.
    """
    indices = parse_steps(selection, model.stress.shape[1])
    names = tuple(model.step_names[index] for index in indices) if model.step_names else ()
    sides = model.sides and model.sides._replace(stress=_Selected(model.sides.stress, indices))
    caveats = tuple(_renumbered(model._caveats, indices))
    stress = _Selected(model.stress, indices)
    return replace(model, stress=stress, sides=sides, step_names=names, _caveats=caveats, _base_steps={})


def _renumbered(caveats: Iterable[Caveat], indices: list[int]) -> Iterator[Caveat]:
    """Those that concern the chosen steps."""
    for caveat in caveats:
        concerned = set(caveat.steps)
        steps = tuple(place for place, index in enumerate(indices) if index in concerned)
        if steps or not caveat.steps:
            yield replace(caveat, steps=steps)
