"""What all results share, and how they read when printed or shown in a notebook."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from ..errors import Doubt
from .flags import MEANINGS, flag_counts
from .maps import Column, FatigueMap

_HEADER = ["quantity", "least", "greatest", "at the worst node"]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NodeResults:
    flags: np.ndarray
    """(nodes,) sums of `Flag` values."""
    source: np.ndarray | None = None
    """(nodes,) under a critical distance, the index of the node whose result each node holds."""
    static_utilization: np.ndarray | None = None
    """(nodes,) the greatest stress over the static strength. None if the card has no strength."""
    strength_factor: np.ndarray | None = None
    """(nodes,) the product of the strength factors, which is 1 if none was given."""
    factors: dict[str, np.ndarray] = field(default_factory=dict)
    """(nodes,) each that was given: "roughness", "temperature", "survival", "support" or "own"."""
    verdict: str = ""
    """Of the whole run: "pass", "doubtful" or "fail"."""
    doubts: tuple[Doubt, ...] = ()
    """What could hide a failure."""
    notes: tuple[Doubt, ...] = ()
    """What is worth knowing, but could not change the verdict."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The version, material, options and derived constants behind the numbers."""

    def _as_map(self) -> FatigueMap:
        raise NotImplementedError

    def _arrays(self, names: Iterable[str]) -> dict[str, np.ndarray]:
        """Those that the run has filled."""
        return {name: values for name in names if (values := getattr(self, name)) is not None}

    def _factor_columns(self) -> list[Column]:
        columns = [Column(f"{name} factor", values, ".3f") for name, values in self.factors.items()]
        if len(columns) > 1 and self.strength_factor is not None:
            columns.append(Column("strength factor", self.strength_factor, ".3f"))
        return columns

    def __repr__(self) -> str:
        shown = self._as_map()
        facts = [f"{len(shown.values)} nodes"]
        if not np.isnan(shown.peak):
            facts.append(f"greatest {shown.quantity} {shown.peak:.4g}")
        facts.append(f"{np.count_nonzero(shown.flags)} flagged")
        if self.verdict:
            facts.append(f"verdict {self.verdict}")
        return f"<{type(self).__name__} of {shown.name}: {', '.join(facts)}>"

    def __str__(self) -> str:
        rows, remarks = self._overview()
        lines = (f"{name:<21} {least:>10} {greatest:>10}   {worst}" for name, least, greatest, worst in rows)
        return "\n".join([repr(self), *lines, *remarks])

    def _repr_html_(self) -> str:
        rows, remarks = self._overview()
        table = ""
        for row in rows:
            tag = "th" if row is _HEADER else "td"
            table += "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        beneath = "<br>".join(map(escape, remarks))
        return f"<p><b>{escape(repr(self)[1:-1])}</b></p><table>{table}</table><p>{beneath}</p>"

    def _overview(self) -> tuple[list[list[str]], list[str]]:
        """A table with its header, and lines to go beneath it."""
        shown = self._as_map()
        remarks = [
            f"{count} flagged {flag.name}: {MEANINGS[flag]}"
            for flag, count in flag_counts(shown.flags).items()
        ]
        remarks += [f"Doubt: {each.message}" for each in self.doubts]
        worst = shown.worst_node()
        if worst is None:
            return [], remarks
        rows = [_HEADER]
        for name, values in (shown.fields | self._arrays(["static_utilization"])).items():
            if name == "flags":
                continue
            span = ["", ""]
            if values.ndim == 1:
                span = [f"{np.fmin.reduce(values):z.4g}", f"{np.fmax.reduce(values):z.4g}"]
            rows.append([name, *span, " ".join(f"{each:z.4g}" for each in np.ravel(values[worst]).round(12))])
        above = np.count_nonzero(shown.values > 1)
        return rows, [f"The worst node has index {worst}. Nodes above 1: {above}.", *remarks]


def map_of(result: NodeResults) -> FatigueMap:
    return result._as_map()
