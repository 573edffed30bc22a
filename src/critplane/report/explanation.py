"""The lines that explain one node's utilization or damage."""

from collections.abc import Iterator
from inspect import getdoc
from math import isclose
from textwrap import wrap

import numpy as np

from ..criteria.custom import Custom
from ..criteria.explanation import Explanation, Working
from ..model import Model
from ..result import MEANINGS
from ..result.counted import CountedPlane
from ..verdict.places import place_name
from .formulas import Formula, formula_of, number
from .tables import aligned

_WIDTH, _CYCLES_SHOWN = 104, 8
_SAME = 1e-6
_REACHED = 5e-3  # the plane search's tolerance, with room to spare


def heading(model: Model, explanation: Explanation) -> str:
    has_result = not np.isnan(explanation.value)
    verdict = f"{explanation.quantity} {explanation.value:#.4g}" if has_result else "no result"
    return f"{explanation.criterion}, {place_name(model, explanation.node)}: {verdict}"


def circumstances(explanation: Explanation) -> list[str]:
    """Sentences on where the stress comes from, on flags, and on what is not explained."""
    flags = [f"Flagged {flag.name}: {MEANINGS[flag]}." for flag in explanation.flags]
    quoted = [f"{name} = {value:.4g}" for name, value in explanation.quoted.items() if not np.isnan(value)]
    sentences = [*explanation.remarks, *flags]
    if quoted:
        sentences.append(f"Stored too, but not derived here: {', '.join(quoted)}.")
    return sentences


def derivation(explanation: Explanation) -> Iterator[str]:
    """For a fixed-width font."""
    if explanation.working is not None:
        yield from _arithmetic(explanation.working)
    elif explanation.counted is not None:
        yield f"On the plane with the normal {_vector(explanation.counted.normal)}:"
        yield from counted_lines(explanation.counted)


def _vector(normal: np.ndarray) -> str:
    return f"({', '.join(f'{x:z.4f}' for x in normal)})"


def counted_lines(plane: CountedPlane) -> Iterator[str]:
    parts, count = plane.counts * plane.damages, len(plane.damages)
    worst = f". The worst {_CYCLES_SHOWN}" if count > _CYCLES_SHOWN else ""
    yield (
        f"Counted: {plane.signal_name}. It has {count} distinct {'cycle' if count == 1 else 'cycles'}{worst}:"
    )

    with np.errstate(divide="ignore", over="ignore"):
        columns = {"amplitude": plane.amplitudes, "mean": plane.means, **plane.details}
        columns |= {"life": 1 / plane.damages, "occurs": plane.counts, "damage": parts}
    rows = [
        [str(cycle + 1), *(f"{values[cycle]:z.4g}" for values in columns.values())]
        for cycle in range(min(count, _CYCLES_SHOWN))
    ]
    yield from (f"  {line}" for line in aligned([["cycle", *columns], *rows]))
    yield f"Miner's sum of all is {parts.sum():#.4g}."
    yield f"The load factor is {plane.load_factor:#.4g}: the varying loads times that give a damage of 1."
    for title, shares in (("events", plane.event_shares), ("load channels", plane.channel_shares)):
        if shares:
            yield f"Shares of the {title}:"
            rows = [[f"  {name}", f"{100 * share:z.1f} %"] for name, share in shares.items()]
            yield from aligned(rows, left=[0])


def _arithmetic(working: Working) -> Iterator[str]:
    """From the measured stresses to the utilization."""
    formula = formula_of(working.criterion, working.measured, working.material)
    options, utilization = working.options, working.utilization
    if not isinstance(working.criterion, Custom) and (source := getdoc(working.criterion)):
        yield source.splitlines()[0]
    if working.divisor != 1:
        yield f"Stresses are divided by {number(working.divisor)}, which is the same as scaling the limits."
    if working.normal is not None:
        measure = f", with the shear amplitude by {options.amplitude}" if options.amplitude else ""
        yield f"On the plane with the normal {_vector(working.normal)}{measure}:"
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
    formula = formula_of(working.criterion, working.limit.measured, working.material)
    yield from _equation("index", formula._replace(symbols=""))
    if abs(formula.value - 1) > max(_REACHED, 2 * working.options.tolerance):
        yield "The index jumps across 1 at this multiplier, as its plane or its case changes."


def explanation_lines(model: Model, explanation: Explanation) -> Iterator[str]:
    yield heading(model, explanation)
    yield from (f"  {line}" for line in circumstances(explanation))
    if lines := list(derivation(explanation)):
        yield from (f"  {line}".rstrip() for line in ["", *lines])
