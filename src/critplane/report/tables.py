"""Tables of text, as rows with the header first."""

import csv
from collections.abc import Sequence
from pathlib import Path

from ..files import replacing
from ..formats.csv import inert

Rows = list[list[str]]


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> list[str]:
    """The columns are flush right, except those in `left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = [cell.rjust(width) for cell, width in zip(row, widths, strict=True)]
        for index in left:
            cells[index] = row[index].ljust(widths[index])
        lines.append("  ".join(cells).rstrip())
    return lines


def write_rows(path: Path, rows: Rows) -> None:
    """As CSV. The first column holds names, which a spreadsheet must not run as formulas."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows([inert(name), *rest] for name, *rest in rows)
