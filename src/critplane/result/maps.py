"""Any result, as the verdict and the reports read it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .flags import Flag


class RankedPores(NamedTuple):
    """Arrays over pores, the most dangerous first. A pore without a result holds NaN, and comes last."""

    name: np.ndarray
    """As in the table, or its row counted from 1."""
    position: np.ndarray
    """(pores, 3) in mm."""
    size: np.ndarray
    """The √area, in µm."""
    depth: np.ndarray
    """Of its centre below the free surface, in mm."""
    location: np.ndarray
    """Either "subsurface", "interior", or "outside" the mesh."""
    allowable_size: np.ndarray
    """The √area in µm that the stress there allows."""
    danger: np.ndarray
    """The fatigue limit that the stress there needs, over the limit that the pore leaves."""


class Column(NamedTuple):
    """Of a table of hot spots."""

    heading: str
    values: np.ndarray
    format: str


@dataclass(frozen=True, eq=False, kw_only=True)
class FatigueMap:
    """The answer of one criterion or one damage method. The arrays are over nodes."""

    name: str
    choices: str
    """The options behind it, in a few words."""
    quantity: str
    """What the values are, such as "utilization". Their limit is 1."""
    values: np.ndarray
    exponent: float
    """The values grow about as this power of the stress."""
    excess: str
    """What nodes above the limit do, such as "exceed the fatigue limit"."""
    headlines: tuple[str, str]
    """For a part below the limit, and for one above it."""
    flags: np.ndarray
    source: np.ndarray | None
    normal: np.ndarray | None
    fields: dict[str, np.ndarray]
    """For a result file."""
    columns: list[Column]
    allowable_defect_size: np.ndarray | None = None
    failure_probability: float | None = None
    pores: RankedPores | None = None

    @property
    def severity(self) -> np.ndarray:
        """Rises with the values, but varies as stress does."""
        return self.values if self.exponent == 1 else self.values ** (1 / self.exponent)

    @property
    def peak(self) -> float:
        """NaN if no node has a result."""
        return float(np.fmax.reduce(self.values, initial=np.nan, dtype=float))

    @property
    def holds_own_result(self) -> np.ndarray:
        """False for a node that takes the result of a surface node above it."""
        if self.source is None:
            return np.ones(len(self.values), bool)
        return self.source == np.arange(len(self.values))

    @property
    def flagged(self) -> np.ndarray:
        """With a result, and a reason to doubt it."""
        return (self.flags & ~np.uint16(Flag.SCREENED) != 0) & ~np.isnan(self.values)

    def worst_node(self, among: np.ndarray | bool = True) -> int | None:
        """Of equals, the first that holds its own result. None if none of these nodes has a result."""
        values = np.where(among, self.values, np.nan)
        tied = np.flatnonzero(values == np.fmax.reduce(values, initial=np.nan))
        if not len(tied):
            return None
        return int(tied[self.holds_own_result[tied].argmax()])
