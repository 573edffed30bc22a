"""One channel of strain or stress from a table: a row per instant."""

import re
from typing import NamedTuple

import numpy as np

from ..errors import InputError, located
from ..tables import Column, Table
from ..tables.headings import bare_name, require_unit
from ..tables.totals import doubt_summary_rows
from .load_table import holds_remarks, time_columns
from .signal import require_plain_strain

_KINDS = {
    "strain": re.compile(r"(?:strain|eps|epsilon|ε)(?: (?:in )?(?P<unit>.+))?|(?P<micro>micro ?strain)"),
    "stress": re.compile(r"stress|sigma"),
    "elastic_stress": re.compile(r"elastic (stress|sigma)"),
}
_STRAIN_UNITS = {
    1.0: r"|[-–1]|mm ?/? ?mm|m ?/? ?m(?<!mm)|in ?/? ?in|strain",
    1e-2: r"%|per ?cent|pct",
    1e-3: r"‰|mm ?[/ ] ?m",
    1e-6: r"[uµμ] ?(m ?[/ ] ?m|e|ε|eps|strain)|micro ?strain|1e-0?6",
}


class Signal(NamedTuple):
    kind: str
    """The keyword of `cast_iron.response` that takes it."""
    values: np.ndarray
    notes: list[str]


def kind_of(column: Column) -> str | None:
    return next((kind for kind, name in _KINDS.items() if name.fullmatch(bare_name(column))), None)


def signal_in(table: Table) -> Signal | None:
    """None for a table of stress components, or one that names no signal."""
    unused = time_columns(table)
    columns = [c for c in table.columns if c not in unused and (kind_of(c) or not holds_remarks(c))]
    kinds = [kind_of(column) for column in columns]
    if not any(kinds) or (len(columns) > 1 and set(kinds) <= {"stress", None}):
        return None
    if len(columns) > 1:
        raise InputError(
            f"{table.path}: a signal is one column besides time, but there are "
            f"{', '.join(map(str, columns))}. Keep the one that drives the part."
        )
    (column,), (kind,) = columns, kinds
    assert kind is not None
    doubt_summary_rows(table)
    values, notes = table.numbers(column), [*table.notes]
    if kind == "strain":
        factor = _strain_factor(table, column)
        if factor != 1:
            notes.append(f"{column} was multiplied by {factor:g}")
        with located(f"{table.path}, {column}"):
            require_plain_strain(values := values * factor)
    else:
        require_unit(table, column, "MPa")
    return Signal(kind, values, notes)


def _strain_factor(table: Table, column: Column) -> float:
    named = _KINDS["strain"].fullmatch(bare_name(column))
    assert named is not None
    marks = "".join(re.findall("[%‰]", column.name)[:1])  # which a bare name drops
    unit = column.unit or marks or named["unit"] or named["micro"] or " ".join(column.headings[1:])
    for factor, spelling in _STRAIN_UNITS.items():
        if re.fullmatch(spelling, unit.strip().lower()):
            return factor
    raise InputError(
        f"{table.path}: {column} is in {unit!r}, which is no known unit of strain. "
        "Name the column strain, strain [%] or strain [um/m]."
    )
