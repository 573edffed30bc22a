"""The stress along one straight path into the body, for plots and for calibration."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import inf
from numbers import Integral, Real

import numpy as np

from ..errors import InputError, warn
from ..mesh.body import Body
from ..mesh.flat import FLAT_OR_SHELL
from ..mesh.roots import roots_of
from ..mesh.solid import Solid
from ..mesh.surface import FreeSurface
from ..mesh.symmetry import SymmetryPlane
from ..model import Model
from ..options import BodyOptions
from ..options.kinds import as_list
from .antiplane import in_axes
from .given_paths import GivenPath, PlacedPath, across, place, written
from .tracer import filled

_MOST_SAMPLES = 100_000
_MOST_TENSORS = 50_000_000  # of samples times steps, which take 2.4 GB


@dataclass(frozen=True, eq=False)
class StressPath:
    """The stress along a line into the body, as `stress_path` returns it."""

    depth: np.ndarray
    """(samples,) from the start, in mm."""
    stress: np.ndarray
    """(samples, steps, 6) in MPa, in the model's axes."""
    start: np.ndarray
    """(3,) the point on the surface, in mm."""
    axes: np.ndarray
    """(3, 3) the local axes as rows: x along the path, y across the notch, z along its root."""

    @property
    def local_stress(self) -> np.ndarray:
        """(samples, steps, 6) in the local axes: yy opens the notch, and yz is the anti-plane shear."""
        return in_axes(self.stress, self.axes)


def stress_path(
    model: Model,
    start: int | Sequence[float],
    direction: Sequence[float] | None = None,
    *,
    length: float,
    samples: int = 201,
    root: Sequence[float] | None = None,
    symmetry: str | Iterable[str | SymmetryPlane] = (),
    formulation: str | None = None,
) -> StressPath:
    """Sample the stress along a straight line into the body, through the elements' own shape functions.

    Parameters
    ----------
    model : Model
        With a mesh, as `read` returns it.
    start : int or array (3,)
        The label of a node on the free surface, or a point there in mm.
    direction : array (3,)
        Into the body. By default the inward normal, which at a notch root is the bisector.
    length : float
        The greatest depth, in mm.
    samples : int
        The number of evenly spaced depths.
    root : array (3,)
        The direction of the notch root, for the local axes. By default from the surface's curvature.
    symmetry, formulation : str
        As for `assess_mesh`. A plane may also be in mm, like `start` and `model.points`.

    Returns
    -------
    StressPath
        The stress of every step at each depth.

    Examples
    --------
    >>> model = cp.read("demo/notched_bar.frd.gz")
    >>> root = model.node_labels[model.stress[:, 0].max(axis=1).argmax()]
    >>> cp.notch.stress_path(model, root, length=0.5, samples=11).local_stress.shape
    (11, 2, 6)
    """
    if not isinstance(model, Model) or model.points is None or not model.cells:
        raise InputError("a stress path needs a model with a mesh, as `read` returns it.")
    options = BodyOptions(symmetry=as_list(symmetry), formulation=formulation)
    planes = [_in_mm(plane, model) for plane in SymmetryPlane.parse_all(options.symmetry)]
    given = GivenPath.of(
        {"node" if isinstance(start, Real) else "point": start, "direction": direction, "root": root}
    )
    return trace_path(model, Body.from_model(model, planes, options.formulation), given, length, samples)


def _in_mm(plane: SymmetryPlane, model: Model) -> SymmetryPlane:
    """A symmetry plane bounds the mesh, which tells whether it is in the file's unit or in mm."""
    assert model.points is not None
    scaled, heights = plane.scaled(model.length_scale), model.points @ plane.normal
    ends, rounding = np.array([heights.min(), heights.max()]), 1e-4 * np.abs(model.points).max()
    bounds_in_mm, bounds_in_file_unit = (
        np.abs(ends - each.offset).min() <= rounding for each in (plane, scaled)
    )
    if bounds_in_mm and bounds_in_file_unit and abs(plane.offset - scaled.offset) > 2 * rounding:
        warn(
            f"the symmetry plane {plane} bounds the mesh both in mm and in the file's unit. "
            "It is taken in mm."
        )
    elif bounds_in_file_unit:
        return scaled
    return plane


def trace_path(model: Model, body: Body, given: GivenPath, length: float, samples: int) -> StressPath:
    if not (isinstance(length, Real) and 0 < length < inf):
        raise InputError(f"length = {length!r}: give a length above 0, in mm.")
    most = min(_MOST_SAMPLES, _MOST_TENSORS // model.stress.shape[1])
    if not isinstance(samples, Integral) or not 2 <= samples <= most:
        raise InputError(f"samples = {samples!r}: give a whole number, 2 or more and at most {most}.")
    if body.may_be_section:
        raise InputError(FLAT_OR_SHELL)
    solid, surface, labels = body.solid, body.surface, model.node_labels
    if model.sides is not None:
        labels = np.concatenate([labels, labels[model.sides.nodes]])
    path = place(given, solid, surface, labels)

    depth = np.linspace(0, length, samples)
    weights = path.weights(solid, surface, np.maximum(depth, 1e-9 * length), mean=False)
    if not (inside := filled(weights)).all():
        raise InputError(
            f"{given} along {written(path.direction)} leaves the body before a depth of "
            f"{depth[inside.argmin()]:.6g}. Shorten it or turn it: the inward normal there is "
            f"{written(surface.inward[path.node])}."
        )
    columns = np.unique(weights.indices)
    values = _stress_at(model, columns % solid.node_count)
    if not np.isfinite(values).all():
        warn(f"{given} passes nodes with missing, NaN or infinite stress, and is NaN there.")
    stress = (weights[:, columns] @ values.reshape(len(columns), -1)).reshape(samples, -1, 6)
    along = _root(path, solid, surface, length) if path.root is None else path.root
    return StressPath(
        depth, stress, path.origin, np.array([path.direction, np.cross(along, path.direction), along])
    )


def _stress_at(model: Model, nodes: np.ndarray) -> np.ndarray:
    """Indices beyond the model's nodes are those of its sides."""
    count = len(model.node_labels)
    ascending, order = np.unique(nodes, return_inverse=True)
    own, further = ascending[ascending < count], ascending[ascending >= count] - count
    parts = [model.stress[own]] if len(own) else []
    if model.sides is not None and len(further):
        parts.append(model.sides.stress[further])
    return np.concatenate(parts, dtype=float)[order]


def _root(path: PlacedPath, solid: Solid, surface: FreeSurface, length: float) -> np.ndarray:
    """Across the path, in the sense that makes its greatest component positive."""
    depths = np.concatenate([faces.depth[(faces.nodes == path.node).any(axis=1)] for faces in surface.faces])
    roots = roots_of(solid, surface, min(length / 2, depths.max()))
    root = across(roots.directions[path.node], path.direction) if roots.shares[path.node] > 0.5 else None
    if root is None:
        root = across(np.eye(3)[np.abs(path.direction).argmin()], path.direction)
        assert root is not None
        warn(
            f"no notch root lies across {path.given}, so the local z axis is {written(root)}. "
            "Give a root to choose another."
        )
    return root * np.sign(root[np.abs(root).round(3).argmax()]) + 0.0
