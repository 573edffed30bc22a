"""The keys of a job that counts damage."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Self
from warnings import catch_warnings

from pydantic import model_validator

from ..errors import InputError, InputWarning, collected_warnings, located, warn
from ..loading.duty_cycle import Event
from ..loading.load_table import LoadTable
from ..schema import Number, Schema

_ONLY_WITH_DAMAGE = ("events", "repeats", "miner", "mean_stress_rule", "strain")
_ONLY_WITH_CRITERIA = (
    "criterion", "amplitude", "off_angle_sense", "tolerance", "hold", "life", "cycles",
    "defect_size", "hardness", "allowable_defect", "pores", "failure_probability",
)  # fmt: skip


class EventEntry(Schema):
    """One of a job's [[events]]."""

    loads: Path
    repeats: Number
    """It has no default, since a count that was forgotten would silently be too low."""
    name: str = ""
    """By default, that of the file."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.event(None)
        return self

    def event(self, factors: Any) -> Event:
        return Event(self.name or self.loads.stem, factors, self.repeats)


def event_entries(entries: Any, anchor: Any) -> list[EventEntry]:
    """From the job file's tables. `anchor` makes a path start from the job's folder."""
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise InputError(
            "write each event under [[events]], with double brackets, and give it loads and repeats."
        )
    events = []
    for number, entry in enumerate(entries, 1):
        with located(f"event {number}"):
            keys = EventEntry._keys_of(entry)
            events.append(EventEntry(**keys | ({"loads": anchor(keys["loads"])} if "loads" in keys else {})))
    return events


def check_damage_keys(keys: Mapping[str, Any]) -> None:
    """Refuse a key that the run would otherwise pass over."""
    if not keys.get("damage"):
        for key in filter(keys.__contains__, _ONLY_WITH_DAMAGE):
            raise InputError(f'{key} needs a damage method. Give --damage tension, or damage = "tension".')
        return
    for key in filter(keys.get, _ONLY_WITH_CRITERIA):
        cure = "Give repeats instead" if key == "cycles" else "Leave it out, or make it a run of its own"
        raise InputError(f"{key} does not go with damage, which takes the place of the criteria. {cure}.")
    if keys.get("events") and keys.get("loads"):
        raise InputError("there are both loads and events. Each event has its own loads: keep only those.")
    if keys.get("strain") and keys.get("stress_unit"):
        raise InputError("a strain has no stress_unit. Leave it out.")


def check_column_order(entries: list[EventEntry], tables: list[LoadTable]) -> None:
    """Columns go with the load cases by their place, so a name must keep its place in every event."""
    places: dict[str, tuple[int, Path]] = {}
    for entry, table in zip(entries, tables, strict=True):
        names = [name.lower() for name in table.columns]
        for place, name in enumerate(names, 1):
            if names.count(name) > 1 or name.startswith("column "):
                continue
            earlier, path = places.setdefault(name, (place, entry.loads))
            if earlier != place:
                raise InputError(
                    f"{entry.loads}: {table.columns[place - 1]!r} is load {place} here, but load {earlier} "
                    f"in {path}. Put the columns of every event in the order of the load cases."
                )


@contextmanager
def expecting_strain() -> Iterator[None]:
    """Pass on a reader's warnings, except that the field looks like a strain."""
    with collected_warnings() as messages, catch_warnings(action="ignore", category=InputWarning):
        yield
    for message in messages:
        if "looks like a strain" not in message:
            warn(message)
