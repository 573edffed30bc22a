"""Defect sizes in a table: as √area, area or Feret diameter, in the unit that the heading states."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..material.defect_limits import SMALLEST
from ..tables import Column, Table
from ..tables.cells import is_unit, words

_MICROMETRES = {"um": 1.0, "micron": 1.0, "microns": 1.0, "mm": 1e3, "cm": 1e4, "m": 1e6, "in": 25400.0}
_SPELLING = str.maketrans({"µ": "u", "μ": "u", "²": "2", "√": "sqrt ", "^": ""})
_UNIT_SUFFIX = re.compile(rf" (?:in )?((?:{'|'.join(_MICROMETRES)}) ?2?)$")
_SUMMARIES = ("total", "sum", "mean", "average", "median", "min", "max", "minimum", "maximum")
# In the order of preference: the Feret diameter does most justice to a branched pore.
_MEASURES = {
    "Feret diameter": r"(max(imum)? )?feret( max(imum)?)?( diameter)?|d ?f|diameter",
    "√area": r"(defect |pore )?((sqrt|root) ?area|size)( max)?",
    "area": r"(defect |pore |projected )?area",
}


class Sizes(NamedTuple):
    values: np.ndarray
    """In µm."""
    censored: np.ndarray
    """Where the cell reads like <25."""
    note: str
    has_unit: bool


def name_and_unit(column: Column) -> tuple[str, str]:
    """`√area [µm]` and `sqrt_area_um` both give "sqrt area" and "um"."""
    heading, *below = (text.lower().translate(_SPELLING) for text in column.headings or [column.name])
    name, *bracketed = re.split(r"[\[(]", re.sub(r"\(\s*area\s*\)", " area", heading), maxsplit=1)
    suffix = _UNIT_SUFFIX.search(words(name))
    units = [text for text in below if is_unit(text) or _UNIT_SUFFIX.search(f" {words(text)}")] + bracketed
    unit = next(filter(None, map(words, units)), suffix[1] if suffix else "")
    return _UNIT_SUFFIX.sub("", words(name)), unit.replace(" ", "")


def columns_named(table: Table, pattern: str) -> list[Column]:
    return [column for column in table.columns if re.fullmatch(pattern, name_and_unit(column)[0])]


def column_named(table: Table, pattern: str) -> Column | None:
    if len(found := columns_named(table, pattern)) > 1:
        raise InputError(f"{table.path}: {found[0]} and {found[1]} mean the same. Keep one.")
    return found[0] if found else None


def micrometres_in_unit(table: Table, column: Column, *, is_area: bool = False) -> float | None:
    """None if the heading states no unit."""
    if not (unit := name_and_unit(column)[1]):
        return None
    if unit.endswith("2") != is_area or unit.removesuffix("2") not in _MICROMETRES:
        wanted = "µm² or mm²" if is_area else "µm or mm"
        raise InputError(f"{table.path}: {column} is in {unit!r}. Give it in {wanted}.")
    return _MICROMETRES[unit.removesuffix("2")]


def read_sizes(table: Table) -> Sizes:
    measure, column = _size_column(table)
    for row, cell in enumerate(table.columns[0].cells):
        if words(cell) in _SUMMARIES:
            raise InputError(f"{table.place(row, table.columns[0])}: {cell!r} is no defect. Remove the row.")
    censored = np.array([cell.startswith(("<", "≤")) for cell in column.cells])
    values = table.numbers(replace(column, cells=tuple(cell.lstrip("<≤= ") for cell in column.cells)))
    for row in np.flatnonzero(values <= 0).tolist():
        raise InputError(
            f"{table.place(row, column)}: {column.cells[row]} is no size. Give one above 0, "
            "or for a defect too small to measure its bound, such as <25."
        )
    factor = micrometres_in_unit(table, column, is_area=measure == "area")
    values = (np.sqrt(values) if measure == "area" else values) * (factor or 1)
    if factor is None and values.max() < SMALLEST:
        raise InputError(
            f"{table.path}: {column} has no unit, and its sizes look too small for µm. "
            "Put the unit in the heading, such as size [mm]."
        )
    note = f"{column} is taken as the {measure}, and sizes are given in µm"
    return Sizes(values, censored, note, factor is not None)


def _size_column(table: Table) -> tuple[str, Column]:
    for measure, pattern in _MEASURES.items():
        if column := column_named(table, pattern):
            return measure, column
    if len(table.columns) == 1 and not table.has_header:
        return "√area", table.columns[0]
    raise InputError(
        f"{table.path}: no column holds the size. Name one sqrt_area, area or feret_diameter. "
        f"There are: {', '.join(column.name for column in table.columns)}."
    )
