"""What a job came to, in the few numbers that a batch or a script needs."""

from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

import numpy as np

from ..life.damage_result import DamageResult
from ..model import Model
from ..result import Flag, Result


class Status(IntEnum):
    """The values are exit statuses. Of those above 0, the lower is the graver."""

    DONE = 0
    CRASHED = 1
    BAD_INPUT = 2
    OVER_LIMIT = 3


@dataclass(frozen=True)
class Verdict:
    """Of one criterion or damage method. The names are keys of the JSON report."""

    quantity: str
    """Either "utilization" or "damage"."""
    greatest: float | None
    """None if no node has a result."""
    node: int | None
    instance: str | None
    nodes_with_result: int
    nodes_above_one: int
    flags: dict[str, int]
    passes: bool | None
    """None without a limit."""


@dataclass(frozen=True)
class JobReport:
    file: Path | None
    status: Status
    seconds: float
    error: str | None = None
    fail_above: float | None = None
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    outputs: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def verdict_of(model: Model, result: Result | DamageResult, limit: float | None) -> Verdict:
    quantity = "damage" if isinstance(result, DamageResult) else "utilization"
    values = getattr(result, quantity)
    known = int(np.count_nonzero(~np.isnan(values)))
    node = _worst_node(values, result.source) if known else None
    return Verdict(
        quantity=quantity,
        greatest=None if node is None else float(values[node]),
        node=None if node is None else int(model.node_labels[node]),
        instance=None if node is None or model.node_instances is None else str(model.node_instances[node]),
        nodes_with_result=known,
        nodes_above_one=int(np.count_nonzero(values > 1)),
        flags={
            str(flag.name): count for flag in Flag if (count := int(np.count_nonzero(result.flags & flag)))
        },
        passes=None if limit is None else passes(result, values, limit),
    )


def _worst_node(values: np.ndarray, source: np.ndarray | None) -> int:
    """Of equals, the first that holds its own result, as among the hot spots."""
    tied = np.flatnonzero(values == np.nanmax(values))
    return int(tied[0 if source is None else np.argmax(source[tied] == tied)])


def passes(result: Result | DamageResult, values: np.ndarray, limit: float) -> bool:
    """Whether all that was to be assessed is known to be within the limit."""
    pores = result.pores if isinstance(result, Result) else None
    if pores and ((pores.danger > limit) | (pores.location == "outside")).any():
        return False
    return bool(((values <= limit) | (result.flags == Flag.NOT_ASSESSED)).all())
