"""The rows of a load table that can matter to a fatigue limit.

Every criterion depends on the history only through its convex hull, and stress is linear in the
loads. So one hull of the table serves all nodes.
"""

import numpy as np

_WORTH_REDUCING = 200  # rows
_MOST_DIMENSIONS = 5  # beyond, most rows are corners, and finding them is slow
_FLAT = 1e-12


def envelope(loads: np.ndarray, share: float) -> np.ndarray:
    """Those rows, in order. Of a finely sampled curve it keeps as few as change no node's
    amplitudes by more than `share` of its own alternating stress.
    """
    if len(loads) <= _WORTH_REDUCING:
        return loads
    points = _whitened(loads)
    if points.shape[1] < 2:
        return loads[[points.argmin(), points.argmax()] if points.size else [0, -1]]
    rows = _along_curve(points, share) if share else np.arange(len(points))
    if len(rows) > _WORTH_REDUCING and points.shape[1] <= _MOST_DIMENSIONS:
        rows = rows[_corners(points[rows])]
    return loads[rows]


def _whitened(loads: np.ndarray) -> np.ndarray:
    """The rows in coordinates of unit variance, without the directions in which they do not vary.

    Along any direction the table then reaches at least 1 from its mean, so that a distance here
    is at most that share of what a node's stress reaches.
    """
    sizes = np.abs(loads).max(axis=0)
    scaled = loads / np.where(sizes > 0, sizes, 1)
    directions, spreads, _ = np.linalg.svd(scaled - scaled.mean(axis=0), full_matrices=False)
    return directions[:, spreads > _FLAT * len(loads) ** 0.5] * len(loads) ** 0.5


def _along_curve(points: np.ndarray, share: float) -> np.ndarray:
    """Halve each run of rows until none strays from the line between its ends by more than `share`."""
    rows, last = np.arange(len(points)), len(points) - 1
    if np.median(np.linalg.norm(np.diff(points, 2, axis=0), axis=1)) > 2 * share:  # no smooth curve
        return rows
    kept = np.zeros(len(points), bool)
    kept[[0, last]] = True
    stride, open_rows = 1 << last.bit_length(), rows
    while stride > 1 and len(open_rows):
        before = open_rows // stride * stride
        after = np.minimum(before + stride, last)
        along = (open_rows - before) / np.maximum(after - before, 1)
        offsets = points[open_rows] - points[before] - along[:, None] * (points[after] - points[before])
        bent = np.zeros(last // stride + 1, bool)
        bent[before[np.einsum("ij,ij->i", offsets, offsets) > share**2] // stride] = True
        kept[np.minimum(np.flatnonzero(bent) * stride + stride // 2, last)] = True
        open_rows, stride = open_rows[bent[open_rows // stride]], stride // 2
    return rows[kept]


def _corners(points: np.ndarray) -> np.ndarray:
    from scipy.spatial import ConvexHull, QhullError

    # On a curve in four dimensions or more, the number of facets grows as the square of its points.
    sample = points[:: max(1, len(points) // _WORTH_REDUCING)]
    try:
        if points.shape[1] > 3 and len(ConvexHull(sample).vertices) > 0.7 * len(sample):
            return np.arange(len(points))
        return np.sort(ConvexHull(points).vertices)
    except QhullError:  # too nearly flat to be sure of
        return np.arange(len(points))
