"""What a reader finds in one file, before any field is chosen or loaded."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..mesh.samples import Samples, cell_count
from ..model import Caveat, Sides, StressArray
from .analyses import Origin, SolverStep
from .components import Convention

NODES = "nodes"
CELLS = "cells"


@dataclass
class Remarks:
    """What the user is to be told about one file."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    caveats: list[Caveat] = field(default_factory=list)
    """Steps count within the file, and nodes are rows of its stress. `read` adds the file's name."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Mesh:
    """Arrays shaped (cells,) run through the blocks of `cells` in turn."""

    points: np.ndarray | None = None
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    node_labels: np.ndarray | None = None
    node_instances: np.ndarray | None = None
    formulation: str | None = None
    is_planar: bool = False
    """Whether the file says that the model is two-dimensional, even if not of which formulation."""
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    element_sets: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    regions: np.ndarray | None = None
    """(cells,) a number for each material. Stress is never averaged from one to another."""
    knows_materials: bool = False
    """Whether `regions` come from the model's sections."""
    local_axes: np.ndarray | None = None
    """(cells,) a number for each orientation, and 0 for none."""
    cell_order: np.ndarray | None = None
    """(cells,) the row of each in the file's arrays of cell data."""
    left_out: Counter[str] = field(default_factory=Counter)
    """How many cells there were of each type that a Model cannot hold."""
    skipped: Counter[str] = field(default_factory=Counter)
    """How many elements there were of each type that has no stress tensor, such as beams."""
    one_point: np.ndarray | None = None
    """(cells,) bool: those with a single integration point, if the types of the elements are known."""
    can_bend: np.ndarray | None = None
    """(cells,) bool: those of shells and beams, unless expanded to solids, if the types are known."""
    solver_steps: dict[int, SolverStep] = field(default_factory=dict)
    """By number, if a deck or a database states them."""
    warnings: tuple[str, ...] = ()

    @property
    def node_count(self) -> int:
        """0 if only the stress can tell."""
        per_node = self.node_labels if self.points is None else self.points
        return 0 if per_node is None else len(per_node)

    @property
    def stored_cells(self) -> int:
        return cell_count(self.cells) + self.left_out.total()

    @property
    def skipped_text(self) -> str:
        return ", ".join(f"{count} {name}" for name, count in self.skipped.items())


@dataclass(frozen=True, kw_only=True)
class _Heading:
    name: str
    location: str
    """NODES, CELLS, or any other place that can follow "at the"."""
    width: int
    component_names: tuple[str, ...] = ()
    step_names: tuple[str, ...] = ("",)
    """One for each step, empty where the file does not name it."""
    origins: tuple[Origin, ...] = ()
    """One for each step, if the file tells."""
    displacements: Callable[[], Iterator[np.ndarray | None]] | None = None
    """Reads (nodes, 3) for each step, or None for a step that has none."""
    in_global_axes: bool = False
    """Whether the format rules out that the components turn with the material without its saying so."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    """What the user must know if this field is taken as the stress."""
    caveats: tuple[Caveat, ...] = ()
    is_stress: bool | None = None
    """Whether to take it without being asked, if the format tells. Otherwise its name decides."""

    def __str__(self) -> str:
        components = counted(self.width, "component")
        names = f" ({', '.join(self.component_names)})" if self.component_names else ""
        steps = counted(len(self.step_names), "step")
        return f"{self.name}: at the {self.location}, {components}{names}, {steps}"


@dataclass(frozen=True, kw_only=True)
class Field(_Heading):
    """An array with one row for each node, or for each cell."""

    load: Callable[[], StressArray]
    """Reads the values, shaped (rows, steps, width)."""
    convention: Convention | None
    """The order of six components that have no names, or None if the user must state it."""
    is_integer: bool = False
    zeros: tuple[str, ...] = ()
    """Components that are zero by the model's theory, if the field lacks them."""
    is_sparse: bool = False
    """Whether a cell with nothing but NaN has no stress of its own, as on the skin of a solid."""


@dataclass(frozen=True, kw_only=True)
class SampledField(_Heading):
    """Stress at integration points or element nodes, or at nodes by region."""

    steps: Callable[[Mesh, Remarks], Iterable[Iterable[Samples]]]
    """Reads one step after another, for the file's own mesh or the deck that stands in for it."""
    doubt: str = ""
    """Why its unnamed columns may not be xx, yy, zz, xy, yz, xz."""


@dataclass(frozen=True, kw_only=True)
class StoredField(_Heading):
    """Stress that was brought to the nodes before it was stored."""

    stress: StressArray
    sides: Sides | None
    skipped: np.ndarray | None
    base_steps: dict[int, int]


AnyField = Field | SampledField | StoredField


@dataclass(frozen=True, kw_only=True)
class Contents:
    mesh: Mesh
    fields: Sequence[AnyField]
    other_files: tuple[Path, ...] = ()
    units: tuple[str | None, str | None] = (None, None)
    """Of stress and length, if the file states them."""
    warnings: tuple[str, ...] = ()
    caveats: tuple[Caveat, ...] = ()
    with_deck: Callable[[Mesh, Mesh, Remarks], Mesh] | None = None
    """Adds a deck to the mesh, if the format has a better way than by position."""
    likely_steps: Callable[[], dict[int, SolverStep]] = dict
    """The solver's steps as far as they can be found without a deck from the user."""
    review: Callable[[Mesh, StressArray, Remarks], None] | None = None
    """Remarks on what only the stress and the deck together show."""
    support_lines: tuple[tuple[str, str], ...] = ()
    """Of a deck: its lines under *BOUNDARY and *CLOAD."""


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def time_name(time: float) -> str:
    return f"time {time:.9g}"


def missing_steps(name: str, stored: int, total: int) -> tuple[Caveat, ...]:
    if stored >= total:
        return ()
    message = (
        f"{name} is stored for only {stored} of {total} steps, so the history may lack its extremes. "
        "Write it for every step."
    )
    return (Caveat("missing_steps", message, only_as_history=True),)
