"""The kinds of value that an option can take. Each checks what a user gave, and puts it in one form."""

from collections.abc import Callable, Iterable, Mapping
from math import inf
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..errors import InputError, unknown


class Kind(NamedTuple):
    check: Callable[[Any], Any]
    """Raises ValueError with the cure, or InputError with a whole message."""
    flag_type: Any = None
    """The type that the command line reads. None for an option without a flag."""
    metavar: str | None = None
    names_files: bool = False
    """Whether text in it names a file, which in a job starts from the job's folder."""


def as_list(value: Any) -> list[Any]:
    if isinstance(value, str | Mapping) or not isinstance(value, Iterable):
        return [value]
    return list(value)


def choice(noun: str, *choices: str) -> Kind:
    def check(value: Any) -> str:
        if _word(value) not in choices:
            raise InputError(unknown(noun, value, choices))
        return _word(value)

    return Kind(check, str, "|".join(choices))


def several(kind: Kind) -> Kind:
    """A list, in which text may also hold several entries with commas between them."""

    def check(value: Any) -> list[Any]:
        entries: list[Any] = []
        for entry in as_list(value):
            entries += map(str.strip, entry.split(",")) if isinstance(entry, str) else [entry]
        return [kind.check(entry) for entry in entries]

    return Kind(check, list[str], "A,B", kind.names_files)


def number(cure: str, metavar: str = "N", least: float = 0, most: float = inf) -> Kind:
    """Finite and above 0."""

    def check(value: Any) -> float:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if not (is_number and 0 < value < inf and least <= value <= most):
            raise ValueError(cure)
        return float(value)

    return Kind(check, float, metavar)


def text(metavar: str) -> Kind:
    return Kind(_text, str, metavar)


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("give text, in quotes")
    return value


def _word(value: Any) -> str:
    return str(value).strip().lower()


def _switch(value: Any) -> bool:
    if value not in (True, False):
        raise ValueError("give true or false, without quotes")
    return bool(value)


def _count(value: Any) -> int:
    if not isinstance(value, Integral) or int(value) < 1:
        raise ValueError("give a whole number, 1 or more")
    return int(value)


def _file_or_data(value: Any) -> Any:
    return Path(value) if isinstance(value, str | PathLike) else value


def _number_or_field(value: Any) -> Any:
    if isinstance(value, list) and value and all(isinstance(entry, str) for entry in value):
        value = _from_flags(value)
    if isinstance(value, Mapping) and value:
        if not all(isinstance(each, Real) and not isinstance(each, bool) for each in value.values()):
            raise ValueError("give a number for each set")
        return {str(name): float(each) for name, each in value.items()}
    if isinstance(value, bool | Mapping):
        raise ValueError('give a number, a table of sets, "FIELD" or "FILE:FIELD"')
    return _number_if_possible(value) if isinstance(value, str) else value


def _from_flags(entries: list[str]) -> Any:
    """Such as 200 and BORE=6.3. An entry without a set is for the rest."""
    by_set = {}
    for entry in entries:
        name, _, value = entry.rpartition("=")
        if name and isinstance(_number_if_possible(value), float):
            by_set[name] = float(value)
        else:
            by_set["*"] = _number_if_possible(entry)
    return by_set["*"] if list(by_set) == ["*"] else by_set


def _number_if_possible(text: str) -> Any:
    try:
        return float(text)
    except ValueError:
        return text


def _table(value: Any) -> dict[str, Any]:
    if value != () and not isinstance(value, Mapping):
        raise ValueError("give a table")
    return dict(value)


def _criterion(value: Any) -> Any:
    is_script = isinstance(value, str) and value.lower().endswith(".py")
    return Path(value) if is_script or isinstance(value, PathLike) else value


SWITCH = Kind(_switch, bool)
COUNT = Kind(_count, int, "N")
LENGTH = number("give a length above 0, in mm", "MM")
WORD = Kind(_word, str, "NAME")
NAMES = Kind(lambda value: [str(name) for name in as_list(value)], list[str], "NAME")
LISTING = Kind(lambda value: ",".join(map(str, as_list(value))), str, "LIST")
FILE = Kind(_file_or_data, Path, "FILE", names_files=True)
"""From Python, it may be the data instead."""
FILES = Kind(lambda value: [Path(name) for name in as_list(value)], list[Path], "FILE", names_files=True)
FIELD = Kind(_number_or_field, list[str], "[SET=]N|[FILE:]FIELD")
CRITERIA = several(Kind(_criterion))
# The study checks these, once it knows the model.
TABLE = Kind(_table)
ENTRIES = Kind(as_list)
DATA = Kind(lambda value: value)
