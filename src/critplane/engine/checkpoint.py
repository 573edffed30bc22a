"""Saving a long run's results as they come, so that a killed run can go on from there.

A run makes one pass over nodes for each material, life and so on, always in the same order.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from time import monotonic
from typing import Any

from ..errors import collected_warnings, warn
from .gathered import Gathered
from .identity import difference
from .journal import Journal, Record, is_journal, owner_of

SECONDS_BETWEEN_SAVES = 10.0
_RECORD_ROWS = 1 << 16


def checkpoint_path(output: Path) -> Path:
    return output.with_name(f"{output.name}.checkpoint")


class Checkpoint:
    """It touches the disk only once a run has proved long, and no failure of it stops the run."""

    def __init__(
        self, path: Path, identity: Callable[[], dict[str, Any]], tell: Callable[[str], None]
    ) -> None:
        self._path, self._identity, self._tell = path, identity, tell
        self._records: list[tuple[list[int], int]] = []
        self._pass = self._saved = 0
        self._is_in_use, self._may_save = False, True
        if path.exists():
            try:
                self._take_up()
            except OSError as error:
                self._give_up(f"cannot read it: {error.strerror}")
        self._last_save = monotonic()

    def begin(self, gathered: Gathered) -> None:
        """Start the next pass, and fill in what was saved of it."""
        self._pass += 1
        if offsets := [offset for place, offset in self._records if place[0] == self._pass]:
            with suppress(OSError):
                for record in self._journal.read(offsets):
                    if record.place == [self._pass, gathered.count, gathered.done]:
                        gathered.add(record.found)
            self._tell(f"Resuming from {self._path}: {gathered.done} of {gathered.count} nodes are done")
        self._saved = gathered.done

    def keep(self, gathered: Gathered) -> None:
        """Save the new rows if that is due, or if they are the last of their pass."""
        is_due = monotonic() - self._last_save >= SECONDS_BETWEEN_SAVES
        if not (self._may_save and (is_due or (self._is_in_use and gathered.done == gathered.count))):
            return
        try:
            for start in range(self._saved, gathered.done, _RECORD_ROWS):
                self._is_in_use = True
                rows = gathered.rows(start, min(start + _RECORD_ROWS, gathered.done))
                self._journal.append(Record([self._pass, gathered.count, start], rows))
        except OSError as error:
            self._give_up(f"cannot write to it: {error.strerror}")
        self._saved, self._last_save = gathered.done, monotonic()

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
            reason = "it is damaged" if owner is None else difference(owner, self._owner)
            self._warn(f"the checkpoint is not used, since {reason}. The run starts from the beginning.")
        else:
            self._records, self._is_in_use = self._journal.index(), True

    def _give_up(self, reason: str) -> None:
        self._may_save = False
        self._warn(f"{reason}. The run goes on, but saves no progress from here.")

    def _warn(self, message: str) -> None:
        with collected_warnings():  # kept from the record, which is the same however a run got there
            warn(f"{self._path}: {message}")
