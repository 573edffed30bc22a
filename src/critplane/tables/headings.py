"""Columns that are known by their names."""

import re

from ..errors import InputError
from .cells import words
from .table import Column, Table

_GREEK = str.maketrans({"σ": "sigma ", "τ": "tau ", "δ": "delta ", "φ": "phi ", "ϕ": "phi ", "Δ": "range "})
_UNITS = {"MPa": {"mpa", "n mm2", "n mm²", "n mm 2"}, "degrees": {"", "deg", "degree", "degrees", "grad"}}
_UNIT_SUFFIX = re.compile(r" (?:in )?([kmg]?pa|[kp]si|n mm ?[2²]|deg|degrees?|rad)$")


def bare_name(column: Column) -> str:
    """The heading as lower-case words, without a unit: `σa [MPa]` and `Sigma_a_MPa` give `sigma a`."""
    return _UNIT_SUFFIX.sub("", _words(column))


def require_unit(table: Table, column: Column, unit: str) -> None:
    """Raise InputError if the heading states another unit than "MPa" or "degrees"."""
    suffix = _UNIT_SUFFIX.search(_words(column))
    stated = column.unit or (suffix[1] if suffix else "")
    if stated.strip("-–") and words(stated) not in _UNITS[unit]:
        raise InputError(f"{table.path}: {column} is in {stated}. Convert it to {unit}.")


def _words(column: Column) -> str:
    return words(re.split(r"[\[(]", column.name)[0].translate(_GREEK))
