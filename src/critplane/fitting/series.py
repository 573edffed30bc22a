"""The series of fatigue tests in a laboratory's table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError, located, unknown
from ..loading.fatigue_tests import has_failed, role_of
from ..tables import Column, Table, read_table
from ..tables.cells import is_number, words
from ..tables.headings import bare_name, require_unit
from .rows import groups, used_rows

LOADINGS = ("axial", "torsion")
_COMPONENTS = {"xx": "axial", "yy": "axial", "zz": "axial", "xy": "torsion", "yz": "torsion", "xz": "torsion"}
_UNSTATED = ""
_NAMES = {
    ("amplitude", _UNSTATED): r"(stress )?amplitude|s ?a",
    ("range", _UNSTATED): r"(stress )?range|(range|delta) s",
    ("range", "axial"): r"(range|delta) sigma|sigma range",
    ("range", "torsion"): r"(range|delta) tau|tau range",
    ("mean", _UNSTATED): r"mean( stress)?|s ?m",
    ("ratio", _UNSTATED): r"r|(r|load|stress) ratio",
}
_LIKE_A_LOAD = re.compile(r"sigma|tau|stress|ampl|mean|range|load|^s ?m(ax|in)$")

Columns = dict[tuple[str, str], Column]


@dataclass(frozen=True, eq=False)
class Series:
    """Tests in the order of their rows."""

    name: str
    place: str
    """For the start of a message."""
    loading: str
    """One of LOADINGS, or "combined", or empty if nothing tells."""
    mean_share: float | None
    """The mean stress over the amplitude, or None if that varies."""
    amplitudes: np.ndarray
    """The axial ones, where the load is combined."""
    failed: np.ndarray
    cycles: np.ndarray | None
    lines: np.ndarray


def read_series(
    path: Path, chosen: Sequence[str], loading: str | None, *, with_cycles: bool
) -> tuple[list[Series], list[str]]:
    """The series, and notes on how the table was taken."""
    if loading not in (None, *LOADINGS):
        raise InputError(unknown("loading", loading, LOADINGS))
    whole = read_table(path)
    table, notes = used_rows(whole)
    found = [
        _series(name, part, loading, with_cycles) for name, part in groups(table, r"series", chosen).items()
    ]
    meanings = [
        f"{column.name} is the {' '.join(filter(None, (kind, part)))}"
        for (part, kind), column in _columns(table).items()
        if part != "test"
    ]
    return found, [*whole.notes, *notes, ", ".join(meanings)]


def _columns(table: Table) -> Columns:
    columns: Columns = {}
    for column in table.columns:
        name, role = bare_name(column), role_of(column)
        if role and role[0] in ("amplitude", "mean"):
            role = role[0], _COMPONENTS[role[1]]
        elif not role or role[0] != "test":
            known, role = role, next((key for key, form in _NAMES.items() if re.fullmatch(form, name)), None)
            if not (role or known) and _LIKE_A_LOAD.search(name) and any(map(is_number, column.cells)):
                raise InputError(
                    f"{table.path}: {column} is not understood. Name a column of stress sigma_a, tau_a, "
                    "amplitude, range, sigma_m or tau_m, and remove the others."
                )
        if role is None or role == ("test", "name"):
            continue
        if columns.setdefault(role, column) is not column:
            raise InputError(f"{table.path}: {columns[role]} and {column} mean the same. Keep one.")
        if role[0] in ("amplitude", "range", "mean"):
            require_unit(table, column, "MPa")
    return columns


def _series(name: str, table: Table, stated: str | None, with_cycles: bool) -> Series:
    columns, place = _columns(table), f"{table.path}, series {name}" if name else str(table.path)
    if (material := columns.get(("test", "material"))) and len(set(material.cells)) > 1:
        raise InputError(f"{place}: {material} names several materials. Give each a series of its own.")
    loads = {
        key: table.numbers(column)
        for key, column in columns.items()
        if key[0] == "ratio" or (key[0] != "test" and any(column.cells))  # a load that does not act is empty
    }
    acting = [key for key in loads if key[0] in ("amplitude", "range") and loads[key].any()]
    if not acting:
        raise InputError(f"{place}: no column holds the load. Name one sigma_a, tau_a, amplitude or range.")
    kinds = {kind for _, kind in acting}
    if len(acting) > 1 and (len(kinds) < len(acting) or _UNSTATED in kinds):
        raise InputError(
            f"{place}: {columns[acting[0]]} and {columns[acting[1]]} both give the load. Keep one."
        )
    part, kind = min(acting, key=lambda key: key[1])
    amplitudes = loads[part, kind] / (2 if part == "range" else 1)
    _require_positive(table, columns[part, kind], amplitudes, "Give each kind of load a series of its own.")
    loading = "combined" if len(kinds) > 1 else kind or stated or _UNSTATED
    if stated and loading != stated:
        raise InputError(f"{place}: the loading is {loading}, not {stated}. Leave out --loading.")
    cycles = None
    if with_cycles:
        if (column := columns.get(("test", "cycles"))) is None:
            raise InputError(f"{place}: no column holds the life. Name one cycles.")
        if words(column.unit) not in ("", "cycles", "n"):
            raise InputError(f"{place}: {column} is in {column.unit}. Give plain numbers of cycles.")
        _require_positive(table, column, cycles := table.numbers(column), "Correct it.")
    share = _mean_share(loads, kind, amplitudes)
    return Series(
        name, place, loading, share, amplitudes, _failed(table, columns), cycles, np.array(table.lines)
    )


def _require_positive(table: Table, column: Column, values: np.ndarray, cure: str) -> None:
    for row in np.flatnonzero(values <= 0).tolist():
        raise InputError(f"{table.place(row, column)}: {column.cells[row]} must be above 0. {cure}")


def _mean_share(loads: dict[tuple[str, str], np.ndarray], kind: str, amplitudes: np.ndarray) -> float | None:
    shares = []
    for (part, of), values in loads.items():
        if part == "ratio":
            shares.append((1 + values) / np.where(values == 1, np.nan, 1 - values))
        elif part == "mean" and (of in (kind, _UNSTATED) or kind == _UNSTATED):
            shares.append(values / amplitudes)
        elif part == "mean" and values.any():
            return None
    found = np.concatenate(shares or [np.zeros(1)])
    return round(float(found.mean()), 2) if np.ptp(found) < 0.02 else None


def _failed(table: Table, columns: Columns) -> np.ndarray:
    texts = {key: column.cells for (part, key), column in columns.items() if part == "test"}
    outcomes = []
    for row, line in enumerate(table.lines):
        with located(f"{table.path}, line {line}"):
            outcomes.append(has_failed({key: cells[row] for key, cells in texts.items()}, None))
    if None in outcomes:
        raise InputError(
            f"{table.path}: no column says how each test ended. Add a column result, with failed or run-out."
        )
    return np.array(outcomes, bool)
