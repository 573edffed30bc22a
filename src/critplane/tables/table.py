"""A table's columns, and their numbers."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, doubt
from ..files import require_file
from ..files.text import read_text
from .cells import NUMBER, THOUSANDS_SPACES, Row, in_ascii, is_value
from .column import OTHER_MARK, PROVES_MARK, Column
from .delimited import read_delimited
from .layout import Layout, find_layout
from .rpc import is_rpc
from .workbook import is_workbook, read_workbook

# These patterns search a whole column at once, with one cell on each line.
_BARE_DIGITS = {mark: re.compile(rf"[-+0-9eE{mark}\n]*") for mark in NUMBER}  # `float` can judge these
_NOT_A_NUMBER = {mark: re.compile(rf"^(?!{NUMBER[mark]}$)", re.M) for mark in NUMBER}
_PROVES_THOUSANDS = {mark: re.compile(rf"^[-+]?\d+[{mark}]\d{{3}}[.,]\d+$", re.M) for mark in NUMBER}
_FRACTION_OR_THOUSANDS = {
    mark: re.compile(rf"^[-+]?[1-9]\d{{0,2}}[{mark}]\d{{3}}([eEdD].*)?$", re.M) for mark in NUMBER
}
_FOR_PYTHON = {
    mark: str.maketrans(f"{mark}dD", ".ee", other + THOUSANDS_SPACES) for mark, other in OTHER_MARK.items()
}


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length. They stay text until `numbers` is asked for."""

    path: Path
    columns: tuple[Column, ...]
    lines: tuple[int, ...]  # each row's line in the file, or its row in the sheet
    separator: str | None  # None for a workbook
    notes: tuple[str, ...]  # what was skipped

    @property
    def has_header(self) -> bool:
        return any(column.headings for column in self.columns)

    @property
    def decimal_marks(self) -> set[str]:
        return {mark for column in self.columns for mark in column.decimal_marks}

    def place(self, row: int, column: Column) -> str:
        """Where a cell is, for the start of a message."""
        return f"{self.path}, line {self.lines[row]}, {column}"

    def numbers(self, column: Column) -> NDArray[np.float64]:
        """The column's values. A cell that is not plainly one finite number raises InputError."""
        values = self.plain_numbers(column)
        self._doubt_thousands(column)
        return values

    def plain_numbers(self, column: Column) -> NDArray[np.float64]:
        """Likewise, for a column whose size does not matter, such as time."""
        mark = self._decimal_mark(column)
        if not _BARE_DIGITS[mark].fullmatch(column.text):
            self._check_spelling(column, mark)
        try:
            values = np.array(column.text.translate(_FOR_PYTHON[mark]).split("\n"), dtype=np.float64)
        except ValueError:
            self._check_spelling(column, mark)
            raise
        if not np.isfinite(values).all():
            row = int(np.isfinite(values).argmin())
            raise InputError(f"{self.place(row, column)}: {column.cells[row]!r} is too large. Correct it.")
        return values

    def _check_spelling(self, column: Column, mark: str) -> None:
        if (row := _first_row(_NOT_A_NUMBER[mark], column)) is not None:
            raise InputError(f"{self.place(row, column)}: {self._explain(column.cells[row], mark)}")
        thousands = OTHER_MARK[mark]
        if (row := _first_row(_FRACTION_OR_THOUSANDS[thousands], column)) is not None and not any(
            _PROVES_THOUSANDS[thousands].search(other.text) for other in self.columns if self.separator
        ):
            raise self._ambiguous(row, column)

    def _decimal_mark(self, column: Column) -> str:
        """The mark that the column proves, or else the one that the rest of the table does."""
        if self.separator is None:
            return "."
        if marks := column.decimal_marks:
            return min(marks, key=lambda mark: _first_row(PROVES_MARK[mark], column) or 0)
        if len(marks := self.decimal_marks) == 1:
            return marks.pop()
        if (row := _first_row(_FRACTION_OR_THOUSANDS["."], column)) is not None:
            # Where 1.500 means 1500, spreadsheets use these separators, and write 1.500 beside 500.
            beside_whole = re.search(r"^-?\d+$", column.text, re.M) and re.search(r"\.\d\d0", column.text)
            if self.separator in ";\t" or (self.separator != "," and beside_whole):
                raise self._ambiguous(row, column)
        return "."

    def _doubt_thousands(self, column: Column) -> None:
        """Fractions that all have three digits may be thousands, if they stand beside whole numbers."""
        if self.separator is None or column.decimal_marks or self.decimal_marks:
            return
        # Where commas separate, the point is nearly always decimal, so 0 or 2 beside 1.414 is no sign.
        digits = "2,3" if self.separator == "," else "1,3"
        row = _first_row(_FRACTION_OR_THOUSANDS["."], column)
        if row is not None and re.search(rf"^-?\d{{{digits}}}$", column.text, re.M):
            doubt("thousands_mark", f"{self._ambiguous(row, column)} It was taken as decimal.")

    def _ambiguous(self, row: int, column: Column) -> InputError:
        cell = column.cells[row]
        return InputError(
            f"{self.place(row, column)}: in {cell!r} the mark may be decimal or may set off thousands. "
            f"Write {re.sub('[.,]', '', cell)} or {cell}0, and use one decimal mark in the whole table."
        )

    def _explain(self, cell: str, mark: str) -> str:
        if not cell:
            return "the cell is empty. Write a number, which may be 0."
        if cell.startswith("="):
            return "the formula has not been calculated. Open the file in a spreadsheet and save it again."
        if not re.fullmatch(NUMBER[OTHER_MARK[mark]], in_ascii(cell)):
            return (
                f"{cell[:60]!r} is not a finite number. Write a bare number, such as -1250.5. "
                "If the line is not data, put # before it; if it is the header, use words for all its names."
            )
        if self.separator is None:
            return f"{cell!r} is stored as text. Convert the cell to a number."
        return f"{cell!r} does not have the decimal mark {mark!r} of other cells. Use one mark throughout."


def read_table(path: Path, *, expected_columns: int | None = None) -> Table:
    """Read a text table or an .xlsx workbook.

    `expected_columns` only settles whether lines such as `1,5`, without a header, may be two columns.
    """
    require_file(path)
    if is_rpc(path):
        raise InputError(f"{path}: an RPC III file can only give the loads of a run. Export it as CSV.")
    if is_workbook(path):
        (rows, comments), separator = read_workbook(path), None
    else:
        rows, comments, separator = read_delimited(read_text(path), path, expected_columns)
    return table_from(path, find_layout(rows, comments, path), comments, separator)


def table_from(path: Path, layout: Layout, comments: list[Row], separator: str | None) -> Table:
    columns = []
    for index in range(layout.width):
        headings = tuple(row.cells[index] for row in layout.header if row.cells[index])
        cells = tuple(row.cells[index] for row in layout.data)
        if headings or any(cells):
            columns.append(Column(index + 1, headings, cells))
    lines = tuple(row.line for row in layout.data)
    return Table(path, tuple(columns), lines, separator, _notes(layout, comments))


def _notes(layout: Layout, comments: list[Row]) -> tuple[str, ...]:
    disabled = [row for row in comments if len(row.cells) == layout.width and any(map(is_value, row.cells))]
    kinds = {
        "skipped as a title": layout.titles,
        "read as part of the header": layout.header[1:],
        "skipped as a comment": disabled,
    }
    notes = []
    for kind, rows in kinds.items():
        if rows:
            more = f" (and {len(rows) - 1} more, to line {rows[-1].line})" if len(rows) > 1 else ""
            notes.append(f"line {rows[0].line} was {kind}: {rows[0].excerpt()}{more}")
    return tuple(notes)


def _first_row(pattern: re.Pattern[str], column: Column) -> int | None:
    found = pattern.search(column.text)
    return column.text.count("\n", 0, found.start()) if found else None
