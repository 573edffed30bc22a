"""The one exception and the one warning that users meet, and the doubts that a verdict lists."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from sys import _getframe


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


class InputWarning(UserWarning):
    """Input that can be assessed, but may not be what was meant."""


@dataclass(frozen=True)
class Doubt:
    """Something that could hide a failure."""

    kind: str
    """A stable name, such as "singular_edge". The manual lists them."""
    message: str
    """The place, the cause and the cure."""
    node: int | None = None
    """The label of the node that it concerns most, if there is one."""


_collected: ContextVar[list[str] | None] = ContextVar("collected", default=None)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Keep a copy of each warning for the record, whether or not the user's filters show it."""
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def warn(message: str) -> None:
    """Issue an InputWarning that points at the caller's own code."""
    if (messages := _collected.get()) is not None:
        messages.append(message)
    package = Path(__file__).parent
    level, frame = 1, _getframe()
    while frame.f_back and Path(frame.f_code.co_filename).is_relative_to(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, InputWarning, stacklevel=level)


def doubt(kind: str, message: str) -> None:
    """Warn of input that could hide a failure."""
    warn(message)


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """The message for a name that is not among `known`, with the nearest one."""
    by_lower_case = {choice.lower(): choice for choice in known}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1, cutoff=0.5)
    hint = f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""
    return f"unknown {kind} {name!r}.{hint} Choose from: {', '.join(by_lower_case.values())}."


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place`, usually a file, before the message of any InputError. None adds nothing."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None
