"""Picking, ordering and scaling the columns of a load table."""

import csv
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from pydantic import field_validator

from ..errors import InputError, located, unknown
from ..files.schema import Number, Schema
from ..tables import Column
from ..tables.headings import folded, load_name_and_unit


class Channel(Schema):
    """Where one load case gets its factor, which is `scale` times the column's value plus `offset`."""

    column: int | str
    """Its name, or its number in the file from 1. A column of time counts."""
    scale: Number = 1.0
    offset: Number = 0.0

    @field_validator("column", mode="before")
    @classmethod
    def _name_or_number(cls, column: Any) -> int | str:
        if isinstance(column, str) and column.strip().isdecimal():
            column = int(column)
        if isinstance(column, str) and column.strip():
            return column.strip()
        if isinstance(column, Integral) and not isinstance(column, bool) and int(column) >= 1:
            return int(column)
        raise ValueError("give the column's name, or its number from 1")


def parse_channels(given: Any) -> tuple[Channel, ...]:
    """From a list of names, numbers and tables, or from a flag's text. None gives no channels.

    >>> [channel.column for channel in parse_channels('Fx, 7, "tie rod, left"')]
    ['Fx', 7, 'tie rod, left']
    >>> parse_channels([{"column": "Fx", "scale": 0.001}])
    (Channel(column='Fx', scale=0.001, offset=0.0),)
    """
    if given is None:
        return ()
    if isinstance(given, str):
        given = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
    elif isinstance(given, Mapping | Channel) or not isinstance(given, Iterable):
        given = [given]
    channels = []
    for number, entry in enumerate(given, 1):
        with located(f"channel {number}"):
            if isinstance(entry, Channel):
                channels.append(entry)
            elif isinstance(entry, Mapping):
                channels.append(Channel(**Channel._keys_of({str(key): entry[key] for key in entry})))
            else:
                channels.append(Channel(column=entry))
    return tuple(channels)


def column_for(channel: Channel, columns: Sequence[Column]) -> Column:
    """A name matches in any letter case, with or without its unit. The closest spelling wins."""
    wanted = str(channel.column)
    found = [column for column in columns if column.name == wanted]
    if isinstance(channel.column, int):
        return _numbered(channel.column, columns, found)
    found = found or [column for column in columns if folded(column.name) == folded(wanted)]
    found = found or [column for column in columns if folded(wanted) in _other_spellings(column)]
    if len(found) > 1:
        raise InputError(f"the channel {wanted!r} may be {found[0]} or {found[1]}. Give its number instead.")
    if found:
        return found[0]
    if not any(column.headings for column in columns):
        raise InputError(f"there is no header to find the channel {wanted!r} in. Give its column's number.")
    raise InputError(unknown("channel", wanted, [column.name for column in columns]))


def _other_spellings(column: Column) -> list[str]:
    name, unit = load_name_and_unit(column)
    return [folded(spelling) for spelling in (name, f"{name}[{unit}]", f"{name}({unit})")]


def _numbered(number: int, columns: Sequence[Column], headed_so: list[Column]) -> Column:
    found = [column for column in columns if column.number == number]
    if headed_so and found and headed_so != found:
        raise InputError(
            f"the channel {number} may be {found[0]} or {headed_so[0]}. Use words for the headings."
        )
    if not found and not headed_so:
        raise InputError(f"there is no column {number} for a channel. The last is {columns[-1]}.")
    return (found or headed_so)[0]
