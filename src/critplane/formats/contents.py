"""What a reader finds in one file, before any field is chosen or loaded."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ..model import StressArray
from .components import Convention

NODES = "nodes"
CELLS = "cells"


@dataclass(frozen=True, kw_only=True)
class Field:
    name: str
    location: str
    """NODES, CELLS, or any other place that can follow "at the"."""
    width: int
    load: Callable[[], StressArray]
    """Reads the values, shaped (rows, steps, width)."""
    convention: Convention
    """The order of six components that have no names."""
    component_names: tuple[str, ...] = ()
    step_names: tuple[str, ...] = ("",)
    """One for each step, empty where the file does not name it."""
    warnings: tuple[str, ...] = ()
    """What the user must know if this field is taken as the stress."""

    def __str__(self) -> str:
        components = counted(self.width, "component")
        names = f" ({', '.join(self.component_names)})" if self.component_names else ""
        steps = counted(len(self.step_names), "step")
        return f"{self.name}: at the {self.location}, {components}{names}, {steps}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Mesh:
    points: np.ndarray | None = None
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    node_labels: np.ndarray | None = None
    left_out: Counter[str] = field(default_factory=Counter)
    """How many cells there were of each type that a Model cannot hold."""


@dataclass(frozen=True, kw_only=True)
class Contents:
    mesh: Mesh
    fields: list[Field]
    other_files: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def missing_steps_warning(name: str, stored: int, total: int) -> tuple[str, ...]:
    if stored >= total:
        return ()
    return (f"{name} is stored for only {stored} of {total} steps. The others are not part of the history.",)
