"""The paths beneath the surface nodes of a study, for pictures."""

import numpy as np

from ..criteria.explanation import Bisector
from ..errors import InputError
from ..model import StressArray
from ..notch.given_paths import GivenPath, PlacedPath, place
from ..notch.tracer import filled
from .loading import Loading
from .study import MaterialRegion, Study

_DEPTHS = 81


def averaging_paths(study: Study, nodes: np.ndarray) -> np.ndarray:
    """(paths, 2, 3) the two ends in mm of the averaging paths that start at any of `nodes`."""
    ends = []
    for region in study.regions:
        for node in nodes[region.members[nodes]].tolist():
            if region.averaged and (spans := region.averaged.spans_at(node)):
                path = _path_at(study, region, node)
                ends.append([path.origin, path.origin + max(spans.values()) * path.direction])
    return np.reshape(ends, (-1, 2, 3))


def bisector_at(study: Study, region: MaterialRegion, side: int) -> Bisector | None:
    """The stress beneath a node before any averaging. None if it is not on the surface of a solid."""
    try:
        if not study.geometry.body.has_volume:
            return None
        solid, surface = study.geometry.body.solid, study.geometry.body.surface
    except InputError:  # a run without critical distances asks less of its mesh
        return None
    path = _path_at(study, region, side)
    if not path.direction.any():
        return None
    spans = region.averaged.spans_at(side) if region.averaged else {}
    element_depths = [faces.depth[(faces.nodes == side).any(axis=1)] for faces in surface.faces]
    length = 2 * max(spans.values()) if spans else 4 * np.concatenate(element_depths).max()
    depth = np.linspace(0, length, _DEPTHS)
    weights = path.weights(solid, surface, np.maximum(depth, 1e-9 * length), mean=False)
    inside = np.flatnonzero(np.logical_and.accumulate(filled(weights)))
    if len(inside) < 2:
        return None
    columns = np.unique(weights[inside].indices)
    nodes, order = np.unique(columns % solid.node_count, return_inverse=True)

    def along(stress: StressArray) -> np.ndarray:
        values = np.asarray(stress[nodes], float)[order].reshape(len(columns), -1)
        return (weights[inside][:, columns] @ values).reshape(len(inside), -1, 6)

    raw = region.loading
    sampled = Loading(along(raw.stress), raw.loads, None if raw.static is None else along(raw.static))
    return Bisector(depth[inside], sampled.block(inside).histories.expanded(), spans)


def _path_at(study: Study, region: MaterialRegion, side: int) -> PlacedPath:
    body = study.geometry.body
    if region.averaged is None:
        return PlacedPath(GivenPath(), side, body.solid.points[side], body.surface.inward[side], None)
    for given in study.distances.paths(study.geometry):
        if (path := place(given, body.solid, body.surface, study.geometry.labels)).node == side:
            return path
    return PlacedPath(
        GivenPath(), side, body.solid.points[side], region.averaged.averaging.inward[side], None
    )
