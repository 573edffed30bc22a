"""The table of factors that superposes unit load cases: a row per instant, a column per case."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, warn
from ..tables import Column, Table, read_table
from ..tables.cells import is_number, is_value, names_time, stands_for_number, words

# These may count the instants, but may also be loads: a torque T, an imposed angle.
_TIME_OR_LOAD = re.compile(
    r"(t|no|nr|id|row|point|sample|unnamed 0|phi|theta|φ|θ|phase|deg|(\w+ ?)?(angle|winkel))"
    r"( (in )?(deg|degrees|grad|rad|s|ms|sec))?"
)
_TIME_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?(m?s|sec|min|h|°|deg|rad)")
_ROWS_THAT_SHOW_A_TREND = 4


@dataclass(frozen=True, eq=False)
class LoadTable:
    """The factor on each unit load case at each instant."""

    factors: NDArray[np.float64]  # (instants, cases)
    columns: tuple[str, ...]  # a name for each case
    notes: tuple[str, ...]  # what was skipped or decided, for the user to see


def read_loads(path: Path, cases: int) -> LoadTable:
    """Read the factors on `cases` unit load cases. Time is known by its header, and is ignored."""
    table = read_table(path, expected_columns=cases)
    times = time_columns(table)
    loads = [column for column in table.columns if column not in times]
    remarks = [column for column in loads if holds_remarks(column)] if len(loads) > cases else []
    loads = [column for column in loads if column not in remarks]
    if len(loads) != cases:
        raise InputError(_explain_misfit(table, loads, times, cases))
    for column in times:
        _check_time(table, column)
    factors = np.column_stack([table.numbers(column) for column in loads])

    notes = [
        *table.notes,
        *(f"{column} was taken as time and ignored" for column in times),
        *(f"{column} holds no numbers and was ignored" for column in remarks),
        *(f"{column} was taken as a load, not as time" for column in loads if _may_be_time(column)),
    ]
    if times and not any(_rises(table, column) for column in times):
        warn(f"{path}: {times[0]} does not rise. The rows are used in the file's order: check the header.")
    if not times and cases > 1 and len(factors) >= _ROWS_THAT_SHOW_A_TREND and _rises_strictly(factors[:, 0]):
        doubt = f"{loads[0]} rises in every row, as time does, but was taken as the first load case"
        if table.has_header:
            notes.append(doubt)
        else:
            warn(f"{path}: {doubt}. Add a header that names the columns.")
    return LoadTable(factors, tuple(column.name for column in loads), tuple(notes))


def time_columns(table: Table) -> list[Column]:
    """The columns whose heading means time, or may do so while their values rise."""
    times = [
        column
        for column in table.columns
        if _is_time(column) or ((_may_be_time(column) or _is_index(table, column)) and _rises(table, column))
    ]
    # A capital T is a torque or a temperature, unless it stands first and nothing else is time.
    is_alone_and_first = times == [table.columns[0]]
    return [column for column in times if column.name != "T" or is_alone_and_first or _is_time(column)]


def _is_time(column: Column) -> bool:
    return any(map(names_time, (*column.headings, f"{column.name} [{column.unit}]")))


def _may_be_time(column: Column) -> bool:
    name = re.split(r"[\[(]", column.name)[0]
    return bool(_TIME_OR_LOAD.fullmatch(words(f"{name} {column.unit}")))


def _is_index(table: Table, column: Column) -> bool:
    """Whether this is the unnamed first column in which pandas and R number the rows."""
    is_unnamed = table.has_header and column.headings in ((), ("#",))
    return is_unnamed and column is table.columns[0] and all(map(str.isdigit, column.cells))


def holds_remarks(column: Column) -> bool:
    return not any(is_number(cell) or (cell != "-" and stands_for_number(cell)) for cell in column.cells)


def _rises(table: Table, column: Column) -> bool:
    """Whether the column never falls and ends higher than it began. Clock text is trusted to."""
    try:
        values = table.numbers(column)
    except InputError:
        return _is_time(column) or (is_value(column.cells[0]) and not is_number(column.cells[0]))
    return len(values) == 1 or bool((np.diff(values) >= 0).all() and values[-1] > values[0])


def _rises_strictly(values: NDArray[np.float64]) -> bool:
    return bool((np.diff(values) > 0).all())


def _check_time(table: Table, column: Column) -> None:
    """Time is not used, but a row without it is no instant: it may hold units or totals."""
    with suppress(InputError):  # plain numbers are quicker to check all at once
        table.numbers(column)
        return
    for row, cell in enumerate(column.cells):
        if not (is_value(cell) or _TIME_WITH_UNIT.fullmatch(cell)):
            raise InputError(
                f"{table.place(row, column)}: {repr(cell) if cell else 'an empty cell'} is not a time. "
                "Write a number or a clock time, or put # before the line if it is not an instant."
            )


def _explain_misfit(table: Table, loads: list[Column], times: list[Column], cases: int) -> str:
    names = f" ({', '.join(column.name for column in loads[:12])})" if table.has_header and loads else ""
    besides = f" besides {' and '.join(map(str, times))}, taken as time" if times else ""
    misfit = (
        f"{table.path}: the results hold {_count(cases, 'unit load case')}, but the table has "
        f"{_count(len(loads), 'load column')}{names}{besides}."
    )
    first = table.columns[0]
    if times and len(loads) < cases <= len(table.columns):
        cure = "Add a column for each missing case or, if that column is a load, give it another name."
    elif len(loads) == cases + 1 and not times and len(table.lines) > 2 and _rises(table, first):
        action = "Name it" if table.has_header else "It has no header: add a first line that names it"
        cure = f"The first column looks like time. {action} time, and it will be ignored."
    elif len(table.lines) in (cases, cases + 1) and len(loads) > cases + 1:
        cure = "The table looks transposed. Give it one row per instant and one column per case."
    else:
        cure = (
            "Give it one column per case, in the order of the cases, or select the steps that it is for. "
            "A column of time must be named time."
        )
    return f"{misfit} {cure}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
