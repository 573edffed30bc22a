"""A duty cycle: events that follow each other, each a load table that is repeated."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from math import isfinite
from numbers import Real
from pathlib import Path
from typing import Any, Self
from unicodedata import normalize

import numpy as np
from pydantic import model_validator

from ..errors import InputError, located
from ..files.schema import Number, Schema, as_key
from .superposition import Superposition

TRANSITIONS = "transitions"
"""The share of the cycles that reach from one event into another."""


@dataclass(frozen=True, eq=False)
class Event:
    """One event of a duty cycle: a load history that is applied some times in a row.

    Examples
    --------
    >>> cp.life.Event("Rough road", loads=[[1, 0], [-1, 0.5]], repeats=2000).key
    'rough_road'
    """

    name: str
    """Names the event's share of the damage."""
    loads: Any
    """(steps, cases) the size of each unit load case at each instant."""
    repeats: float = 1
    """How often it runs in one duty cycle: 1 or more, and not necessarily whole."""

    @property
    def key(self) -> str:
        """The name as fields and shares spell it: `Rough road (2)` gives `rough_road_2`."""
        key = as_key(normalize("NFC", self.name))
        if f"_{key}".isidentifier():
            return key
        plain = "".join(letter if f"_{letter}".isidentifier() else "_" for letter in key)
        return re.sub("_+", "_", plain).strip("_")

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or "/" in self.name or self.key in ("", TRANSITIONS):
            raise InputError(
                f"an event is called {self.name!r}. Its name goes into a field's, so use letters, digits, "
                f"spaces and signs other than /, and not {TRANSITIONS!r}."
            )
        if not (isinstance(self.repeats, Real) and isfinite(self.repeats) and self.repeats >= 1):
            raise InputError(
                f"event {self.name!r}: repeats = {self.repeats!r}. Give 1 or more. "
                "For a rare event, make the duty cycle longer."
            )


class EventFile(Schema):
    """One of a job's [[events]]."""

    loads: Path
    repeats: Number
    """It has no default, since a count that was forgotten would silently be too low."""
    name: str = ""
    """By default, that of the file."""
    channels: Any = None
    """In place of the job's."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.event(None)
        return self

    def event(self, factors: Any) -> Event:
        return Event(self.name or self.loads.stem, factors, self.repeats)


@dataclass(frozen=True, eq=False)
class DutyCycle:
    """The events as the kernels take them. A plain history is one event without a name."""

    loads: np.ndarray | None
    """All events' rows, or None if the steps of the stress are the history."""
    bounds: np.ndarray
    """(events + 1,) the row at which each starts."""
    repeats: np.ndarray
    names: tuple[str, ...] = ()
    channels: tuple[str, ...] = ()
    """What a file calls the columns of `loads`."""

    @classmethod
    def of(cls, stress: Any, loads: Any, events: Iterable[Event] | None) -> Self:
        if events is None:
            loads = None if loads is None else Superposition(stress, loads).loads
            return cls(loads, np.array([0, stress.shape[1] if loads is None else len(loads)]), np.ones(1))
        events = [events] if isinstance(events, Event) else list(events)
        if loads is not None:
            raise InputError(
                "there are both loads and events. Each event has its own loads: keep only those."
            )
        if not events or not all(isinstance(event, Event) for event in events):
            raise InputError("events must be a list of one Event or more.")
        tables = {}
        for event in events:
            if event.key in tables:
                raise InputError(f"two events are called {event.name!r}, but for case and signs. Rename one.")
            with located(f"event {event.name!r}"):
                tables[event.key] = Superposition(stress, event.loads).loads
        bounds = np.cumsum([0, *map(len, tables.values())])
        repeats = np.array([event.repeats for event in events], float)
        return cls(np.concatenate(list(tables.values())), bounds, repeats, tuple(tables))

    @property
    def weights(self) -> np.ndarray:
        """How often each pass occurs: an event's first run, and then its further ones."""
        if len(self.repeats) == 1:
            return self.repeats
        return np.column_stack([np.ones_like(self.repeats), self.repeats - 1]).ravel()

    def shares(self, tally: np.ndarray) -> np.ndarray:
        """(nodes, events + 1) from Miner's sum of each pass. The last is that of the transitions."""
        tally = np.minimum(tally, 1e250)  # an event of infinite damage takes it all
        own = tally if len(self.repeats) == 1 else tally[:, 1::2]
        between = np.maximum((tally[:, ::2] - own).sum(axis=1), 0)
        parts = np.column_stack([own * self.repeats, between])
        total = parts.sum(axis=1, keepdims=True)
        return parts / np.where(total == 0, 1, total)
