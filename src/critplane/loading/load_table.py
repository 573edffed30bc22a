"""The table of factors that superposes unit load cases: a row per instant, a column per case."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError, located, warn
from ..files import require_file
from ..tables import Column, Table
from ..tables.cells import TIME_UNITS, is_number, is_value, names_time, stands_for_number, words
from ..tables.long_table import LongTable
from ..tables.rpc import RpcFile, is_rpc
from ..tables.totals import doubt_summary_rows
from .channels import Channel, column_for
from .load_checks import check_for_clock, check_for_totals, check_order

# These may count the instants, but may also be loads: a torque T, an imposed angle.
_TIME_OR_LOAD = re.compile(
    r"(t|no|nr|id|row|point|sample|unnamed 0|phi|theta|φ|θ|phase|deg|(\w+ ?)?(angle|winkel)"
    r"|secs?|sekunden|scan|cycles?|(\w+ )?count(er)?)"
    r"( (in )?(deg|degrees|grad|rad|s|ms|sec))?"
)
_KIND_OF_TIME = re.compile(rf".*(time|zeit)(?P<unit> (in )?({TIME_UNITS}))?")  # such as Running Time
_TIME_WITH_UNIT = re.compile(r"[-+]?[\d.,]+ ?(m?s|sec|min|h|°|deg|rad)")


@dataclass(frozen=True, eq=False)
class LoadTable:
    """The factor on each unit load case at each instant."""

    factors: NDArray[np.float64]  # (instants, cases)
    sources: tuple[Column, ...]  # the column of each case, without its cells
    channels: tuple[Channel, ...]  # what picked them; none if they go by position
    notes: tuple[str, ...]  # what was skipped or decided, for the user to see

    @property
    def columns(self) -> tuple[str, ...]:
        """A name for each case."""
        return tuple(column.name for column in self.sources)


def read_loads(
    path: Path, cases: int, *, channels: Sequence[Channel] = (), case_names: Sequence[str] = ()
) -> LoadTable:
    """Read the factors on `cases` unit load cases from a text table, a workbook or an RPC III file.

    Without `channels`, the columns go with the cases by position. Time is known by its header, and is
    ignored. `case_names` serve to notice headings that contradict the order.
    """
    require_file(path)
    if channels and len(channels) != cases:
        raise InputError(
            f"{path}: the results hold {_count(cases, 'unit load case')}, but channels picks "
            f"{_count(len(channels), 'column')}. Give one channel for each case, in the order of the cases."
        )
    read = _read_rpc if is_rpc(path) else _read_table
    loads, values, notes = read(path, cases, channels)
    notes += check_for_clock(path, loads, values, is_picked=bool(channels))
    check_for_totals(path, loads, values, is_picked=bool(channels))
    if len(case_names) == cases:
        by_name = bool(channels) and all(isinstance(channel.column, str) for channel in channels)
        check_order(path, loads, case_names, by_name=by_name)
    for index, channel in enumerate(channels):
        if (channel.scale, channel.offset) != (1, 0):
            values[:, index] = channel.scale * values[:, index] + channel.offset
            notes.append(f"{loads[index]} was multiplied by {channel.scale:g}, and {channel.offset:g} added")
    sources = tuple(Column(column.number, column.headings, ()) for column in loads)
    return LoadTable(values, sources, tuple(channels), tuple(notes))


def _read_rpc(
    path: Path, cases: int, channels: Sequence[Channel]
) -> tuple[list[Column], np.ndarray, list[str]]:
    file = RpcFile(path)
    times = [column for column in file.columns if _is_time(column)]
    if channels:
        loads = _picked(path, channels, file.columns, times)
        return loads, file.numbers(loads), []
    loads = [column for column in file.columns if column not in times]
    if len(loads) != cases:
        raise InputError(
            f"{path}: the results hold {_count(cases, 'unit load case')}, but the file has "
            f"{_count(len(loads), 'load channel')}. Pick one for each case with channels, from: "
            f"{', '.join(column.name for column in loads)}."
        )
    return loads, file.numbers(loads), [f"{column} was taken as time and ignored" for column in times]


def _read_table(
    path: Path, cases: int, channels: Sequence[Channel]
) -> tuple[list[Column], np.ndarray, list[str]]:
    file = LongTable(path, cases)
    table = file.start
    times, notes = time_columns(table), list(table.notes)
    if channels:
        loads = _picked(path, channels, table.columns, times)
        times = [column for column in times if column not in loads and _is_time(column)]
    else:
        loads = _by_position(table, times, cases, notes)

    def check(part: Table) -> None:
        for column in part.columns:
            if column.number in (time.number for time in times):
                _check_time(part, column)
        doubt_summary_rows(part)

    values = file.numbers(loads, times, check)
    if times and not any(_rises(table, column) for column in times):
        warn(f"{path}: {times[0]} does not rise. The rows are used in the file's order: check the header.")
    return loads, values, notes


def _by_position(table: Table, times: list[Column], cases: int, notes: list[str]) -> list[Column]:
    loads = [column for column in table.columns if column not in times]
    remarks = [column for column in loads if holds_remarks(column)] if len(loads) > cases else []
    loads = [column for column in loads if column not in remarks]
    if len(loads) != cases:
        raise InputError(_explain_misfit(table, loads, times, cases))
    notes += [f"{column} was taken as time and ignored" for column in times]
    notes += [f"{column} holds no numbers and was ignored" for column in remarks]
    notes += [f"{column} was taken as a load, not as time" for column in loads if _may_be_time(column)]
    return loads


def _picked(
    path: Path, channels: Sequence[Channel], columns: Sequence[Column], times: list[Column]
) -> list[Column]:
    with located(path):
        loads = [column_for(channel, columns) for channel in channels]
        for channel, column in zip(channels, loads, strict=True):
            # A name can overrule a guess, as for an imposed angle, but not a heading that says time.
            if column in times and (isinstance(channel.column, int) or _is_time(column)):
                raise InputError(
                    f"the channel {channel.column!r} is {column}, which is time and no load. Columns are "
                    "numbered from 1, and time counts as one. If it is a load, give it another name."
                )
    return loads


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
    if (kind := _KIND_OF_TIME.fullmatch(_name_with_unit(column))) and kind["unit"]:
        return True
    if re.fullmatch(r"[kM]?N ?m?m?|lbf", column.unit):  # as on a load cell called Frame
        return False
    return any(map(names_time, (*column.headings, f"{column.name} [{column.unit}]")))


def _may_be_time(column: Column) -> bool:
    name = _name_with_unit(column)
    has_unit_of_time = re.fullmatch(TIME_UNITS, column.unit.lower())
    return bool(has_unit_of_time or _TIME_OR_LOAD.fullmatch(name) or _KIND_OF_TIME.fullmatch(name))


def _name_with_unit(column: Column) -> str:
    name = re.split(r"[\[(]", column.name)[0]
    return words(f"{name} {column.unit}")


def _is_index(table: Table, column: Column) -> bool:
    """Whether this is the unnamed first column in which pandas and R number the rows."""
    is_unnamed = table.has_header and column.headings in ((), ("#",))
    return is_unnamed and column is table.columns[0] and all(map(str.isdigit, column.cells))


def holds_remarks(column: Column) -> bool:
    return not any(is_number(cell) or (cell != "-" and stands_for_number(cell)) for cell in column.cells)


def _rises(table: Table, column: Column) -> bool:
    """Whether the column never falls and ends higher than it began. Clock text is trusted to."""
    try:
        values = table.plain_numbers(column)
    except InputError:
        return _is_time(column) or (is_value(column.cells[0]) and not is_number(column.cells[0]))
    return len(values) == 1 or bool((np.diff(values) >= 0).all() and values[-1] > values[0])


def _check_time(table: Table, column: Column) -> None:
    """Time is not used, but a row without it is no instant: it may hold units or totals."""
    with suppress(InputError):  # plain numbers are quicker to check all at once
        table.plain_numbers(column)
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
        cure = (
            "Name a preload with --static-step, choose the cases with --steps, or add a column for each "
            "missing case. If that column is a load and not time, give it another name."
        )
    elif len(loads) == cases + 1 and not times and len(table.lines) > 2 and _rises(table, first):
        action = "Name it" if table.has_header else "It has no header: add a first line that names it"
        cure = f"The first column looks like time. {action} time, and it will be ignored."
    elif len(table.lines) in (cases, cases + 1) and len(loads) > cases + 1:
        cure = "The table looks transposed. Give it one row per instant and one column per case."
    else:
        cure = (
            "Give it one column per case, in the order of the cases, or pick the columns with channels, or "
            "select the steps that it is for. A column of time must be named time."
        )
    return f"{misfit} {cure}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"
