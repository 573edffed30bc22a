"""A picture of a surface, by a depth buffer in NumPy, so that a report needs no graphics driver."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..mesh.vectors import unit
from .skin import Skin
from .views import CONTACT, CloseView, frame

_ROWS_AT_ONCE = 1 << 12
_LIGHT = np.array([-0.4, -0.12, 0.91])  # from beside the eye, so that an underside keeps its colours
_CREASE = 0.8  # the cosine between facets below which an edge is drawn
_DOT = 0.006 * np.array([[0, -2, 0], [1.7, 1, 0], [-1.7, 1, 0]])  # of the width, for a cloud of points
_MARGIN = 0.07  # of the width, for labels
CUT = (205, 196, 180)


@dataclass(frozen=True, eq=False)
class Raster:
    """What each pixel shows. One serves every map of the mesh."""

    covered: np.ndarray
    """(height, width) bool: the pixel shows the surface."""
    is_cut: np.ndarray
    """(height, width) bool: it shows where a solid is cut open."""
    nodes: np.ndarray
    """(3, covered pixels) the corners of each one's triangle."""
    weights: np.ndarray
    """(3, covered pixels) of those corners."""
    brightness: np.ndarray
    """(height, width)."""
    nearness: np.ndarray
    """(height, width) towards the eye, in pixels."""
    zoom: float
    """Pixels to a mm."""
    corner: np.ndarray
    """(2,) the first pixel's place in mm, along the view's right and up."""

    @classmethod
    def of_whole(cls, skin: Skin, toward: np.ndarray, width: int) -> Self:
        """As high as the part needs, up to its width."""
        seen = skin.points @ frame(toward).T
        extent = np.ptp(seen[:, :2], axis=0)
        zoom = (1 - 2 * _MARGIN) * width / (extent.max() or 1)
        shape = round(extent[1] * zoom + 2 * _MARGIN * width), width
        return cls._of(skin, toward, shape, (seen.min(axis=0) + seen.max(axis=0)) / 2, zoom, None)

    @classmethod
    def of_close(cls, skin: Skin, view: CloseView, width: int) -> Self:
        """A square with the mesh's edges. The node is in its middle, and has a nearness of 0."""
        middle = frame(view.toward) @ skin.points[view.node]
        return cls._of(skin, view.toward, (width, width), middle, width / view.width, view.cut)

    @classmethod
    def _of(
        cls,
        skin: Skin,
        toward: np.ndarray,
        shape: tuple[int, int],
        middle: np.ndarray,
        zoom: float,
        cut: float | None,
    ) -> Self:
        axes, half = frame(toward) * [[1], [-1], [1]], np.array([shape[1], shape[0], 0]) // 2
        places = (skin.points @ axes.T - middle * [1, -1, 1]) * zoom + half
        if len(skin.triangles):
            near = skin.reaching(middle @ frame(toward), axes, max(shape) / 2 / zoom)
            triangles, faces, facets = (
                skin.triangles[near],
                skin.faces[near],
                unit(skin.normals[near]) @ axes.T,
            )
            corners = places[triangles]
        else:
            triangles = np.arange(len(places)).repeat(3).reshape(-1, 3)
            faces, facets = np.zeros(len(places)), np.tile([0.0, 0, 1], (len(places), 1))
            corners = places[triangles] + _DOT * shape[1]
        is_back = (facets[:, 2] < 0) & skin.is_closed
        corners[is_back, :, 2] -= CONTACT * shape[1]  # behind a face that touches it
        slopes = _slopes(corners)
        owner, nearness = _nearest(corners, slopes, shape, np.inf if cut is None else cut * zoom)

        is_cut = np.r_[is_back & (cut is not None and cut < np.inf), False][owner]
        covered = (owner >= 0) & ~is_cut
        owner[~covered] = -1
        (rows, columns), owners = np.nonzero(covered), owner[covered]
        across, down, start = slopes.T.astype(np.float32).take(owners, axis=2)
        weights = (across * columns.astype(np.float32) + down * rows.astype(np.float32) + start).clip(0, 1)
        brightness = np.ones(shape, np.float32)
        brightness[covered] = (weights * _lit(facets, triangles).T.take(owners, axis=1)).sum(axis=0)
        _darken_edges(brightness, owner, nearness, facets, None if cut is None else faces)
        corner = middle[:2] - half[:2] * [1, -1] / zoom
        return cls(
            covered, is_cut, triangles.T.take(owners, axis=1), weights, brightness, nearness, zoom, corner
        )

    def sampled(self, values: np.ndarray) -> np.ndarray:
        """(covered pixels,) from values at the nodes. Beside a node without one, the others hold."""
        known = ~np.isnan(values)
        sums = (np.where(known, values, 0).astype(np.float32)[self.nodes] * self.weights).sum(axis=0)
        if known.all():
            return sums
        total = (known[self.nodes] * self.weights).sum(axis=0)
        return np.where(total > 0.5, sums / total.clip(min=0.5), np.nan)

    def image(self, colours: np.ndarray, hatched: np.ndarray) -> np.ndarray:
        """(height, width, 3) bytes on white, from the covered pixels' colours and the nodes to hatch."""
        pixels = np.flatnonzero(self.covered)
        image = np.full((self.covered.size, 3), 255, np.uint8)
        image[self.is_cut.ravel()] = CUT
        image[pixels] = colours
        if hatched.any():
            rows, columns = np.divmod(pixels, self.covered.shape[1])
            image[pixels[(self.sampled(hatched) >= 0.5) & ((rows + columns) % 12 < 2)]] = 64
        return (image.reshape(*self.covered.shape, 3) * self.brightness[..., None]).astype(np.uint8)


def _slopes(corners: np.ndarray) -> np.ndarray:
    """(triangles, 3 corners, 3) a, b and c of each corner's weight, a column + b row + c. NaN if edge-on."""
    plane = np.concatenate([corners[..., :2], np.ones((len(corners), 3, 1))], axis=2)
    sides = np.cross(np.roll(plane, -1, 1), np.roll(plane, -2, 1))
    area = sides[..., 2].sum(axis=1)
    return sides / np.where(np.abs(area) > 1e-6, area, np.nan)[:, None, None]


def _nearest(
    corners: np.ndarray, slopes: np.ndarray, shape: tuple[int, int], cut: float
) -> tuple[np.ndarray, np.ndarray]:
    """At each pixel the nearest triangle behind the cut, or -1, and how near it is."""
    top = np.ceil(corners[..., 1].min(axis=1)).clip(0, None)
    bottom = np.floor(corners[..., 1].max(axis=1)).clip(None, shape[0] - 1)
    triangles, rows = _ranges(top, np.where(np.isnan(slopes[:, 0, 0]), -1, bottom))
    depths = np.einsum("tcs,tc->st", slopes, corners[..., 2])
    owner, nearness = np.full(shape[0] * shape[1], -1), np.full(shape[0] * shape[1], -np.inf)
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        triangle, row = triangles[start : start + _ROWS_AT_ONCE], rows[start : start + _ROWS_AT_ONCE]
        # A triangle covers the part of a row in which no weight is negative.
        across, down, constant = slopes[triangle].T
        zero = -(down * row + constant + 1e-9) / np.where(across == 0, 1, across)
        left = np.ceil(zero.max(axis=0, where=across > 0, initial=0))
        span, column = _ranges(left, np.floor(zero.min(axis=0, where=across < 0, initial=shape[1] - 1)))
        across, down, constant = depths[:, triangle]
        near, pixels = across[span] * column + (down * row + constant)[span], (row * shape[1])[span] + column
        near[near > cut] = np.nan
        np.fmax.at(nearness, pixels, near)
        wins = near == nearness[pixels]
        owner[pixels[wins]] = triangle[span[wins]]
    return owner.reshape(shape), nearness.reshape(shape)


def _ranges(first: np.ndarray, last: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The whole numbers from each first to its last, in one array, after the range that each belongs to."""
    counts = (last - first + 1).clip(min=0).astype(int)
    which = np.arange(len(counts)).repeat(counts)
    return which, np.arange(len(which)) + (first - counts.cumsum() + counts)[which].astype(int)


def _lit(facets: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    """(triangles, 3) the light at each corner, blended between facets except across a crease."""
    at_nodes = np.zeros((triangles.max(initial=0) + 1, 3))
    np.add.at(at_nodes, triangles, facets[:, None])
    corners = unit(at_nodes[triangles])
    is_smooth = (corners * facets[:, None]).sum(axis=-1, keepdims=True) > 0.94
    normals = np.where(is_smooth, corners, facets[:, None])
    return (0.79 + 0.25 * np.abs(normals @ _LIGHT)).clip(max=1).astype(np.float32)


def _darken_edges(
    brightness: np.ndarray,
    owner: np.ndarray,
    nearness: np.ndarray,
    facets: np.ndarray,
    faces: np.ndarray | None,
) -> None:
    """Outlines and creases. With `faces`, also the edges of the elements, more faintly."""
    for down, right in (0, 1), (1, 0):
        height, width = owner.shape
        rows, columns = np.nonzero(owner[down:, right:] != owner[: height - down, : width - right])
        here, beside = (rows, columns), (rows + down, columns + right)
        one, other = owner[here], owner[beside]
        with np.errstate(invalid="ignore"):  # beside the background
            steps = np.abs((nearness[here] - nearness[beside]) * facets[one, 2]) > 4
        bends = np.abs((facets[one] * facets[other]).sum(axis=1)) < _CREASE
        darkest = np.where((one < 0) | (other < 0) | steps | bends, 0.35, 1)
        if faces is not None:
            darkest[(faces[one] != faces[other]) & (darkest == 1)] = 0.6
        brightness[here] = np.minimum(brightness[here], darkest)
