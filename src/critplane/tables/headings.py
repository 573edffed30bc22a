"""Columns that are known by their names."""

import re
from unicodedata import normalize

from ..errors import InputError
from .cells import words
from .column import Column
from .table import Table

_GREEK = str.maketrans({"σ": "sigma ", "τ": "tau ", "δ": "delta ", "φ": "phi ", "ϕ": "phi ", "Δ": "range "})
_UNITS = {"MPa": {"mpa", "n mm2", "n mm²", "n mm 2"}, "degrees": {"", "deg", "degree", "degrees", "grad"}}
_UNIT_SUFFIX = re.compile(r" (?:in )?([kmg]?pa|[kp]si|n mm ?[2²]|deg|degrees?|rad)$")
_LOAD_UNIT_SUFFIX = re.compile(
    r"(?: in |_in_|[ _/]+)((?:k|m|da)?n(?:[ ·*.]?mm?)?|lbf|kips?|[kmg]?pa|bar|[kp]si|mm)$", re.IGNORECASE
)
_MULTIPLE_OF_CYCLES = re.compile(r"\d|thousand|tsd|million|mio|log|reversal|\b[km](cyc\w*)?\b")


def bare_name(column: Column) -> str:
    """The heading as lower-case words, without a unit: `σa [MPa]` and `Sigma_a_MPa` give `sigma a`."""
    return _UNIT_SUFFIX.sub("", _words(column))


def require_unit(table: Table, column: Column, unit: str) -> None:
    """Raise InputError if the heading states another unit than "MPa" or "degrees"."""
    suffix = _UNIT_SUFFIX.search(_words(column))
    stated = column.unit or (suffix[1] if suffix else "")
    if stated.strip("-–") and words(stated) not in _UNITS[unit]:
        raise InputError(f"{table.path}: {column} is in {stated}. Convert it to {unit}.")


def require_plain_cycles(table: Table, column: Column) -> None:
    """Raise InputError if the heading states a multiple, as `cycles (x1000)` does."""
    stated = " ".join([*re.split(r"[\[(]", column.name)[1:], *column.headings[1:]]).strip("[]() ")
    if _MULTIPLE_OF_CYCLES.search(stated.lower()):
        raise InputError(f"{table.path}: {column} is in {stated}. Give plain numbers of cycles.")


def load_name_and_unit(column: Column) -> tuple[str, str]:
    """`Fx [kN]` and `Fx_kN` both give "Fx" and "kN", as does `Fx` above a row of units."""
    name = re.sub(r"(?<=.)[\[(].*[\])]$", "", column.name).strip()
    suffix = _LOAD_UNIT_SUFFIX.search(name)
    if suffix and suffix.start() > 0 and not column.unit:
        return name[: suffix.start()], suffix[1]
    return name, column.unit.strip("-–")


def folded(name: str) -> str:
    """A name without its letter case, spaces and underscores. Signs stay, since Fx+ is not Fx-."""
    return re.sub(r"[\s_]", "", normalize("NFKC", name).casefold())


def _words(column: Column) -> str:
    return words(re.split(r"[\[(]", column.name)[0].translate(_GREEK))
