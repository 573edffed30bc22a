"""A mesh as a body. Its solid and its free surface are built here, once, when first needed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from ..model import Model
from .flat import formulation_of, is_flat
from .solid import Solid, build_solid, is_solid
from .surface import FreeSurface, surface_of
from .symmetry import SymmetryPlane


@dataclass(frozen=True, eq=False)
class Body:
    points: np.ndarray
    cells: Mapping[str, np.ndarray]
    symmetry: Sequence[SymmetryPlane] = ()
    formulation: str | None = None
    threads: int = 1

    @classmethod
    def from_model(
        cls,
        model: Model,
        symmetry: Sequence[SymmetryPlane] = (),
        formulation: str | None = None,
        threads: int = 1,
    ) -> Self:
        """Each further side of a node is a point of its own, after the nodes."""
        assert model.points is not None
        points, cells = model.points, model.cells
        if model.sides is not None:
            points, cells = np.concatenate([points, points[model.sides.nodes]]), model.sides.cells
        return cls(points, cells, symmetry, formulation_of(model, formulation), threads)

    @property
    def has_volume(self) -> bool:
        """Whether there are solid elements, or flat ones that stand for a section."""
        has_solids = any(is_solid(name) and len(block) for name, block in self.cells.items())
        return has_solids or bool(self.formulation)

    @property
    def may_be_section(self) -> bool:
        """Whether it is flat, and nothing tells if it is a shell or a section."""
        return not self.formulation and is_flat(self.points, self.cells)

    @cached_property
    def solid(self) -> Solid:
        return build_solid(self.points, self.cells, self.threads, self.formulation)

    @cached_property
    def surface(self) -> FreeSurface:
        return surface_of(self.solid, self.symmetry, self.threads)
