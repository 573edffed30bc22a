"""One number from elsewhere beside ours, and the tables that such numbers come from."""

import csv
from dataclasses import KW_ONLY, dataclass

import numpy as np

import critplane as cp

from ..files import DATA

STEPS = 3600
"""Of a cycle. The references are for continuous sinusoids."""


class NotRunError(Exception):
    """A topic lacks an optional package. The message says how to install it."""


@dataclass(frozen=True)
class Check:
    source: str
    quantity: str
    reference: float
    ours: float
    tolerance: float
    """In the quantity's unit."""
    _: KW_ONLY
    printed: float | None = None
    """The source's own value, where that is wrong and `reference` corrects it."""
    reason: str = ""
    """What is wrong in the source, or why we differ from it."""
    is_misprint: bool = True
    """False where `printed` is no slip of the pen, but does not follow from the source's own method."""

    @property
    def passes(self) -> bool:
        return abs(self.ours - self.reference) <= self.tolerance


def rows_of(table: str) -> list[dict[str, str]]:
    lines = (DATA / "validation" / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def tension_torsion(row: dict[str, str]) -> np.ndarray:
    """The history of a row with sigma_a, sigma_m, tau_a, tau_m and phase."""
    amplitude, mean = ({"xx": float(row[f"sigma_{part}"]), "xy": float(row[f"tau_{part}"])} for part in "am")
    return cp.sinusoid(amplitude, mean=mean, phase={"xy": float(row["phase"])}, steps=STEPS)
