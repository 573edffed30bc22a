"""Saving a long run's results as they come, so that a killed run can go on from there.

A run makes one sweep over nodes for each material, life and so on, always in the same order.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any

from ..errors import logged, note, warn
from .chunks import SweepArrays
from .journal import Journal, Record, is_journal, owner_of

SECONDS_BETWEEN_SAVES = 10.0
_RECORD_ROWS = 1 << 16


def checkpoint_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.checkpoint")


class Checkpoint:
    """It touches the disk only once a run has proved long, and no failure of it stops the run."""

    def __init__(self, path: Path, identity: Callable[[], dict[str, Any]]) -> None:
        """`identity` gives all that the run's numbers depend on, as JSON values."""
        self._path, self._identity = path, identity
        self._records: list[tuple[list[int], int]] = []
        self._sweep = self._saved = 0
        self._is_in_use, self._may_save = False, True
        if path.exists():
            try:
                self._take_up()
            except OSError as error:
                self._give_up(f"cannot read it: {error.strerror}")
        self._last_save = monotonic()

    def begin(self, swept: SweepArrays) -> None:
        """Start the next sweep, and fill in what was saved of it."""
        self._sweep += 1
        if offsets := [offset for place, offset in self._records if place[0] == self._sweep]:
            with suppress(OSError):
                for record in self._journal.read(offsets):
                    if record.place == [self._sweep, swept.count, swept.done]:
                        swept.add(record.found)
            note(
                f"Resuming from {self._path}: {swept.done} of {swept.count} nodes are done", for_record=False
            )
        self._saved = swept.done

    def keep(self, swept: SweepArrays) -> None:
        """Save the new rows if that is due, or if they are the last of their sweep."""
        is_due = monotonic() - self._last_save >= SECONDS_BETWEEN_SAVES
        if not (self._may_save and (is_due or (self._is_in_use and swept.done == swept.count))):
            return
        try:
            for start in range(self._saved, swept.done, _RECORD_ROWS):
                self._is_in_use = True
                rows = swept.rows(start, min(start + _RECORD_ROWS, swept.done))
                self._journal.append(Record([self._sweep, swept.count, start], rows))
        except OSError as error:
            self._give_up(f"cannot write to it: {error.strerror}")
        self._saved, self._last_save = swept.done, monotonic()

    def remove(self) -> None:
        with suppress(OSError):
            if is_journal(self._path):
                self._path.unlink()

    @cached_property
    def _owner(self) -> dict[str, Any]:
        return self._identity()

    @cached_property
    def _journal(self) -> Journal:
        return Journal(self._path, self._owner)

    def _take_up(self) -> None:
        if not is_journal(self._path):
            self._give_up("this file is not a checkpoint, and is left alone")
        elif (owner := owner_of(self._path)) != self._owner:
            reason = "it is damaged" if owner is None else _difference(owner, self._owner)
            self._warn(f"the checkpoint is not used, since {reason}. The run starts from the beginning.")
        else:
            self._records, self._is_in_use = self._journal.index(), True

    def _give_up(self, reason: str) -> None:
        self._may_save = False
        self._warn(f"{reason}. The run goes on, but saves no progress from here.")

    def _warn(self, message: str) -> None:
        with logged():  # kept from the record, which is the same however a run got there
            warn(f"{self._path}: {message}")


def _difference(saved: dict[str, Any], own: dict[str, Any]) -> str:
    """In words, the first way in which two unequal identities differ."""
    if saved.get("version") != own["version"]:
        return f"it was made by {saved.get('version', 'another version')}"
    for part, words in ("settings", "it was made with another value of {}"), ("inputs", "{} has changed"):
        before, now = saved.get(part, {}), own[part]
        for key in now | before:
            if before.get(key) != now.get(key):
                return words.format(key)
    return "the code of a criterion has changed"
