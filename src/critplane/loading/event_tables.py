"""Whether the load tables of a duty cycle's events mean the same by their columns."""

import re
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path

from ..errors import InputError, doubt
from ..tables.headings import folded, load_name_and_unit
from .load_table import LoadTable

_NO_UNIT = ("", "none", "nounits", "unitless")


def check_events_agree(paths: Sequence[Path], tables: Sequence[LoadTable]) -> None:
    """Columns go with the load cases by their place, so each place must keep its name and its unit."""
    first_of_each_header: dict[object, tuple[Path, LoadTable]] = {}
    for path, table in zip(paths, tables, strict=True):
        header = tuple(column.headings for column in table.sources), table.channels
        first_of_each_header.setdefault(header, (path, table))
    for (earlier_path, earlier), (path, table) in combinations(first_of_each_header.values(), 2):
        _check_names(path, table, earlier_path, earlier)
        _check_units(path, table, earlier_path, earlier)


def _check_names(path: Path, table: LoadTable, earlier_path: Path, earlier: LoadTable) -> None:
    names, earlier_names = _names(table), _names(earlier)
    differing = [place for place, name in enumerate(names) if name and name != earlier_names[place]]
    for place in differing:
        if names.count(names[place]) == earlier_names.count(names[place]) == 1:
            raise InputError(
                f"{path}: {table.columns[place]!r} is load {place + 1} here, but load "
                f"{earlier_names.index(names[place]) + 1} in {earlier_path}. Put the columns of every event "
                "in the order of the load cases, or pick them by name with channels."
            )
    # Headers with nothing in common may only be in two languages, unless a number picked the columns.
    has_common_name = any(name and name == other for name, other in zip(names, earlier_names, strict=True))
    for place in differing:
        picked_by = type(table.channels[place].column) if table.channels else None
        if earlier_names[place] and (picked_by is int or (picked_by is None and has_common_name)):
            doubt(
                "events_differ",
                f"{path}: load {place + 1} is {table.columns[place]!r} here, but {earlier.columns[place]!r} "
                f"in {earlier_path}. Give a load one name in every event, or pick it by name with channels.",
            )
            return


def _names(table: LoadTable) -> list[str]:
    """Without their units, unless those alone tell two apart. Empty for a column without a heading."""
    bare = [folded(load_name_and_unit(column)[0]) for column in table.sources]
    names = []
    for name, column in zip(bare, table.sources, strict=True):
        if column.name == f"column {column.number}":
            names.append("")
        else:
            names.append(name if bare.count(name) == 1 else folded(column.name))
    return names


def _check_units(path: Path, table: LoadTable, earlier_path: Path, earlier: LoadTable) -> None:
    for place, columns in enumerate(zip(table.sources, earlier.sources, strict=True)):
        units = [load_name_and_unit(column)[1] for column in columns]
        spellings = {re.sub(r"[·*.^-]", "", folded(unit)) for unit in units}.difference(_NO_UNIT)
        scales = {each.channels[place].scale if each.channels else 1.0 for each in (table, earlier)}
        if len(spellings) > 1 and len(scales) == 1:
            doubt(
                "event_units",
                f"{path}: {columns[0]} is in {units[0]}, but the same load is in {units[1]} in "
                f"{earlier_path}. Units convert nothing: give every event the unit of the load case.",
            )
            return
