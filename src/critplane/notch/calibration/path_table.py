"""A stress path from a table: a column of depths, and one for each stress component."""

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...loading.load_table import holds_remarks
from ...loading.stress_table import component_named
from ...model import COMPONENTS
from ...tables import Column, Table, read_table
from ...tables.cells import words
from ...tables.headings import bare_name, require_unit
from ..bisector_stress import BisectorStress

_DEPTH = re.compile(r"(?:depth|distance)(?: (?:in )?(\w+))?")
_PREFIX = re.compile(r"(?:step ?(\d+) )?(local )?(.*)")
_POLAR = re.compile(r"(?:s|sigma|tau) ?(r|theta|θ|z) ?(r|theta|θ|z)?")
_AXES = {"r": "x", "theta": "y", "θ": "y", "z": "z"}
_NOT_STRESS = {"", "x", "y", "z", "node", "index", "id"}


def read_path(file: Path, nominal_stress: float, step: int | None) -> tuple[BisectorStress, list[str]]:
    """The path per unit of nominal stress, and notes on how the columns were taken."""
    table = read_table(file)
    depth_column = _depth_column(table)
    columns = _stress_columns(table, [column for column in table.columns if column is not depth_column], step)
    depth, stress = table.numbers(depth_column), np.zeros((len(table.lines), 6))
    for component, column in columns.items():
        require_unit(table, column, "MPa")
        stress[:, COMPONENTS.index(component)] = table.numbers(column)
    if depth[0] != 0:
        raise InputError(
            f"{table.place(0, depth_column)}: the depth is {depth[0]:g}. Start at the surface, with 0."
        )
    if len(depth) < 2:
        raise InputError(f"{file}: there is one row. Give the stress at many depths.")
    if len(falls := np.flatnonzero(np.diff(depth) <= 0)):
        raise InputError(
            f"{table.place(falls[0] + 1, depth_column)}: the depth does not rise. Give each once, in order."
        )
    notes = [
        *table.notes,
        "stress: "
        + ", ".join(
            name if column.name == name else f"{column.name} as {name}" for name, column in columns.items()
        ),
    ]
    if absent := [component for component in COMPONENTS if component not in columns]:
        notes.append(f"{', '.join(absent)}: no column, so zero")
    return BisectorStress(depth, stress / nominal_stress), notes


def _depth_column(table: Table) -> Column:
    found = [(column, match) for column in table.columns if (match := _DEPTH.fullmatch(bare_name(column)))]
    if len(found) != 1:
        raise InputError(
            f"{table.path}: {len(found)} columns are called depth. Give a header "
            "such as depth,xx,yy,zz,xy,yz,xz."
        )
    ((column, match),) = found
    if (unit := column.unit or match[1]) and words(unit) != "mm":
        raise InputError(f"{table.path}: {column} is in {unit}. Convert it to mm.")
    return column


def _stress_columns(table: Table, columns: list[Column], step: int | None) -> dict[str, Column]:
    """Those of the chosen step. Any frame serves: the local axes count only if there are no others."""
    groups: dict[tuple[int, bool], dict[str, Column]] = {}
    for column in columns:
        if bare_name(column) in _NOT_STRESS:
            continue
        number, local, name = _PREFIX.findall(bare_name(column))[0]
        if polar := _POLAR.fullmatch(name):
            name = _AXES[polar[1]] + _AXES[polar[2] or polar[1]]
        if (component := component_named(name)) is None:
            if holds_remarks(column):
                continue
            raise InputError(
                f"{table.path}: {column} is neither depth nor a stress component such as xx, S12 or "
                "sigma_theta. Rename or remove it."
            )
        group = groups.setdefault((int(number or 1), bool(local)), {})
        if group.setdefault(component, column) is not column:
            raise InputError(f"{table.path}: {group[component]} and {column} are both {component}. Keep one.")
    steps = sorted({number for number, _ in groups})
    if not steps:
        raise InputError(f"{table.path}: there is no column of stress. Add one, such as zz.")
    if step not in steps and (step is not None or len(steps) > 1):
        raise InputError(
            f"{table.path}: the table holds step {', '.join(map(str, steps))}. "
            f"Choose one, as in step = {steps[0]}."
        )
    return groups[min(key for key in groups if step in (None, key[0]))]
