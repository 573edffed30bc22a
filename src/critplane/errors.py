"""What users are told: the one exception, the one warning, doubts and notes."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path
from sys import _getframe


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


class InputWarning(UserWarning):
    """Input that can be assessed, but may not be what was meant."""


class CaveatWarning(InputWarning):
    """What `read` finds amiss with a file. Only a run can tell whether it matters, so a job hides it."""


@dataclass(frozen=True)
class Doubt:
    """Something that could hide a failure."""

    kind: str
    """A stable name, such as "singular_edge". The manual lists them."""
    message: str
    """The place, the cause and the cure."""
    node: int | None = None
    """The label of the node that it concerns most, if there is one."""


@dataclass
class Log:
    """All that a run has told its user, for its record."""

    show: Callable[[str], None] | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


_log: ContextVar[Log | None] = ContextVar("log", default=None)
_doubts: ContextVar[list[Doubt] | None] = ContextVar("doubts", default=None)


@contextmanager
def logged(show: Callable[[str], None] | None = None) -> Iterator[Log]:
    """Keep each note and warning of the block, whether or not the user's filters show it."""
    token = _log.set(log := Log(show))
    try:
        yield log
    finally:
        _log.reset(token)


@contextmanager
def collected_doubts() -> Iterator[list[Doubt]]:
    """Those of the block, after any that an outer block has collected so far."""
    doubts = list(_doubts.get() or [])
    token = _doubts.set(doubts)
    try:
        yield doubts
    finally:
        _doubts.reset(token)


@contextmanager
def silenced() -> Iterator[Log]:
    """For work that is repeated, or that the user did not ask for. Nothing of it is shown or recorded."""
    with logged() as log, collected_doubts(), warnings.catch_warnings(action="ignore", category=InputWarning):
        yield log


def note(line: str, *, for_record: bool = True) -> None:
    """Say what the run has read or chosen. Only a command shows it."""
    if log := _log.get():
        if for_record:
            log.notes.append(line)
        if log.show:
            log.show(line)


def warn(message: str, category: type[InputWarning] = InputWarning) -> None:
    """Issue an InputWarning that points at the caller's own code."""
    if (log := _log.get()) and category is InputWarning:
        log.warnings.append(message)
    package = Path(__file__).parent
    level, frame = 1, _getframe()
    while frame.f_back and Path(frame.f_code.co_filename).is_relative_to(package):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def doubt(kind: str, message: str) -> None:
    """Warn of input that could hide a failure. The verdict is then at best doubtful."""
    if (doubts := _doubts.get()) is not None:
        doubts.append(Doubt(kind, message))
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
