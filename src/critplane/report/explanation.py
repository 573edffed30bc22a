"""All that lies behind one node's utilization by one criterion, and the lines that say so."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from inspect import getdoc
from math import isclose
from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np

from ..criteria.criterion import Criterion
from ..criteria.custom import Custom
from ..options import CriterionOptions
from ..material import Material
from ..model import Model
from ..result import MEANINGS, Flag
from .formulas import Formula, formula_of, number
from .summary import aligned, place_cells, place_header

_WIDTH = 104
_SAME = 1e-6
_REACHED = 5e-3  # the plane search's tolerance, with room to spare


class Limit(NamedTuple):
    """The history, times the safety factor."""

    factor: float
    measured: Any


class Bisector(NamedTuple):
    """The stress beneath the surface, before any averaging."""

    depth: np.ndarray
    histories: np.ndarray
    """(depths, steps, 6)."""
    spans: dict[str, float]
    """The lengths of the averaging paths, by names such as "2 L"."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Working:
    criterion: Criterion
    options: CriterionOptions
    material: Material
    history: np.ndarray
    """(steps, 6) as the criterion meets it."""
    divisor: float
    """By which the stress was divided, in place of multiplying the limits."""
    measured: Any
    utilization: float
    limit: Limit | None

    @property
    def normal(self) -> np.ndarray | None:
        return self.measured.normal[0] if hasattr(self.measured, "normal") else None

    def formula(self, measured: Any = None) -> Formula:
        return formula_of(self.criterion, self.measured if measured is None else measured, self.material)


@dataclass(frozen=True, eq=False, kw_only=True)
class Explanation:
    criterion: str
    node: int
    utilization: float
    flags: Flag
    quoted: dict[str, float]
    """Stored values that are repeated, and not derived."""
    remarks: list[str] = field(default_factory=list)
    working: Working | None = None
    """None for a node without a result."""
    bisector: Bisector | None = None


def node_name(model: Model, node: int) -> str:
    instance = "" if model.node_instances is None else f" of {model.node_instances[node]}"
    return f"node {model.node_labels[node]}{instance}"


def heading(model: Model, explanation: Explanation) -> str:
    place = dict(zip(place_header(model), place_cells(model, explanation.node), strict=True))
    position = " at ({x}, {y}, {z})".format_map(place) if "x" in place else ""
    has_result = not np.isnan(explanation.utilization)
    verdict = f"utilization {explanation.utilization:#.4g}" if has_result else "no result"
    return f"{explanation.criterion}, {node_name(model, explanation.node)}{position}: {verdict}"


def circumstances(explanation: Explanation) -> list[str]:
    """Sentences on where the stress comes from, on flags, and on what is not explained."""
    flags = [f"Flagged {flag.name}: {MEANINGS[flag]}." for flag in explanation.flags]
    quoted = [f"{name} = {value:.4g}" for name, value in explanation.quoted.items() if not np.isnan(value)]
    others = [f"Stored too, but not derived here: {', '.join(quoted)}."] * bool(quoted)
    return [*explanation.remarks, *flags, *others]


def arithmetic(working: Working) -> Iterator[str]:
    """From the measured stresses to the utilization, for a fixed-width font."""
    formula, options, utilization = working.formula(), working.options, working.utilization
    if not isinstance(working.criterion, Custom) and (source := getdoc(working.criterion)):
        yield source.splitlines()[0]
    if working.divisor != 1:
        yield f"Stresses are divided by {number(working.divisor)}, which is the same as scaling the limits."
    if working.normal is not None:
        measure = f", with the shear amplitude by {options.amplitude}" if options.amplitude else ""
        yield f"On the plane with the normal ({', '.join(f'{x:z.4f}' for x in working.normal)}){measure}:"
    rows = [[name, "=", number(value)] for name, value in formula.quantities.items()]
    yield from (f"  {line}" for line in aligned(rows, left=[0, 2]))
    yield ""
    yield from _equation("index", formula)
    if working.limit is not None and isclose(formula.value, utilization, rel_tol=_SAME):
        yield "The index grows in proportion to the load, so it is the utilization."
    else:
        yield from _search(working, utilization)
    factor = 1 / utilization if utilization else np.inf
    yield f"utilization = {utilization:#.4g}, and safety factor = {factor:#.4g}"


def _equation(name: str, formula: Formula) -> Iterator[str]:
    sides = list(dict.fromkeys([*filter(None, [formula.symbols, formula.numbers]), number(formula.value)]))
    for place, side in enumerate(sides):
        yield from wrap(f"{' ' * len(name) if place else name} = {side}", _WIDTH, subsequent_indent=" " * 12)
    yield ""


def _search(working: Working, utilization: float) -> Iterator[str]:
    hold = working.options.hold
    multiplied = f"the history, less its {hold} part," if hold else "the history"
    if working.limit is None:
        yield (
            f"No multiple of {multiplied} fails the node."
            if not utilization
            else "The node is beyond its limit however small the multiplier."
        )
        return
    factor = number(working.limit.factor)
    yield f"The safety factor brings the index to 1. With {multiplied} times {factor}:"
    formula = working.formula(working.limit.measured)
    yield from _equation("index", formula._replace(symbols=""))
    if abs(formula.value - 1) > max(_REACHED, 2 * working.options.tolerance):
        yield "The index jumps across 1 at this multiplier, as its plane or its case changes."


def explanation_lines(model: Model, explanation: Explanation) -> Iterator[str]:
    yield heading(model, explanation)
    yield from (f"  {line}" for line in circumstances(explanation))
    if explanation.working is not None:
        yield ""
        yield from (f"  {line}".rstrip() for line in arithmetic(explanation.working))
