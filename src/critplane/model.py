"""A finite-element result: nodes, cells and the stress at each node and step."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")


class StressArray(Protocol):
    """Stress shaped (nodes, steps, 6) that slices like a NumPy array, and may live on disk."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, index: Any, /) -> np.ndarray: ...


class Histories(NamedTuple):
    """A block of nodes as the kernels take it: contiguous float64."""

    stress: np.ndarray
    """(nodes, steps, 6), or (nodes, cases, 6) if there are loads."""
    loads: np.ndarray
    """(steps, cases), or empty."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model:
    """What `read` returns. Every per-node array is in the file's node order."""

    stress: StressArray
    """(nodes, steps, 6), as xx, yy, zz, xy, yz, xz. NaN where the file has no value."""
    node_labels: np.ndarray
    """(nodes,) integers: the solver's node numbers, or 1, 2, 3... if the file has none."""
    points: np.ndarray | None = None
    """(nodes, 3) coordinates, or None for stress without a mesh."""
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    """Zero-based node indices by meshio's cell name, such as "tetra10", in VTK's node order."""
    step_names: tuple[str, ...] = ()
    """What the file calls each step, such as "step 2, increment 1, time 2"."""
    files: tuple[Path, ...] = ()
    """Every file that the model was read from."""
    notes: tuple[str, ...] = ()
    """What the reader chose: the stress field, its component order, anything left out."""

    def __repr__(self) -> str:
        nodes, steps, _ = self.stress.shape
        cells = "".join(f", {len(block)} {kind}" for kind, block in self.cells.items())
        return f"<Model: {nodes} nodes, {steps} steps{cells}>"
