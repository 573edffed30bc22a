"""How a result reads when it is printed, and in a notebook."""

from html import escape
from typing import Any

import numpy as np

_HEADER = ["quantity", "least", "greatest", "at the worst node"]


class Displayed:
    """For a dataclass of arrays over nodes, the first of which ranks them, with `flags`."""

    def _overview(self) -> tuple[list[list[str]], list[str]]:
        """A table with its header, and lines to go beneath it."""
        from .result import MEANINGS

        fields: dict[str, Any] = vars(self)
        arrays = {
            name: each
            for name, each in fields.items()
            if isinstance(each, np.ndarray) and each.dtype.kind == "f"
        }
        flags, (first, ranking) = fields["flags"], next(iter(arrays.items()))
        notes = [
            f"{count} flagged {flag.name}: {meaning}"
            for flag, meaning in MEANINGS.items()
            if (count := np.count_nonzero(flags & flag))
        ]
        if np.isnan(ranking).all():
            return [], notes
        worst = int(np.nanargmax(ranking))
        if fields["source"] is not None and ranking[fields["source"][worst]] == ranking[worst]:
            worst = int(fields["source"][worst])
        if hasattr(self, "safety_factor"):
            arrays = {first: ranking, "safety_factor": self.safety_factor} | arrays
        rows = [_HEADER]
        for name, values in arrays.items():
            span = [
                f"{extreme.reduce(values):z.4g}" if values.ndim == 1 else "" for extreme in (np.fmin, np.fmax)
            ]
            rows.append(
                [name, *span, " ".join(f"{value:z.4g}" for value in np.ravel(values[worst]).round(12))]
            )
        return rows, [
            f"The worst node has index {worst}. Nodes above 1: {np.count_nonzero(ranking > 1)}.",
            *notes,
        ]

    def __str__(self) -> str:
        rows, notes = self._overview()
        lines = (f"{name:<21} {least:>10} {greatest:>10}   {worst}" for name, least, greatest, worst in rows)
        return "\n".join([repr(self), *lines, *notes])

    def _repr_html_(self) -> str:
        rows, notes = self._overview()
        cells = (
            "".join(f"<{kind}>{escape(cell)}</{kind}>" for cell in row)
            for row, kind in zip(rows, ["th", *["td"] * len(rows)], strict=False)
        )
        table = "".join(f"<tr>{row}</tr>" for row in cells)
        beneath = "<br>".join(map(escape, notes))
        return f"<p><b>{escape(repr(self)[1:-1])}</b></p><table>{table}</table><p>{beneath}</p>"
