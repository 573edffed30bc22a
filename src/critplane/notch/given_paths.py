"""Paths that the user gives: where they start, and which way they run."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from numbers import Integral
from typing import Any, NamedTuple, Self

import numpy as np
from scipy import sparse

from ..errors import InputError, unknown
from ..mesh.paths import path_weights
from ..mesh.solid import Solid
from ..mesh.surface import FreeSurface

Vector = tuple[float, float, float]


@dataclass(frozen=True)
class GivenPath:
    """Starts at the node with this label, or else at the point."""

    node: int | None = None
    point: Vector | None = None
    direction: Vector | None = None
    """Into the body. None for the inward normal."""
    root: Vector | None = None
    """Along the notch root. None to find it from the surface."""

    @classmethod
    def of(cls, given: Any) -> Self:
        """From a mapping with the same keys."""
        if not isinstance(given, Mapping):
            raise InputError(f"{given!r} is no path. Write it like {{node = 12, direction = [-1, 0, 0]}}.")
        keys = [field.name for field in fields(cls)]
        for key in given.keys() - keys:
            raise InputError(unknown("key of a path", key, keys))
        node, point, direction, root = map(given.get, keys)
        if (node is None) == (point is None):
            raise InputError("a path starts at a node or at a point. Give one of the two.")
        if node is not None and (isinstance(node, bool) or not isinstance(node, Integral)):
            raise InputError(f"node = {node!r}: give the label of a node, a whole number.")
        label = None if node is None else int(node)
        return cls(label, _vector("point", point), _vector("direction", direction), _vector("root", root))

    def scaled(self, factor: float) -> Self:
        """The same path after all coordinates are multiplied by `factor`."""
        return replace(self, point=self.point and _vector("point", np.multiply(factor, self.point)))

    def __str__(self) -> str:
        return f"the path from {f'node {self.node}' if self.point is None else written(self.point)}"


class PlacedPath(NamedTuple):
    """A given path in a mesh."""

    given: GivenPath
    node: int
    """The surface node at or nearest to the origin, which shows the path's result."""
    origin: np.ndarray
    direction: np.ndarray
    root: np.ndarray | None
    """If given: of unit length, and at right angles to the direction."""

    def weights(
        self, solid: Solid, surface: FreeSurface, lengths: np.ndarray, mean: bool
    ) -> sparse.csr_array:
        """A row for each length, as from `path_weights`."""
        each = np.ones(len(lengths))
        nodes = np.full(len(each), self.node if self.given.point is None else -1)
        origins, directions = np.outer(each, self.origin), np.outer(each, self.direction)
        slacks = surface.slack[self.node] * each
        return path_weights(solid, nodes, directions, lengths, mean=mean, slacks=slacks, origins=origins)


def place(path: GivenPath, solid: Solid, surface: FreeSurface, labels: np.ndarray) -> PlacedPath:
    node = _labelled(path, surface, labels) if path.point is None else _nearest(path, solid, surface, labels)
    origin = solid.points[node] if path.point is None else np.array(path.point)
    direction = surface.inward[node] if path.direction is None else np.array(path.direction)
    if not direction.any():
        raise InputError(f"{path}: the surface has no normal there. Give a direction.")
    if solid.formulation and direction[2]:
        raise InputError(f"{path}: in a flat model its direction must have z = 0.")
    direction = direction / np.linalg.norm(direction)
    root = None if path.root is None else across(np.array(path.root), direction)
    if path.root is not None and root is None:
        raise InputError(f"{path}: its root runs nearly along it. Give a root that lies across the path.")
    return PlacedPath(path, node, origin, direction, root)


def across(vector: np.ndarray, direction: np.ndarray) -> np.ndarray | None:
    """The part of `vector` at right angles to `direction`, of unit length. None if it is the lesser."""
    part = vector - (vector @ direction) * direction
    return part / np.linalg.norm(part) if part @ part > vector @ vector / 2 else None


def written(vector: Any) -> str:
    return "({:z.6g}, {:z.6g}, {:z.6g})".format(*vector)


def _vector(name: str, given: Any) -> Vector | None:
    if given is None:
        return None
    try:
        x, y, z = np.array(given.split(",") if isinstance(given, str) else given, float).tolist()
        if np.isfinite([x, y, z]).all() and (name == "point" or x or y or z):
            return float(x), float(y), float(z)
    except (TypeError, ValueError):
        pass
    raise InputError(f"{name} = {given!r}: give x, y and z{'' if name == 'point' else ', not all zero'}.")


def _labelled(path: GivenPath, surface: FreeSurface, labels: np.ndarray) -> int:
    nodes = np.flatnonzero(labels == path.node)
    if not len(nodes):
        raise InputError(
            f"{path}: there is no such node. The labels run from {labels.min()} to {labels.max()}."
        )
    nodes = nodes[surface.on_surface[nodes]]
    if not len(nodes):
        raise InputError(f"{path}: the node is not on the free surface. Start from one that is.")
    if len(nodes) > 1:
        raise InputError(
            f"{path}: the node lies between materials or local axes, and has a stress on each side. "
            "Start from a point on one side."
        )
    return int(nodes[0])


def _nearest(path: GivenPath, solid: Solid, surface: FreeSurface, labels: np.ndarray) -> int:
    """The nearest surface node of the element at the point; of equally near ones, the lowest label."""
    mesh, point = solid.mesh, np.array([path.point])
    on_surface = np.flatnonzero(surface.on_surface[: solid.node_count])
    if not len(on_surface):
        raise InputError(f"{path}: the model has no free surface. Declare fewer symmetry planes.")

    def nearest(nodes: np.ndarray) -> int:
        distances = np.linalg.norm(solid.points[nodes] - point, axis=1)
        tied = nodes[distances <= 1.001 * distances.min()]
        return int(tied[labels[tied].argmin()])

    (element,), _ = solid.locate(point)
    own = np.intersect1d(mesh.nodes[mesh.starts[element] : mesh.starts[element + 1]], on_surface)
    if element < 0 or not len(own):
        node = nearest(on_surface)
        raise InputError(
            f"{path}: the point lies {'outside the mesh' if element < 0 else 'beneath the surface'}. "
            f"The nearest node of the free surface is {labels[node]}, at {written(solid.points[node])}."
        )
    return nearest(own)
