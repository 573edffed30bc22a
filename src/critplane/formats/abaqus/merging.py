"""One tensor for each place, from tables that may overlap or hold only some components each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model import COMPONENTS
from .tables import NAMES, Table


class Merged(NamedTuple):
    keys: np.ndarray
    """Ascending."""
    values: np.ndarray
    """(keys, 6), with zero where `is_given` is False."""
    is_given: np.ndarray
    directions: np.ndarray | None

    def rows(self, chosen: np.ndarray) -> "Merged":
        directions = None if self.directions is None else self.directions[chosen]
        return Merged(self.keys[chosen], self.values[chosen], self.is_given[chosen], directions)


def merged(pieces: list[tuple[np.ndarray, Table]], called: Callable[[int], str]) -> Merged:
    """`pieces` have a key for each row of a table, and `called` puts a key into words."""
    keys, places = np.unique(np.concatenate([keys for keys, _ in pieces]), return_inverse=True)
    values = np.zeros((len(keys), 6), np.result_type(*{table.values.dtype for _, table in pieces}))
    is_given = np.zeros(values.shape, bool)
    directions = None if pieces[0][1].directions is None else np.empty((len(keys), 3, 3))
    rows_of = np.split(places, np.cumsum([len(table.values) for _, table in pieces])[:-1])
    cells = [
        (rows[:, None], [COMPONENTS.index(name) for name in table.components])
        for rows, (_, table) in zip(rows_of, pieces, strict=True)
    ]
    for (rows, columns), (_, table) in zip(cells, pieces, strict=True):
        values[rows, columns], is_given[rows, columns] = table.values, True
        if directions is not None:
            directions[rows[:, 0]] = table.directions
    if is_given.sum() < sum(table.values.size for _, table in pieces):
        for (rows, columns), (_, table) in zip(cells, pieces, strict=True):
            agree = np.isclose(values[rows, columns], table.values, atol=0, equal_nan=True).all(axis=1)
            if not agree.all():
                raise InputError(
                    f"{called(keys[rows[agree.argmin(), 0]])} is listed twice, with different stress. "
                    "Write each frame under its own heading, with the names of instances and section points."
                )
    return Merged(keys, values, is_given, directions)


def require_components(is_known: np.ndarray, called: Callable[[int], str], cure: str = "") -> None:
    """`is_known` (rows, 6) marks what is given, or is zero by the element's theory."""
    if is_known.all():
        return
    row = int(is_known.all(axis=1).argmin())
    missing = [name for component, name in NAMES.items() if not is_known[row, COMPONENTS.index(component)]]
    raise InputError(
        f"{called(row)} lacks {', '.join(missing)}. A missing component is not taken for zero: "
        f"export all components of S.{cure}"
    )


def mask_of(components: tuple[str, ...]) -> np.ndarray:
    return np.isin(COMPONENTS, components)
