"""One method's counted damage at every node."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..display import Displayed


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DamageResult(Displayed):
    """Arrays in the input's node order. A node without a result holds NaN in all but `flags`."""

    damage: np.ndarray
    """(nodes,) the share of the life that the stated repeats use. 1 is failure."""
    repeats_to_failure: np.ndarray
    """(nodes,) of the history, or of the whole duty cycle."""
    normal: np.ndarray
    """(nodes, 3) unit normal of the worst plane."""
    flags: np.ndarray
    """(nodes,) sums of `Flag` values."""
    shares: dict[str, np.ndarray] = field(default_factory=dict)
    """By event, and "transitions": (nodes,) its share of Miner's sum on that plane."""
    miner_damage: np.ndarray | None = None
    """(nodes,) Miner's sum on that plane, beside Downing's continuum damage."""
    source: np.ndarray | None = None
    """(nodes,) under a critical distance, the index of the node whose result each node holds."""
    method: str = ""
    settings: dict[str, Any] = field(default_factory=dict)
    """The version, material, options and derived constants behind the numbers."""

    def __repr__(self) -> str:
        worst, flagged = np.fmax.reduce(self.damage, initial=0), np.count_nonzero(self.flags)
        found = f"{len(self.damage)} nodes, greatest damage {worst:.4g}, {flagged} flagged"
        return f"<DamageResult of {self.method}: {found}>"


def severity(damage: np.ndarray) -> np.ndarray:
    """Rises with damage, but varies as stress does: for ranking nodes, and for telling hot spots apart."""
    return damage ** (1 / 10)


def quantities_of(result: DamageResult) -> dict[str, np.ndarray]:
    """The per-node arrays, by their names in a file."""
    names = ("damage", "repeats_to_failure", "miner_damage", "normal", "flags")
    arrays = {name: values for name in names if (values := getattr(result, name)) is not None}
    return arrays | {f"share_{event}": share for event, share in result.shares.items()}
