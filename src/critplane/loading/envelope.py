"""The rows of a load table that can matter to a fatigue limit.

Every criterion depends on the history only through its convex hull, and stress is linear in the
loads. So one hull of the table serves all nodes.
"""

import numpy as np

_WORTH_REDUCING = 200  # rows
_EXACT_DIMENSIONS = 5  # beyond, a hull has too many faces to list
_MOST_DIMENSIONS = 8  # beyond, so many rows are corners that it does not pay to look for the others
_SHELL = 0.65  # of the greatest radius; if half the rows lie beyond, as on curves, few are inside
_ROUNDS, _NEW_CORNERS, _ROWS_AT_ONCE = 3, 256, 2048
_FLAT, _ROUNDING = 1e-12, 1e-9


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
    if len(rows) > _WORTH_REDUCING and points.shape[1] <= _EXACT_DIMENSIONS:
        rows = rows[_corners(points[rows])]
    elif len(rows) > _WORTH_REDUCING and points.shape[1] <= _MOST_DIMENSIONS:
        rows = rows[_not_inside(_whitened(points[rows]))]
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


def _not_inside(points: np.ndarray) -> np.ndarray:
    """Of whitened points, those that are not proven to lie within the hull of the others.

    The points that reach farthest in a few directions are corners. Those that their hull leaves
    outside give the directions in which to look for more.
    """
    radii, axes = np.linalg.norm(points, axis=1), np.eye(points.shape[1])
    if np.median(radii) > _SHELL * radii.max():
        return np.arange(len(points))
    axes = np.vstack([axes, -axes])
    undecided = np.argsort(-radii, kind="stable")
    corners, directions = undecided[:1], np.vstack([axes, points[undecided[: _NEW_CORNERS // 4]]])
    # With a mean of 0 and a variance of 1, the hull reaches 1 / (greatest radius) in every direction.
    reach, beyond = np.full(len(axes), 0.5 / radii.max()), 2 * radii.max()
    for _ in range(_ROUNDS):
        columns = points[undecided].T.copy()
        corners = np.union1d(corners, undecided[[(direction @ columns).argmax() for direction in directions]])
        reach = beyond / _mixtures(beyond * axes, points[corners], reach)[0]
        undecided = undecided[~np.isin(undecided, corners)]
        parts = np.array_split(points[undecided], 1 + len(undecided) // _ROWS_AT_ONCE)
        totals, normals = zip(*(_mixtures(part, points[corners], reach) for part in parts), strict=True)
        is_inside = np.concatenate(totals) <= 1 + _ROUNDING
        undecided, directions = undecided[~is_inside], np.concatenate(normals)[~is_inside]
        if not len(undecided):
            break
        directions = directions[:: 1 + len(directions) // _NEW_CORNERS]
    return np.union1d(corners, undecided)


def _mixtures(points: np.ndarray, corners: np.ndarray, reach: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Mix each point from corners with positive weights, by the simplex method, until they total 1 or less.

    Returns the totals, and where they stay above 1, the normal of the face that the point is outside of.
    It starts from the points of the hull at `reach` along each axis, and then against each.
    """
    size = points.shape[1]
    ingredients = np.vstack([np.diag(reach[:size]), -np.diag(reach[size:]), corners])
    mixed = np.arange(size) + size * (points < 0)
    start = np.where(points < 0, -reach[size:], reach[:size])
    weights, normals = points / start, 1 / start
    rows = np.flatnonzero(weights.sum(axis=1) > 1)
    inverse = normals[rows, :, None] * np.eye(size)
    for _ in range(4 * size):
        normals[rows] = np.einsum("nij->nj", inverse)
        heights = normals[rows] @ ingredients.T
        entering = heights.argmax(axis=1)
        goes_on = (heights[np.arange(len(rows)), entering] > 1 + _ROUNDING) & (weights[rows].sum(axis=1) > 1)
        rows, entering, inverse = rows[goes_on], entering[goes_on], inverse[goes_on]
        if not len(rows):
            break
        shares, each = np.einsum("nij,nj->ni", inverse, ingredients[entering]), np.arange(len(rows))
        leaving = np.where(shares > _ROUNDING, weights[rows] / np.maximum(shares, _ROUNDING), np.inf).argmin(
            axis=1
        )
        pivot = inverse[each, leaving] / shares[each, leaving, None]
        inverse -= shares[:, :, None] * pivot[:, None]
        inverse[each, leaving], mixed[rows, leaving] = pivot, entering
        weights[rows] = np.maximum(np.einsum("nij,nj->ni", inverse, points[rows]), 0)
    # What rounding has left unmixed is charged at the rate of the axes, so a total is never too low.
    missing = points - np.einsum("ni,nij->nj", weights, ingredients[mixed])
    return weights.sum(axis=1) + np.abs(missing).sum(axis=1) / reach.min(), normals
