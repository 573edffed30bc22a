"""Triangles on half of a notched bar's meridian section. Points are (radius, height above the notch)."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial import Delaunay, KDTree

_GROWTH = 0.2  # of the element size, with distance from the root
_SHANK = 4  # outer radii of plain bar, in which the notch's disturbance dies out


@dataclass(frozen=True)
class Section:
    outer_radius: float
    net_radius: float
    root_radius: float
    angle: float
    refinement: float = 1.0
    """Divides every element's size."""

    @property
    def height(self) -> float:
        return float(self._half_width(self.outer_radius)) + _SHANK * self.outer_radius

    def triangles(self) -> tuple[np.ndarray, np.ndarray]:
        """The points (n, 2) and their triangles (m, 3), which grow with distance from the root."""
        outline, rings = self._outline(), self._rings()
        # Points that keep clear of the outline leave its segments among the Delaunay edges.
        is_clear = KDTree(outline).query(rings)[0] > 0.75 * self._size(rings)
        points = np.concatenate([outline, rings[is_clear & self._holds(rings)]])
        triangles = Delaunay(points).simplices
        corners = points[triangles]
        sides = corners[:, 1:] - corners[:, :1]
        has_area = np.abs(np.linalg.det(sides)) > 1e-6 * (sides**2).sum(axis=(1, 2))
        return points, triangles[has_area & self._holds(corners.mean(axis=1))]

    def onto_arc(self, middles: np.ndarray) -> np.ndarray:
        """The middles of boundary edges, with those of the root's chords moved onto its arc."""
        offset = middles - (centre := np.array([self.net_radius + self.root_radius, 0]))
        distance = np.linalg.norm(offset, axis=1, keepdims=True)
        return np.where(distance < self.root_radius, centre + offset * self.root_radius / distance, middles)

    @property
    def _sweep(self) -> float:
        """The arc's angle, from the root to the flank or, in a shallow groove, to the outer surface."""
        cosine = 1 - (self.outer_radius - self.net_radius) / self.root_radius
        return float(np.arccos(max(cosine, np.sin(np.radians(self.angle / 2)))))

    def _half_width(self, radius: np.ndarray | float) -> np.ndarray:
        rise = np.maximum(radius - self.net_radius, 0)
        on_arc = np.minimum(rise, self.root_radius * (1 - np.cos(self._sweep)))
        flank = (rise - on_arc) * np.tan(np.radians(self.angle / 2))
        return np.sqrt(on_arc * (2 * self.root_radius - on_arc)) + flank

    def _holds(self, points: np.ndarray) -> np.ndarray:
        radius, height = points.T
        is_within = (radius > 0) & (radius < self.outer_radius) & (height < self.height)
        return is_within & (height > self._half_width(radius))

    def _size(self, points: np.ndarray) -> np.ndarray:
        at_root = min(self.root_radius * self._sweep, self.net_radius) / 25
        distance = np.linalg.norm(points - [self.net_radius, 0], axis=-1)
        return (at_root + _GROWTH * distance) / self.refinement

    def _outline(self) -> np.ndarray:
        def arc(share: np.ndarray) -> np.ndarray:
            turn = share * self._sweep
            return self.root_radius * np.hstack([1 - np.cos(turn), np.sin(turn)]) + [self.net_radius, 0]

        def line(start: np.ndarray, end: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
            return lambda share: start + share * (end - start)

        outer, top = self.outer_radius, self.height
        rim = outer, float(self._half_width(outer))
        corners = np.array([arc(np.ones(1)), rim, (outer, top), (0, top), (0, 0), (self.net_radius, 0)])
        if np.linalg.norm(corners[1] - corners[0]) < 0.01 * self._size(corners[1]):
            corners = corners[1:]  # there is no flank
        return np.concatenate(
            [self._spaced(curve) for curve in (arc, *(line(*ends) for ends in pairwise(corners)))]
        )

    def _spaced(self, curve: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Points one element apart on a curve over [0, 1], without its end."""
        shares = (1 - np.cos(np.linspace(0, np.pi, 4000))) / 2
        dense = curve(shares[:, None])
        steps = np.linalg.norm(np.diff(dense, axis=0), axis=1) / self._size(dense[1:])
        elements = np.concatenate([[0], np.cumsum(steps)])
        marks = np.linspace(0, elements[-1], int(np.ceil(elements[-1])), endpoint=False)
        return curve(np.interp(marks, elements, shares)[:, None])

    def _rings(self) -> np.ndarray:
        root, radius, rings = np.array([self.net_radius, 0]), 0.0, []
        while radius < self.height + self.outer_radius:
            radius += (size := float(self._size(np.array([self.net_radius, radius]))))
            turns = np.linspace(0, np.pi, int(np.pi * radius / size) + 2)[1:-1]
            rings.append(root + radius * np.column_stack([np.cos(turns), np.sin(turns)]))
        return np.concatenate(rings)
