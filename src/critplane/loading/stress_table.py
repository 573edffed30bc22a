"""One point's stress history from a table: a row per instant, a column per component."""

import re

import numpy as np

from ..errors import InputError
from ..model import COMPONENTS
from ..tables import Column, Table
from ..tables.headings import bare_name, require_unit
from ..tables.totals import doubt_summary_rows
from .load_table import holds_remarks, time_columns

_COMPONENT = re.compile(r"(?:s|sig|sigma|t|tau|stress|s s)? ?([xyz123]) ?([xyz123])|(?:s|sig|sigma) ?([xyz])")
_ALONE = {"sigma": "xx", "stress": "xx", "tau": "xy"}


def component_named(name: str) -> str | None:
    """From a bare name such as `xy`, `s12`, `tau zx`, `sigma x` or `tau`."""
    if match := _COMPONENT.fullmatch(name):
        axes = 2 * match[3] if match[3] else match[1] + match[2]
        return "".join(sorted(axes.translate(str.maketrans("123", "xyz"))))
    return _ALONE.get(name)


def stress_history(table: Table) -> tuple[np.ndarray, list[str]]:
    """The history, shaped (1, steps, 6), and notes on how the columns were taken."""
    if not table.has_header:
        raise InputError(
            f"{table.path}: the columns have no names. Add a header, such as time,xx,yy,zz,xy,yz,xz."
        )
    remarks = [
        column for column in table.columns if holds_remarks(column) and not component_named(bare_name(column))
    ]
    unused = [*time_columns(table), *remarks]
    columns: dict[str, Column] = {}
    for column in (column for column in table.columns if column not in unused):
        component = component_named(bare_name(column))
        if component is None:
            raise InputError(
                f"{table.path}: {column} is neither time nor a stress component such as xx or S12. "
                "Rename or remove it. A table of tests needs a column sigma_a or tau_a."
            )
        if component in columns:
            raise InputError(
                f"{table.path}: {columns[component]} and {column} are both {component}. Keep one."
            )
        require_unit(table, column, "MPa")
        columns[component] = column
    if not columns:
        raise InputError(f"{table.path}: there is no column of stress. Add one, such as xx.")
    doubt_summary_rows(table)
    history = np.zeros((1, len(table.lines), 6))
    for component, column in columns.items():
        history[0, :, COMPONENTS.index(component)] = table.numbers(column)
    notes = [
        *table.notes,
        ", ".join(f"{column.name} is {component}" for component, column in columns.items()),
    ]
    if absent := [component for component in COMPONENTS if component not in columns]:
        notes.append(f"{', '.join(absent)}: no column, so zero")
    return history, notes
