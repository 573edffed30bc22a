"""Where the labels of a map go, alike in ParaView and in the report."""

from typing import NamedTuple

import numpy as np

from .skin import Skin
from .views import frame, hides

_TURNS = np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
_OFFSETS = np.outer([1.4, 2, 2.8, 3.8, 5], _TURNS).ravel()  # in heights of a label


class Label(NamedTuple):
    text: str
    node: int
    place: np.ndarray
    """(2,) in mm, along the view's right and up."""
    is_hidden: bool


def placed(skin: Skin, toward: np.ndarray, texts: dict[int, str], box: tuple[float, float]) -> list[Label]:
    """Labels of nodes, `box` mm wide and high: near them, apart, and off the part if there is room.

    A node is left out if only the opposite view shows it.
    """
    seen = skin.points @ frame(toward)[:2].T
    hidden = {node: hides(skin, node, toward) for node in texts}
    nodes = [node for node in texts if not hidden[node] or hides(skin, node, -toward)]
    part, taken = seen[:: 1 + len(seen) // 1500], seen[nodes]
    labels: list[Label] = []
    offsets = np.c_[_OFFSETS.real, _OFFSETS.imag] * box[1]
    offsets[:, 0] += np.cos(np.angle(_OFFSETS)) * (box[0] - box[1]) / 2
    for node in nodes:
        places = seen[node] + offsets
        beyond = np.maximum(places - seen.max(axis=0), seen.min(axis=0) - places) / box
        cost = np.abs(_OFFSETS) + 3.5 * (_apart(places, part, box) < 0.5) + 20 * (beyond.max(axis=1) > 0.5)
        cost += 20 * np.maximum(1.1 - _apart(places, taken, box), 0)
        for label in labels:  # nor should its line cross another label
            for share in 0.3, 0.5, 0.7:
                cost += 10 * (_apart(seen[node] + share * offsets, label.place[None], box) < 0.55)
        labels.append(Label(texts[node], node, places[cost.argmin()], hidden[node]))
        taken = np.r_[taken, np.linspace(seen[node], labels[-1].place, 3)]  # with its line
    return labels


def _apart(places: np.ndarray, others: np.ndarray, box: tuple[float, float]) -> np.ndarray:
    """From each place to the nearest of the others, in boxes."""
    across, up = (np.abs(places[:, axis, None] - others[:, axis]) / box[axis] for axis in (0, 1))
    return np.maximum(across, up).min(axis=1)
