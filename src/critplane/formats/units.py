"""The units that a user may declare for a file, and their size in MPa and mm."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError, unknown

_PSI = 4.4482216152605 / 25.4**2
_STRESS = {"Pa": 1e-6, "kPa": 1e-3, "MPa": 1.0, "GPa": 1e3, "psi": _PSI, "ksi": 1e3 * _PSI}
_LENGTH = {"um": 1e-3, "mm": 1.0, "cm": 10.0, "m": 1e3, "in": 25.4, "ft": 304.8}
_OTHER_SPELLINGS = {"n/mm2": "mpa", "n/m2": "pa", "lbf/in2": "psi", "lb/in2": "psi", "μm": "um", "inch": "in"}

Declared = tuple[str | None, str | None]
"""The names of the units of stress and length."""


class Units(NamedTuple):
    stress: float
    """MPa in the file's unit."""
    length: float
    """mm in the file's unit."""
    notes: tuple[str, ...]


def declared_units(stress: str | None, length: str | None) -> Units:
    """Without a declaration, a file is in MPa and mm."""
    stress_name, length_name = _name(stress, _STRESS, "stress", "MPa"), _name(length, _LENGTH, "length", "mm")
    notes = []
    if stress_name != "MPa":
        notes.append(f"Stress is converted from {stress_name} to MPa.")
    if length_name != "mm":
        notes.append(
            f"Lengths are converted from {length_name} to mm. "
            f"Positions and symmetry planes stay in {length_name}."
        )
    return Units(_STRESS[stress_name], _LENGTH[length_name], tuple(notes))


def stress_unit_named(spelling: str) -> str:
    return _name(spelling, _STRESS, "stress", "MPa")


def agreed_units(given: Declared, stored: Mapping[Path, Declared]) -> Declared:
    """The units of files that are read together, of which some may state their own."""
    agreed = []
    for index, (quantity, units, default) in enumerate(
        [("stress", _STRESS, "MPa"), ("length", _LENGTH, "mm")]
    ):
        name = given[index] and _name(given[index], units, quantity, "")
        known = {path: own[index] for path, own in stored.items()}
        for path, own in known.items():
            if own and name not in (None, own):
                raise InputError(
                    f"{path}: it was written or converted with {own} as its {quantity} unit, not {name}. "
                    f"Leave out --{quantity}-unit, or correct the file."
                )
            if own and not name and {each or default for each in known.values()} != {own}:
                raise InputError(
                    f"{path}: it has {own} as its {quantity} unit, and the other files do not say so. "
                    f"If they have too, give --{quantity}-unit {own}."
                )
        agreed.append(name or next(iter(known.values()), None))
    return agreed[0], agreed[1]


def _name(given: str | None, units: dict[str, float], quantity: str, default: str) -> str:
    spelling = default if given is None else str(given).strip()
    plain = spelling.casefold().replace("^", "").replace("²", "2")
    names = {name.lower(): name for name in units}
    name = names.get(_OTHER_SPELLINGS.get(plain, plain))
    if name is None or spelling == "mPa":  # a millipascal is no megapascal
        raise InputError(unknown(f"{quantity} unit", given, units))
    return name
