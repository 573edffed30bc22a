"""From where to look at a node, so that it is seen."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ..mesh.vectors import unit
from ..result import FatigueMap
from ..verdict.outcome import HotSpot
from .skin import Skin

_UP, _AROUND = np.radians(np.meshgrid([35, -35, 15, -15, 55, -55, 72, -72], np.arange(30, 390, 30))).reshape(
    2, -1
)
_CHOICES = np.c_[np.cos(_UP) * np.cos(_AROUND), np.cos(_UP) * np.sin(_AROUND), np.sin(_UP)]
_IS_OBLIQUE = np.abs(_CHOICES).min(axis=1) > 0.1
_FROM_ABOVE = np.array([0.0, 0, 1])
_FACES_ACROSS = 14  # a close view
_CONE = np.array([[0, 0, 1], [0.25, 0, 1], [-0.25, 0, 1], [0, 0.25, 1], [0, -0.25, 1]])
CONTACT = 0.01
"""Of a close view's width. Surfaces that are nearer than this touch, and do not hide each other."""


class CloseView(NamedTuple):
    node: int
    toward: np.ndarray
    """The direction to the eye."""
    width: float
    """In mm."""
    cut: float = np.inf
    """What is nearer to the eye than the node, by more than this, is cut away."""


def frame(toward: np.ndarray) -> np.ndarray:
    """Rows that point right, up and to the eye. z is up, or y if one looks along z."""
    right = unit(np.cross([0, 1.0, 0] if abs(toward[2]) > 0.99 else [0, 0, 1.0], toward))
    return np.array([right, np.cross(toward, right), toward])


def featured(shown: FatigueMap, spots: list[HotSpot]) -> int:
    """The node to face: that of the first hot spot, or of a singular one if only such fail."""
    failing = [spot for spot in spots if shown.values[spot.node] > 1]
    return next((spot.node for spot in failing or spots), 0)


def plane_at(shown: FatigueMap, node: int) -> np.ndarray | None:
    """The normal of the critical plane, if there is one."""
    if shown.normal is None or not np.nan_to_num(shown.normal[node]).any():
        return None
    return shown.normal[node]


def hides(skin: Skin, node: int, toward: np.ndarray) -> bool:
    """Whether any triangle lies between the node and a distant eye in the direction `toward`."""
    return _free_distance(skin, skin.points[node] + 0.004 * skin.size * toward, toward) < np.inf


def viewpoint(skin: Skin, node: int, others: Sequence[int] = ()) -> np.ndarray:
    """The direction to an eye that sees the node, and much of the part, obliquely. A flat model is faced.

    If it can, it leaves none of the first few `others` hidden both from there and from the opposite side.
    """
    if skin.is_flat or not len(skin.triangles):
        return _FROM_ABOVE if skin.is_flat else _CHOICES[0]
    node = skin.nearest(node)
    facing = _CHOICES @ unit(skin.normals[(skin.triangles == node).any(axis=1)].sum(axis=0))
    shown = np.array([np.abs(skin.normals @ choice).sum() for choice in _CHOICES])
    merit = np.minimum(facing, 0.6) + 0.5 * shown / (shown.max() or 1) + 0.2 * _IS_OBLIQUE
    ranked = _CHOICES[
        np.argsort(0.5 * np.abs(np.abs(_UP) - _UP[0]) - 0.05 * (_UP > 0) - merit, kind="stable")
    ]
    choices = list(islice((each for each in ranked[:32] if not hides(skin, node, each)), 12)) or [ranked[0]]
    losses = 0.06 * np.arange(len(choices))
    for index, choice in enumerate(choices):
        for rank, other in enumerate(others[:10], 1):
            if hides(skin, other, choice) and hides(skin, other, -choice):
                losses[index] += 1 / rank
        if _clearance(skin, skin.points[node] + 1e-4 * skin.size * choice, choice) < np.inf:
            losses[index] += 1  # the node is barely seen, as in a groove
    return choices[losses.argmin()]


def close_view(skin: Skin, node: int, plane: np.ndarray | None = None) -> CloseView:
    """It faces the surface at the node. Where the part is in the way, as in a bore, it is cut open.

    It avoids seeing the plane with the normal `plane` from its edge.
    """
    if not len(skin.triangles):
        return CloseView(node, viewpoint(skin, node), 0.3 * skin.size, CONTACT * skin.size)
    above = skin.nearest(node)
    around = (skin.triangles == above).any(axis=1)
    faces = np.unique(skin.faces[around])
    area = np.linalg.norm(skin.normals[np.isin(skin.faces, faces)], axis=1).sum() / 2 / len(faces)
    width = min(_FACES_ACROSS * float(np.sqrt(area)), 0.6 * skin.size) or skin.size
    if skin.is_flat:
        return CloseView(node, _FROM_ABOVE, width)
    # At an edge, the faces on both sides should be seen.
    facing = (_CHOICES @ unit(skin.normals[around]).T).min(axis=1)
    merit = np.minimum(facing, 0.8) + 0.1 * _IS_OBLIQUE
    if plane is not None:
        merit += 0.5 * np.minimum(np.abs(_CHOICES @ plane), 0.4)
    views = []
    for toward in _CHOICES[np.argsort(-merit, kind="stable")[:8]]:
        start = skin.points[above] + CONTACT * width * toward
        free = _clearance(skin, start, toward)
        views.append(CloseView(node, toward, width, float((start - skin.points[node]) @ toward + free / 2)))
        if free == np.inf:
            break
    return max(views, key=lambda view: view.cut)


def _clearance(skin: Skin, start: np.ndarray, toward: np.ndarray) -> float:
    """The free distance in a cone of rays, since what lies round a node should be seen too."""
    return min(_free_distance(skin, start, ray) for ray in unit(_CONE @ frame(toward)))


def _free_distance(skin: Skin, start: np.ndarray, toward: np.ndarray) -> float:
    """Along a ray, to the first triangle."""
    axes = frame(toward)
    corners = skin.points[skin.triangles[skin.reaching(start, axes, 0)]]
    x, y, height = ((corners - start) @ axes.T).transpose(2, 0, 1)
    areas = np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(x, -2, 1) * np.roll(y, -1, 1)
    hit = ((areas >= 0).all(axis=1) | (areas <= 0).all(axis=1)) & (areas.sum(axis=1) != 0)
    heights = (areas * height)[hit].sum(axis=1) / areas[hit].sum(axis=1)
    return float(heights.min(where=heights > 0, initial=np.inf))
