"""Some columns of a table that may have millions of rows, such as an hour's measurement.

Its start is read as any table is, and tells the layout. The rest is taken in blocks, so that its cells are
never all held as text. NumPy reads a block of plain rows, and any other goes the way that the start went.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..files.text import read_text
from .column import OTHER_MARK, Column
from .delimited import read_delimited
from .layout import check_rows, find_layout
from .table import Table, read_table, table_from
from .workbook import is_workbook

BLOCK_CHARACTERS = 2_000_000
_ROWS_OF_CONTEXT = 200


class LongTable:
    def __init__(self, path: Path, expected_columns: int) -> None:
        self._text, self._end_of_start = "", 0
        if is_workbook(path):
            self.start = read_table(path)
            return
        self._text = read_text(path)
        self._end_of_start = self._end_of_block(0)
        rows, comments, separator = read_delimited(self._text[: self._end_of_start], path, expected_columns)
        self._layout = find_layout(rows, comments, path)
        self.start = table_from(path, self._layout, comments, separator)

    def numbers(
        self, columns: Sequence[Column], times: Sequence[Column], check: Callable[[Table], None]
    ) -> np.ndarray:
        """(rows, columns). `check` sees all but the blocks in which `columns` and `times` are plain."""

        def read(table: Table) -> np.ndarray:
            check(table)
            by_number = {column.number: column for column in table.columns}
            return np.column_stack([table.numbers(by_number[column.number]) for column in columns])

        parts = [read(self.start)]
        for first_line, block, is_last in self._blocks():
            # The last block may end in rows of totals, which only their labels tell.
            plain = None if is_last else self._plain_numbers(block, [*columns, *times])
            if plain is None:
                table, context = self._table_of(block, first_line)
                parts.append(read(table)[context:])
            else:
                parts.append(plain[:, : len(columns)])
        return np.concatenate(parts)

    def _end_of_block(self, start: int) -> int:
        return self._text.find("\n", start + BLOCK_CHARACTERS) + 1 or len(self._text)

    def _blocks(self) -> Iterator[tuple[int, str, bool]]:
        """Those after the start, each with the number of its first line and whether it is the last."""
        start, end, line = 0, self._end_of_start, 1
        while end < len(self._text):
            line += self._text.count("\n", start, end)
            start, end = end, self._end_of_block(end)
            yield line, self._text[start:end], end == len(self._text)

    def _plain_numbers(self, block: str, columns: Sequence[Column]) -> np.ndarray | None:
        """None unless every line has a cell for each column, and a bare finite number in `columns`."""
        separator, marks = self.start.separator, self.start.decimal_marks or {"."}
        mark = min(marks)
        doubtful = '"#%' if separator == "," else '"#%' + OTHER_MARK[mark]
        if not self.start.decimal_marks:
            doubtful += "."
        if len(marks) > 1 or any(character in block for character in doubtful):
            return None
        lines = block.replace(mark, ".").rstrip("\n").split("\n")
        if separator in (" ", "\n"):
            separator, widths = None, {len(line.split()) for line in lines}
        else:
            widths = {line.rstrip(f"{separator} ").count(str(separator)) + 1 for line in lines}
        if widths != {self._layout.width}:
            return None
        try:
            values = np.loadtxt(lines, delimiter=separator, usecols=[c.number - 1 for c in columns], ndmin=2)
        except ValueError:
            return None
        return values if np.isfinite(values).all() else None

    def _table_of(self, block: str, first_line: int) -> tuple[Table, int]:
        """The block below some rows of the start, which show the decimal mark, and the number of those."""
        path, separator = self.start.path, self.start.separator
        rows, comments, _ = read_delimited(block, path, None, separator=separator, first_line=first_line)
        context = self._layout.data[:_ROWS_OF_CONTEXT]
        layout = replace(self._layout, data=context + rows)
        check_rows(layout, path)
        return table_from(path, layout, comments, separator), len(context)
