"""Which cells may be averaged with each other at a node."""

import numpy as np

from .extrapolation import ELEMENTS
from .samples import cell_count, first_numbers
from .vectors import unit

# Shells whose normals all lie this near to their mean form one smooth sheet.
_SMOOTH = np.cos(np.radians(10))


class Grouping:
    """Gives each node of each cell a number below `count`. Values with equal numbers are averaged."""

    def __init__(
        self,
        points: np.ndarray | None,
        cells: dict[str, np.ndarray],
        regions: np.ndarray | None,
        local_axes: np.ndarray | None,
        is_flat: bool,
    ) -> None:
        total = cell_count(cells)
        self.count = 3 * total
        self._first = first_numbers(cells)
        shells = {kind: block for kind, block in cells.items() if is_sheet(kind) and not is_flat}
        is_shell = np.repeat([kind in shells for kind in cells], [len(block) for block in cells.values()]) > 0
        # Solids come first, so that a node's own stress is that of a solid.
        self._common = _ranks(is_shell, np.zeros(total, int) if regions is None else regions)
        self._alone = 2 * total + np.arange(total)
        self._local = self._alone
        if local_axes is not None:
            are_alike = (local_axes > 0) & ~is_shell
            self._local = np.where(are_alike, total + _ranks(self._common, local_axes), self._alone)
        self._at_fold = self._folds(points, shells) if shells and points is not None else {}

    def of(self, kind: str, rows: np.ndarray, in_unknown_axes: bool) -> np.ndarray:
        """(rows, nodes) or (rows, 1), for some rows of a block."""
        numbers = self._first[kind] + rows[:, None]
        if in_unknown_axes:
            return self._local[numbers]
        if kind in self._at_fold:
            return np.where(self._at_fold[kind][rows], self._alone[numbers], self._common[numbers])
        return self._common[numbers]

    def _folds(self, points: np.ndarray, shells: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Where shells meet at an angle, or face opposite ways, their surfaces do not continue each other."""
        keys, normals = [], []
        for kind, block in shells.items():
            groups = self._common[self._first[kind] :][: len(block), None]
            keys.append((groups * len(points) + block).ravel())
            along = np.einsum("nak,ckx->acnx", ELEMENTS[kind].slopes(ELEMENTS[kind].nodes), points[block])
            normals.append(unit(np.cross(along[0], along[1]).reshape(-1, 3)))
        _, meeting = np.unique(np.concatenate(keys), return_inverse=True)
        normal = np.concatenate(normals)
        mean = unit(np.column_stack([np.bincount(meeting, column) for column in normal.T]))
        is_astray = np.einsum("ix,ix->i", normal, mean[meeting]) < _SMOOTH
        at_fold = (np.bincount(meeting, is_astray) > 0)[meeting]
        parts = np.split(at_fold, np.cumsum([block.size for block in shells.values()])[:-1])
        return {kind: part.reshape(shells[kind].shape) for kind, part in zip(shells, parts, strict=True)}


def is_sheet(kind: str) -> bool:
    return kind.startswith(("triangle", "quad"))


def _ranks(major: np.ndarray, minor: np.ndarray) -> np.ndarray:
    """A number from 0 for each distinct pair."""
    minor = np.unique(minor, return_inverse=True)[1]
    return np.unique(major * len(minor) + minor, return_inverse=True)[1]
