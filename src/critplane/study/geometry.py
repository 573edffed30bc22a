"""The nodes of a study. Each further side of a node, such as a shell's second face, is a node of its own."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..errors import InputError, warn
from ..formats.lazy import LazyArray
from ..mesh.body import Body
from ..mesh.flat import FLAT_OR_SHELL
from ..mesh.symmetry import SymmetryPlane
from ..model import Model, StressArray
from ..options import BodyOptions
from .sets import nodes_in, place_of


class Geometry:
    """Arrays over "sides" hold the model's nodes first, and then their further sides."""

    def __init__(self, model: Model, options: BodyOptions, threads: int = 1) -> None:
        self.model, self.threads = model, threads
        self.formulation = options.formulation
        self.symmetry = tuple(
            plane.scaled(model.length_scale) for plane in SymmetryPlane.parse_all(options.symmetry)
        )
        self.node_of = np.arange(len(model.node_labels))
        """(sides,) the model's node for each."""
        self.by_side = model
        """The labels and sets of the sides."""
        if model.sides is not None:
            self.node_of = np.concatenate([self.node_of, model.sides.nodes])
            node_sets = {
                name: np.flatnonzero(np.isin(self.node_of, nodes)) for name, nodes in model.node_sets.items()
            }
            labels = model.node_labels[self.node_of]
            self.by_side = replace(model, node_labels=labels, cells=model.sides.cells, node_sets=node_sets)
        self.labels = self.by_side.node_labels

    @property
    def has_mesh(self) -> bool:
        return self.model.points is not None and bool(self.model.cells)

    @cached_property
    def body(self) -> Body:
        if not self.has_mesh:
            raise InputError(
                f"{place_of(self.model)}critical distances and the free surface need a mesh, and there is "
                "none. "
                "Give one with --mesh, or leave out --tcd and --surface."
            )
        return Body.from_model(self.model, self.symmetry, self.formulation, self.threads)

    @cached_property
    def whole_body(self) -> Body:
        """Not cut apart where materials meet."""
        if self.model.sides is None:
            return self.body
        return Body.from_model(replace(self.model, sides=None), self.symmetry, self.formulation, self.threads)

    @property
    def may_be_section(self) -> bool:
        sides = self.model.sides
        has_second_face = sides is not None and (sides.twins < len(self.model.node_labels)).any()
        return self.body.may_be_section and not has_second_face

    @cached_property
    def on_surface(self) -> np.ndarray:
        """(sides,) bool. A node in no solid element, such as a shell's, counts as on the surface."""
        if self.body.has_volume:
            return (self.body.surface.on_surface | ~self.body.solid.meshed)[: len(self.labels)]
        if self.may_be_section:
            warn(f"{FLAT_OR_SHELL} It is taken for a shell, with every node on the free surface.")
        return np.ones(len(self.labels), bool)

    @cached_property
    def on_skin(self) -> np.ndarray:
        """(sides,) bool: on the free surface or on a face in contact. Without solid elements, all are."""
        if not (self.has_mesh and self.whole_body.has_volume):
            return np.ones(len(self.labels), bool)
        surface = self.whole_body.surface
        return (surface.on_surface | surface.in_contact | ~self.whole_body.solid.meshed)[self.node_of]

    @property
    def surface_normals(self) -> np.ndarray | None:
        """(sides, 3) inward, and zero off the free surface. None without solid elements."""
        if not (self.on_surface.any() and self.body.has_volume):
            return None
        return self.body.surface.inward[: len(self.labels)]

    def in_set(self, name: str) -> np.ndarray:
        """(sides,) bool."""
        return self.with_twins(nodes_in(self.by_side, name))

    def with_twins(self, chosen: np.ndarray) -> np.ndarray:
        """A shell's second face follows its first, and the nodes of skipped elements are never chosen."""
        model = self.model
        own = chosen[: len(model.node_labels)]
        if model.skipped is not None:
            own = own & ~model.skipped
        return own if model.sides is None else np.concatenate([own, chosen[model.sides.twins]])

    def at_nodes(self, chosen: np.ndarray) -> np.ndarray:
        """(nodes,) bool: whether any side of the node is chosen."""
        return np.bincount(self.node_of[chosen], minlength=len(self.model.node_labels)) > 0


def stress_by_side(model: Model) -> StressArray:
    if model.sides is None:
        return model.stress
    own, further, count = model.stress, model.sides.stress, model.stress.shape[0]

    def read_rows(rows: np.ndarray) -> np.ndarray:
        return np.concatenate([own[rows[rows < count]], further[rows[rows >= count] - count]], dtype=float)

    return LazyArray((count + further.shape[0], *own.shape[1:]), np.dtype(float), read_rows)
