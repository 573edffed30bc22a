"""Stress at the corners of elements, as Ansys and Nastran store it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...mesh.extrapolation import ELEMENTS
from ...mesh.grouping import is_sheet
from ...mesh.samples import CellSamples, bearing_cells
from ..contents import Mesh
from .records import Records


def solver_records(path: Path, reader: str) -> Records:
    return Records(path, reader, "meshioplusplus", "meshioplusplus==17.21.0")


def corner_samples(
    mesh: Mesh, values: np.ndarray, in_unknown_axes: np.ndarray, surface: int = 0
) -> Iterator[CellSamples]:
    """`values` is (cells, nodes or 1, 6), and NaN where there are none. Mid-side nodes are interpolated."""
    for kind, cells in bearing_cells(mesh.cells).items():
        element = ELEMENTS[kind]
        places = element.centre[None] if values.shape[1] == 1 else element.linear.nodes
        own = values[cells, : len(places)]
        has_stress = ~np.isnan(own).all(axis=(1, 2))
        for unknown in (False, True):
            if (chosen := has_stress & (in_unknown_axes[cells] == unknown)).any():
                yield CellSamples(
                    cells=cells[chosen],
                    values=own[chosen],
                    places=places,
                    in_unknown_axes=unknown,
                    surface=surface,
                )


def of_sheets(mesh: Mesh) -> np.ndarray:
    """(cells,) bool."""
    return np.repeat([is_sheet(kind) for kind in mesh.cells], list(map(len, mesh.cells.values()))) > 0
