"""Parts of a table: the rows that are marked as used, and those that share a name."""

from collections.abc import Sequence
from dataclasses import replace
from unicodedata import normalize

from ..defects.size_table import column_named
from ..errors import InputError, unknown
from ..tables import Table
from ..tables.cells import words

_USED = dict.fromkeys(("1", "yes", "true", "y"), True) | dict.fromkeys(("0", "no", "false", "n"), False)


def used_rows(table: Table) -> tuple[Table, list[str]]:
    """The table less the rows that a column `used` rules out, and a note of those."""
    if (column := column_named(table, r"use|(used|valid|included?)( .*)?")) is None:
        return table, []
    for row, cell in enumerate(column.cells):
        if words(cell) not in _USED:
            raise InputError(
                f"{table.place(row, column)}: {cell!r} is neither yes nor no. Write one of them."
            )
    rows = [row for row, cell in enumerate(column.cells) if _USED[words(cell)]]
    if not rows:
        raise InputError(f"{table.path}: {column} leaves no row. Mark those to use with yes.")
    left_out = ", ".join(str(line) for row, line in enumerate(table.lines) if row not in rows)
    return _part(table, rows), [f"left out by {column}: line {left_out}"] if left_out else []


def groups(table: Table, pattern: str, chosen: Sequence[str]) -> dict[str, Table]:
    """By the names in the column that `pattern` matches, in any letter case. Without one, by ""."""
    if (column := column_named(table, pattern)) is None:
        if chosen:
            raise InputError(f"{table.path}: there is no column {pattern.split('|')[0]} to choose by.")
        return {"": table}
    spelt: dict[str, str] = {}
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(column.cells):
        if not cell:
            raise InputError(f"{table.place(row, column)}: the cell is empty. Write the name in every row.")
        rows.setdefault(spelt.setdefault(_folded(cell), cell), []).append(row)
    for name in chosen:
        if _folded(name) not in spelt:
            raise InputError(f"{table.path}: {unknown(column.name, name, rows)}")
    return {name: _part(table, rows[name]) for name in [spelt[_folded(name)] for name in chosen] or rows}


def _folded(name: str) -> str:
    """Signs stay, since R=-1 is not R=1."""
    return " ".join(normalize("NFKC", name).casefold().rstrip(".").split())


def _part(table: Table, rows: list[int]) -> Table:
    columns = (replace(column, cells=tuple(column.cells[row] for row in rows)) for column in table.columns)
    return replace(table, columns=tuple(columns), lines=tuple(table.lines[row] for row in rows))
