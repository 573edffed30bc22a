"""Rows that sum up a table, and are not part of its data."""

import re

from ..errors import doubt
from .cells import words
from .table import Table

TOTAL = re.compile(r"(grand |sub ?)?(totals?|totale|sum|summe|somme|suma|gesamt\w*|σ|合计|合計|итого)")
# These are also the names of instants, so they tell only below several other rows.
_STATISTIC = re.compile(r"(min|max)(imum)?|mean|average|avg|mittelwert|median|range|rms|std ?(dev)?|count")
_FEWEST_ROWS_SUMMED_UP = 3


def doubt_summary_rows(table: Table) -> None:
    for column in table.columns:
        if not re.search(r"[^\W\deE]", column.text):
            continue
        labels = [words(cell) for cell in column.cells]
        summaries = [row for row, label in enumerate(labels) if TOTAL.fullmatch(label)]
        statistics = [row for row, label in enumerate(labels) if _STATISTIC.fullmatch(label)]
        is_footer = statistics == list(range(len(labels) - len(statistics), len(labels)))
        if is_footer and len(labels) - len(statistics) >= _FEWEST_ROWS_SUMMED_UP:
            summaries += statistics
        if summaries:
            doubt(
                "summary_row",
                f"{table.place(summaries[0], column)}: {column.cells[summaries[0]]!r} seems to sum up other "
                "rows, but was read as data. Put # before the line or, if it is data, rename it.",
            )
