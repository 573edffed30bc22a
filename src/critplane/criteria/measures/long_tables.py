"""A plane search under a long load table: each node's outermost rows first, and more only where needed.

An ellipsoid stands for the other rows. The kernel searches as if all of it were part of the history,
and reports the node as unsettled unless the ellipsoid adds nothing on the plane that it finds.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from critplane_kernels.history import ELLIPSOID_ROWS
from critplane_kernels.lanes import LANES
from critplane_kernels.outermost import Table, outermost_rows
from critplane_kernels.planes.found import COLUMNS

from ...model import Histories
from ...options import CriterionOptions
from .calling import call

_LEAST_ROWS, _ROWS_PER_KEPT = 80, 40  # to search one row costs about as much as to look at 40
_MOST_MORE = 600  # however long the table, few rows of it lie far out
_ATTEMPTS = 4
_SAMPLE = 256  # rows
_HOPELESS = 0.8  # of the ellipsoid round all rows; one so large sticks out between the outermost
_FEW_TURNS = 50


def outermost_first(
    kernel: Callable[..., None],
    histories: Histories,
    weights: list[np.ndarray],
    options: CriterionOptions,
    *more: Any,
) -> tuple[np.ndarray, np.ndarray]:
    """As `call`, for a kernel that takes ellipsoids, then weights over the nodes, and then the options."""
    choices = options.hull, float(options.tolerance), *more
    attempts = _attempts(histories.loads, options.hull)
    if not attempts:
        return call(kernel, histories, COLUMNS, np.empty((len(histories), 0, 6)), *weights, *choices)

    if "prepared" not in histories.of_table:
        histories.of_table["prepared"] = prepared(histories.loads)
    table = histories.of_table["prepared"]
    found, flags = np.empty((COLUMNS, len(histories))), np.ones(len(histories), np.uint16)

    def attempt(nodes: np.ndarray, rows: Histories, ellipsoids: np.ndarray) -> None:
        at_nodes = (weight[nodes] for weight in weights)
        found[:, nodes], flags[nodes] = call(kernel, rows, COLUMNS, ellipsoids, *at_nodes, *choices)

    nodes = np.arange(len(histories))
    for count, thickness in attempts:
        kept, shares = np.empty((len(nodes), count, 6)), np.empty(len(nodes))
        ellipsoids = np.zeros((len(nodes), ELLIPSOID_ROWS, 6))
        outermost_rows(histories.stress[nodes], table, thickness, kept, ellipsoids, shares)
        hopeful = ~(shares > _HOPELESS)
        attempt(nodes[hopeful], Histories(kept[hopeful], np.empty((0, 0))), ellipsoids[hopeful])
        nodes = nodes[hopeful & (flags[nodes] != 0)]
        if not len(nodes):
            break
    nodes = np.flatnonzero(flags)
    if len(nodes):
        attempt(nodes, histories[nodes], np.empty((len(nodes), 0, 6)))
    return found, flags


def _attempts(loads: np.ndarray, hull: bool) -> list[tuple[int, float]]:
    """How many rows to keep, and how thick to make the ellipsoid, in each attempt before all rows."""
    count, thickness = _LEAST_ROWS + min(len(loads) // _ROWS_PER_KEPT, _MOST_MORE), 0.2
    if hull:  # a rectangle feels the width of a thin path too, and a circle only its length
        count, thickness = count + 2 * _LEAST_ROWS, thickness / 4
    if 2 * count > len(loads) or _is_short_curve(loads):
        return []
    factors = (2**attempt for attempt in range(_ATTEMPTS))
    return [(count * factor, thickness / factor) for factor in factors if 2 * count * factor <= len(loads)]


def _is_short_curve(loads: np.ndarray) -> bool:
    """Whether the rows sample a few smooth turns. Most are then outermost, and the search can skip steps."""
    rows = np.arange(1, len(loads) - 1, 1 + len(loads) // 32)
    before, after = loads[rows] - loads[rows - 1], loads[rows + 1] - loads[rows]
    step, bend = np.median(np.abs([after, after - before]), axis=1)
    angles = bend[step > 0] / step[step > 0]  # by which each channel's phase moves on from row to row
    return bool((angles < min(0.5, 2 * np.pi * _FEW_TURNS / len(loads))).all())


def prepared(loads: np.ndarray) -> Table:
    rows, channels = loads.shape
    stride = 1 + rows // _SAMPLE
    means = loads[::stride].mean(axis=0, keepdims=True)
    offsets = np.zeros((rows + -rows % LANES, channels))
    np.subtract(loads, means, out=offsets[:rows])
    batches = offsets.reshape(-1, LANES * channels)  # NumPy is quicker on long rows
    spans = np.maximum(batches.max(axis=0), -batches.min(axis=0)).reshape(LANES, channels).max(axis=0)
    batches /= np.tile(np.where(spans > 0, spans, 1), LANES)
    sample = offsets[:rows:stride]
    # Not by BLAS, whose rounding may depend on its threads. The floor is for what the sample misses.
    covariance = np.einsum("ri,rj->ij", sample, sample) / len(sample) + 1e-6 * np.eye(channels)
    scaled = np.ascontiguousarray(offsets.reshape(-1, LANES, channels).transpose(0, 2, 1), np.float32)
    return Table(loads, means, spans, scaled, covariance)
