"""A picture of a surface, by a depth buffer in NumPy, so that a report needs no graphics driver."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from ..mesh.vectors import unit
from .skin import Skin, frame

_PIXELS_AT_ONCE = 1 << 19
_LIGHT = np.array([-0.35, 0.5, 0.79])
_CREASE = 0.8  # the cosine between facets below which an edge is drawn
_DOT = 0.006  # of the picture's width, for a cloud of points


@dataclass(frozen=True, eq=False)
class Raster:
    """What each pixel shows. One serves every map of the mesh."""

    covered: np.ndarray
    """(height, width) bool."""
    nodes: np.ndarray
    """(covered pixels, 3) the corners of each one's triangle."""
    weights: np.ndarray
    """(covered pixels, 3) of those corners."""
    brightness: np.ndarray
    """(height, width)."""
    places: np.ndarray
    """(nodes, 3) each node's column, row and nearness, in pixels."""

    @classmethod
    def of(
        cls, skin: Skin, toward: np.ndarray, shape: tuple[int, int], around: tuple[int, float] | None = None
    ) -> Self:
        """The whole mesh or, with `around`, a window of that width in mm about a node."""
        axes, extent = frame(toward) * [[1], [-1], [1]], np.array(shape[::-1])
        seen = skin.points @ axes.T
        if around is None:
            centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
            zoom = 0.92 / ((np.ptp(seen[:, :2], axis=0) / extent).max() or 1)
        else:
            centre, zoom = seen[around[0]], extent[0] / around[1]
        places = (seen - centre) * zoom + [*extent / 2, 0]
        if len(skin.triangles):
            triangles, corners, facets = skin.triangles, places[skin.triangles], unit(skin.normals())
        else:
            triangles = np.repeat(np.arange(len(places))[:, None], 3, axis=1)
            corners = places[triangles] + _DOT * extent[0] * np.array([[0, -2, 0], [1.7, 1, 0], [-1.7, 1, 0]])
            facets = np.tile(toward, (len(places), 1))
        owner, nearness = _nearest(corners, shape)
        covered = owner >= 0
        rows, columns = np.nonzero(covered)
        weights = _weights(corners[owner[covered]], columns[:, None], rows[:, None])[:, 0]

        normals = np.zeros((*shape, 3))
        normals[covered] = _smoothed(facets, triangles, owner[covered], weights) @ frame(toward).T
        normals[normals[..., 2] < 0] *= -1
        brightness = np.where(covered, 0.7 + 0.33 * np.maximum(normals @ _LIGHT, 0), 1).clip(max=1)
        brightness[_edges(normals, nearness, covered)] *= 0.5
        return cls(covered, triangles[owner[covered]], weights, brightness, places)

    def sampled(self, values: np.ndarray) -> np.ndarray:
        """(covered pixels,) from values at the nodes. Beside a node without one, the others hold."""
        corners = values[self.nodes].astype(float)
        weights = np.where(np.isnan(corners), 0, self.weights.clip(min=0))
        total = weights.sum(axis=1)
        return np.where(
            total > 0.5, (np.nan_to_num(corners) * weights).sum(axis=1) / total.clip(min=0.5), np.nan
        )

    def image(self, colours: np.ndarray, hatched: np.ndarray) -> np.ndarray:
        """(height, width, 3) on white, from the colours of the covered pixels."""
        rows, columns = np.nonzero(self.covered)
        image = np.ones((*self.covered.shape, 3))
        image[self.covered] = np.where((hatched & ((rows + columns) % 12 < 2))[:, None], 0.25, colours)
        return image * self.brightness[..., None]


def _weights(corners: np.ndarray, columns: np.ndarray, rows: np.ndarray) -> np.ndarray:
    """(triangles, pixels, 3) barycentric coordinates, and NaN for a triangle seen from its edge."""
    x, y = corners[:, None, :, 0] - columns[..., None], corners[:, None, :, 1] - rows[..., None]
    areas = x[..., [1, 2, 0]] * y[..., [2, 0, 1]] - x[..., [2, 0, 1]] * y[..., [1, 2, 0]]
    total = areas.sum(axis=-1, keepdims=True)
    return areas / np.where(np.abs(total) > 1e-9, total, np.nan)


def _batches(low: np.ndarray, high: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Triangles with boxes of like size, and the columns and rows of the pixels in each box."""
    visible = np.flatnonzero((high >= low).all(axis=1))
    sizes = np.ceil(
        1.5 ** np.ceil(np.log(high - low + 1, where=high >= low, out=np.zeros(low.shape)) / np.log(1.5))
    )
    for size in np.unique(sizes[visible], axis=0).astype(int):
        alike, (right, down) = visible[(sizes[visible] == size).all(axis=1)], np.indices(size).reshape(2, -1)
        for start in range(0, len(alike), count := max(1, _PIXELS_AT_ONCE // len(right))):
            batch = alike[start : start + count]
            yield (
                batch,
                np.minimum(low[batch, :1] + right, high[batch, :1]),
                np.minimum(low[batch, 1:] + down, high[batch, 1:]),
            )


def _nearest(corners: np.ndarray, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
    """At each pixel the nearest triangle, or -1, and how near it is."""
    low = np.maximum(np.ceil(corners[..., :2].min(axis=1)), 0).astype(int)
    high = np.minimum(np.floor(corners[..., :2].max(axis=1)), np.array(shape[::-1]) - 1).astype(int)
    owner, nearness = np.full(shape[0] * shape[1], -1), np.full(shape[0] * shape[1], -np.inf)
    for batch, columns, rows in _batches(low, high):
        weights = _weights(corners[batch], columns, rows)
        inside = (weights >= -1e-9).all(axis=-1)
        triangles, pixels = batch[np.nonzero(inside)[0]], (rows * shape[1] + columns)[inside]
        near = (weights[inside] * corners[triangles, :, 2]).sum(axis=1)
        np.maximum.at(nearness, pixels, near)
        wins = near == nearness[pixels]
        owner[pixels[wins]] = triangles[wins]
    return owner.reshape(shape), np.where(owner >= 0, nearness, 0).reshape(shape)


def _smoothed(
    facets: np.ndarray, triangles: np.ndarray, owners: np.ndarray, weights: np.ndarray
) -> np.ndarray:
    """Each pixel's normal, blended between facets except across a crease."""
    at_nodes = np.zeros((triangles.max() + 1, 3))
    np.add.at(at_nodes, triangles, facets[:, None])
    corners = unit(at_nodes)[triangles]
    is_smooth = (corners * facets[:, None]).sum(axis=-1, keepdims=True) > 0.94
    return unit(np.einsum("pc,pcx->px", weights, np.where(is_smooth, corners, facets[:, None])[owners]))


def _edges(normals: np.ndarray, nearness: np.ndarray, covered: np.ndarray) -> np.ndarray:
    edges = np.zeros_like(covered)
    for axis in (0, 1):
        both = covered & (beside := np.roll(covered, 1, axis))
        bends = (normals * np.roll(normals, 1, axis)).sum(axis=-1) < _CREASE
        steps = np.abs(nearness - np.roll(nearness, 1, axis)) * normals[..., 2] > 4
        edges |= (covered != beside) | (both & (bends | steps))
    edges[0] = edges[:, 0] = False  # these were compared with the far side
    return edges
