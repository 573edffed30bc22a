"""A finite-element result: nodes, cells and the stress at each node and step."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")
TWICE_SHEAR = np.array([1.0, 1, 1, 2, 2, 2])
"""Weights on products of components, whose sum is then the same in every frame."""
AS_MATRIX = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
"""The component at each place of the 3 x 3 tensor."""


class StressArray(Protocol):
    """Stress shaped (nodes, steps, 6) that slices like a NumPy array, and may live on disk."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, index: Any, /) -> np.ndarray: ...


@dataclass(frozen=True, eq=False)
class Histories:
    """A block of nodes as the kernels take it: contiguous float64."""

    stress: np.ndarray
    """(nodes, steps, 6), or (nodes, cases, 6) if there are loads."""
    loads: np.ndarray
    """(steps, cases), or empty."""
    surface_normals: np.ndarray | None = None
    """(nodes, 3) unit vectors, and zero off the free surface."""
    measured: dict[Any, Any] = field(default_factory=dict)
    """What one criterion has found and the next can use."""
    of_table: dict[str, Any] = field(default_factory=dict)
    """What has been derived from `loads` alone. All the blocks of a run share it."""

    def __len__(self) -> int:
        return len(self.stress)

    def __getitem__(self, nodes: np.ndarray) -> "Histories":
        normals = None if self.surface_normals is None else self.surface_normals[nodes]
        return Histories(self.stress[nodes], self.loads, normals, of_table=self.of_table)

    def expanded(self) -> np.ndarray:
        """(nodes, steps, 6), so only for a few nodes."""
        return self.loads @ self.stress if len(self.loads) else self.stress

    def transformed(self, factor: np.ndarray, offset: np.ndarray) -> "Histories":
        """Each node's history times its `factor`, plus its constant tensor in `offset`."""
        with np.errstate(invalid="ignore", over="ignore"):
            stress = self.stress * factor[:, None, None]
            if not len(self.loads):
                return Histories(stress + offset[:, None], self.loads, self.surface_normals)
        if "with ones" not in self.of_table:
            self.of_table["with ones"] = np.column_stack([self.loads, np.ones(len(self.loads))]), {}
        loads, of_table = self.of_table["with ones"]
        stress = np.concatenate([stress, offset[:, None]], axis=1)
        return Histories(stress, loads, self.surface_normals, of_table=of_table)


class Block(NamedTuple):
    """A few nodes, in memory."""

    histories: Histories
    static: np.ndarray | None = None
    """(nodes, 6) the static case, which the histories include."""
    limit_scale: np.ndarray | None = None
    """(nodes,) the factor on the card's fatigue limits."""


class Sides(NamedTuple):
    """Further stress at nodes that have more than one: beyond a boundary between materials or
    between local axes, or on a shell's second surface. Side k has the index nodes + k.
    """

    nodes: np.ndarray
    """(sides,) the node of each."""
    stress: StressArray
    """(sides, steps, 6)."""
    cells: dict[str, np.ndarray]
    """The model's cells, with a side's index wherever the cell bears that side's stress."""
    twins: np.ndarray
    """(sides,) the index whose sets each side shares: its own if a cell bears it, that of the first
    surface for a shell's second, or else its node's."""


@dataclass(frozen=True, eq=False)
class Caveat:
    """A reader's reason to distrust the stress. It becomes a doubt in a run that it can affect."""

    kind: str
    message: str
    steps: tuple[int, ...] = ()
    """The steps that it concerns, counted from 0. Empty for all."""
    nodes: np.ndarray | None = None
    """The indices of the nodes that it concerns. None for all."""
    only_as_history: bool = False
    """Whether the steps are sound as unit load cases, and in doubt only as the instants of a history."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model:
    """What `read` returns. Every per-node array is in the file's node order."""

    stress: StressArray
    """(nodes, steps, 6) in MPa, as xx, yy, zz, xy, yz, xz. NaN where the file has no value."""
    node_labels: np.ndarray
    """(nodes,) integers: the solver's node numbers, or 1, 2, 3... if the file has none."""
    node_instances: np.ndarray | None = None
    """(nodes,) names, if the model is an assembly. A label is unique only within its instance."""
    points: np.ndarray | None = None
    """(nodes, 3) coordinates in mm, or None for stress without a mesh."""
    length_scale: float = 1.0
    """The mm in one unit of the file's coordinates. Outputs hold `points / length_scale`."""
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    """Zero-based node indices by meshio's cell name, such as "tetra10", in VTK's node order."""
    formulation: str | None = None
    """For a flat model, whose cells are triangles and quadrilaterals in the plane z = 0:
    "plane_stress", "plane_strain" or "axisymmetric" (x radial, y axial, z hoop). Otherwise None."""
    sides: Sides | None = None
    """`assess_mesh` and `run` assess these too, and report the worst at each node."""
    skipped: np.ndarray | None = None
    """(nodes,) bool: nodes of beams, connectors and the like, which are flagged NOT_ASSESSED."""
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    """Node indices by the name of the set."""
    element_sets: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    """By the name of the set, then by the name of a block in `cells`: the rows of that block."""
    step_names: tuple[str, ...] = ()
    """What the file calls each step, such as "step 2, increment 1, time 2"."""
    files: tuple[Path, ...] = ()
    """Every file that the model was read from."""
    notes: tuple[str, ...] = ()
    """What the reader chose: the stress field, its component order, anything left out."""
    _caveats: tuple[Caveat, ...] = ()
    _stress_unit_alone: str | None = None
    """The unit of stress, if it is not MPa and no unit of length was declared with it."""
    _support_lines: tuple[tuple[str, str], ...] = ()
    _base_steps: dict[int, int] = field(default_factory=dict)
    """For each step that is a perturbation of an earlier one: that step. `as_history` uses them."""

    def __repr__(self) -> str:
        nodes, steps, _ = self.stress.shape
        cells = "".join(f", {len(block)} {kind}" for kind, block in self.cells.items())
        return f"<Model: {nodes} nodes, {steps} steps{cells}>"


def normal_stress_factors(normals: np.ndarray) -> np.ndarray:
    """(..., 6) for normals shaped (..., 3). Their product with a stress is its normal stress there."""
    x, y, z = np.moveaxis(normals, -1, 0)
    return np.stack([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z], axis=-1)
