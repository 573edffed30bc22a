"""The criteria that a user has named."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..errors import InputError
from .criterion import Criterion, find
from .custom import criteria_in


def criteria_named(entries: Iterable[Any]) -> list[type[Criterion]]:
    """From names, the paths of Python files, and what `plane_criterion` returns."""
    kinds: dict[str, type[Criterion]] = {}
    for entry in entries:
        for kind in _criteria_in_entry(entry):
            if kinds.setdefault(kind.name, kind) is not kind:
                raise InputError(f"two criteria are called {kind.name}. Rename one.")
    if not kinds:
        raise InputError("no criterion is given. Name one, such as findley.")
    return list(kinds.values())


def _criteria_in_entry(entry: Any) -> list[type[Criterion]]:
    if isinstance(entry, type) and issubclass(entry, Criterion):
        return [entry]
    if isinstance(entry, Path):
        return criteria_in(entry)
    if callable(entry):
        raise InputError("a function is not yet a criterion. Put @critplane.plane_criterion above it.")
    return [find(entry)]
