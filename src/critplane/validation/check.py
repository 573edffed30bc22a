"""One number from elsewhere beside ours, and the tables that such numbers come from."""

import csv
from dataclasses import KW_ONLY, dataclass
from enum import Enum
from typing import Literal

import numpy as np

import critplane as cp

from ..files import DATA

STEPS = 3600
"""Of a cycle. The references are for continuous sinusoids."""
SEARCH = 1e-3
"""The relative error that the plane search allows itself."""


class NotRunError(Exception):
    """A topic lacks an optional package. The message says how to install it."""


class Kind(Enum):
    """Where a reference comes from."""

    PRINTED = "printed in a paper"
    CLOSED_FORM = "closed form"
    COMPUTED = "computed by us, apart from critplane"
    FITTED = "fits against their own data"


@dataclass(frozen=True)
class Check:
    kind: Kind
    source: str
    quantity: str
    reference: float
    ours: float
    tolerance: float
    """In the quantity's unit."""
    _: KW_ONLY
    independent: float | None = None
    """What the paper's method gives, computed apart from critplane."""
    drift: float = 1e-5
    """The share by which ours may differ from that. The default suits a formula without a search."""
    known_miss: str = ""
    """Why the paper's number differs from `independent`."""

    @property
    def has_drifted(self) -> bool:
        if self.independent is None:
            return False
        return not abs(self.ours - self.independent) <= self.drift * abs(self.independent)

    @property
    def outcome(self) -> Literal["ok", "miss", "FAILS"]:
        agrees = abs(self.ours - self.reference) <= self.tolerance
        if self.has_drifted:
            return "FAILS"
        if self.known_miss and self.independent is not None:
            return "FAILS" if agrees else "miss"  # a miss that is gone has changed too
        return "ok" if agrees else "FAILS"


def rows_of(table: str) -> list[dict[str, str]]:
    lines = (DATA / "validation" / f"{table}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def single_value(quantity: str) -> float:
    (row,) = (row for row in rows_of("single_values") if row["quantity"] == quantity)
    return float(row["value"])


def computed(source: str, quantity: str, ours: float, tolerance: float) -> Check:
    return Check(Kind.COMPUTED, source, quantity, single_value(quantity), ours, tolerance)


def missed(source: str, quantity: str, printed: float, ours: float, tolerance: float, reason: str) -> Check:
    independent = single_value(quantity)
    return Check(
        Kind.PRINTED, source, quantity, printed, ours, tolerance, independent=independent, known_miss=reason
    )


def tension_torsion(row: dict[str, str]) -> np.ndarray:
    """The history of a row with sigma_a, sigma_m, tau_a, tau_m and phase."""
    amplitude, mean = ({"xx": float(row[f"sigma_{part}"]), "xy": float(row[f"tau_{part}"])} for part in "am")
    return cp.sinusoid(amplitude, mean=mean, phase={"xy": float(row["phase"])}, steps=STEPS)
