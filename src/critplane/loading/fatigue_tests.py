"""A table of fatigue tests under sinusoidal load: a row per test."""

import re
from dataclasses import replace
from difflib import get_close_matches
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, doubt, located, warn
from ..material import Material, card_path
from ..tables import Column, Table
from ..tables.cells import is_number, words
from ..tables.headings import bare_name, require_plain_cycles, require_unit
from ..tables.totals import doubt_summary_rows
from .sinusoid import sinusoid
from .stress_table import component_named

Role = tuple[str, str]
"""What a column holds: an argument of `sinusoid` and a component, or "material" or "test" and a key."""

_PARTS = {"a": "amplitude", "amp": "amplitude", "m": "mean", "freq": "frequency"}
_PART = re.compile(r"(.+?) ?(amplitude|amp|mean|phase|frequency|freq|a|m)")
_NAMES: dict[Role, str] = {
    ("phase", "xy"): "phase, phase shift, phase angle, delta, phi",
    ("frequency", "xy"): "frequency ratio",
    ("material", "axial_limit"): "axial limit, f m1, f 1, sigma af",
    ("material", "torsion_limit"): "torsion limit, t m1, t 1, tau af",
    ("material", "ultimate_strength"): "ultimate strength, su, uts, rm, sigma u",
    ("material", "yield_strength"): "yield strength",
    ("material", "pulsating_axial_limit"): "pulsating axial limit",
    ("material", "pulsating_torsion_limit"): "pulsating torsion limit",
    ("test", "material"): "material",
    ("test", "name"): "test, name, specimen, row, case, id, no",
    ("test", "cycles"): "cycles, cycles to failure, life, n, nf, n f, n exp",
    ("test", "result"): "result, outcome, status",
    ("test", "failed"): "failed, failure",
    ("test", "ran out"): "runout, run out",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split(", ")}
_FAILED = re.compile(r"fail(ed|ure)?|fracture[d]?|broke[n]?|crack(ed)?|f")
_RAN_OUT = re.compile(r"run ?out|r ?o|no failure|not failed|survived|unbroken")
_YES, _NO = ("1", "yes", "true", "y"), ("0", "no", "false", "n")


class FatigueTest(NamedTuple):
    name: str
    material: Material
    history: np.ndarray
    """(1, steps, 6)."""
    cycles: float | None
    failed: bool | None
    """None for a fatigue limit."""


def holds_tests(table: Table) -> bool:
    return any((role_of(column) or ("",))[0] == "amplitude" for column in table.columns)


def fatigue_tests(table: Table, material: Material | None) -> tuple[list[FatigueTest], list[str]]:
    """The tests, and notes on how the columns were taken. Columns of limits overrule `material`."""
    columns, notes = _columns(table)
    doubt_summary_rows(table)
    numbers = {
        role: _strengths(table, column) if role[0] == "material" else table.numbers(column)
        for role, column in columns.items()
        if role[0] != "test" or role[1] == "cycles"
    }
    tests = []
    for row, line in enumerate(table.lines):
        text = {key: column.cells[row] for (kind, key), column in columns.items() if kind == "test"}
        given: dict[str, Any] = {
            "amplitude": {},
            "mean": {},
            "phase": {},
            "frequency": {},
            "material": {},
            "test": {},
        }
        for (kind, key), values in numbers.items():
            if not np.isnan(values[row]):
                given[kind][key] = float(values[row])
        cycles, limits = given.pop("test").get("cycles"), given.pop("material")
        with located(f"{table.path}, line {line}"):
            if cycles is not None and cycles <= 0:
                raise InputError(f"{cycles:g} cycles is no life. Give a number above 0.")
            tested = _material(table, text.get("material", ""), limits, material)
            failed = has_failed(text, None if cycles is None else True)
            tests.append(
                FatigueTest(text.get("name") or f"line {line}", tested, sinusoid(**given), cycles, failed)
            )
    has_limits = any(kind == "material" for kind, _ in columns)
    if len(names := {test.material.name for test in tests}) > 1 and material and not has_limits:
        raise InputError(
            f"{table.path}: it names {len(names)} materials, but --material gives one. Leave that out."
        )
    if ("test", "cycles") in columns and all(test.failed for test in tests):
        notes.append("every test counts as failed; a column result can mark run-outs")
    return tests, notes


def _strengths(table: Table, column: Column) -> np.ndarray:
    """NaN where a cell is blank. Only a criterion that needs that strength refuses the test."""
    is_blank = [words(cell) in ("", "na", "n a") for cell in column.cells]
    cells = tuple("0" if blank else cell for blank, cell in zip(is_blank, column.cells, strict=True))
    return np.where(is_blank, np.nan, table.numbers(replace(column, cells=cells)))


def role_of(column: Column) -> Role | None:
    name = bare_name(column)
    if name in _ROLES:
        return _ROLES[name]
    match = _PART.fullmatch(name)
    component = match and component_named(match[1])
    return (_PARTS.get(match[2], match[2]), component) if match and component else None


def _columns(table: Table) -> tuple[dict[Role, Column], list[str]]:
    columns: dict[Role, Column] = {}
    notes = list(table.notes)
    for column in table.columns:
        role = role_of(column)
        if role is None or (role in columns and role == ("test", "name")):
            _check_unused(table, column)
            notes.append(f"{column} was ignored")
        elif columns.setdefault(role, column) is not column:
            raise InputError(f"{table.path}: {columns[role]} and {column} mean the same. Keep one.")
        elif role[0] in ("amplitude", "mean", "material", "phase"):
            require_unit(table, column, "degrees" if role[0] == "phase" else "MPa")
        elif role == ("test", "cycles"):
            require_plain_cycles(table, column)
    loads = [
        f"{column.name} is the {kind} of {key}"
        for (kind, key), column in columns.items()
        if kind not in ("test", "material")
    ]
    return columns, [*notes, ", ".join(loads)]


def _check_unused(table: Table, column: Column) -> None:
    """A misspelt load would otherwise count as zero."""
    name = bare_name(column)
    if name in _ROLES or not column.headings or not any(map(is_number, column.cells)):
        return
    known = [*_ROLES, "sigma a", "sigma m", "tau a", "tau m"]
    nearest = get_close_matches(name, known, n=1, cutoff=0.7)
    if re.search(r"cycles|^(n ?f?|life) (x ?)?1[0e]", name) and not nearest:
        doubt(
            "lives_ignored", f"{table.path}: {column} was ignored. Give lives as plain numbers, named cycles."
        )
        return
    if nearest or re.search(r"sigma|tau|stress|ampl|mean|phase|range|^r( ratio)?$", name):
        hint = f" Did you mean {nearest[0].replace(' ', '_')!r}?" if nearest else ""
        raise InputError(
            f"{table.path}: {column} is not understood.{hint} Give loads as sigma_a, sigma_m, tau_a, "
            "tau_m and phase, or as xx_amplitude and the like, and remove other columns of stress."
        )
    warn(f"{table.path}: {column} holds numbers, but has no known meaning and is ignored.")


def _material(table: Table, name: str, limits: dict[str, float], common: Material | None) -> Material:
    if common is None and not limits.keys() & {"axial_limit", "torsion_limit"}:
        if not name:
            raise InputError(
                "the test has no material. Give --material, or a column material or axial_limit."
            )
        common, name = Material.load(card_path(name, table.path.parent)), ""
    keys = common.model_dump(exclude_defaults=True) if common else {}
    return Material(**{**keys, **limits, **({"name": name} if name else {})})


def has_failed(text: dict[str, str], unstated: bool | None) -> bool | None:
    key = next((key for key in ("result", "failed", "ran out") if key in text), None)
    if key is None:
        return unstated
    word = words(text[key])
    if _FAILED.fullmatch(word) or _RAN_OUT.fullmatch(word):
        return bool(_FAILED.fullmatch(word))
    if word in (*_YES, *_NO) and key != "result":
        return (word in _YES) == (key == "failed")
    raise InputError(f"cannot tell from {text[key]!r} how the test ended. Write failed or run-out.")
