"""A model as the formats for ParaView hold it."""

import numpy as np

from ..model import Model
from .cells import CELL_TYPES
from .labels import numbered_instances

_MIRRORED_WEDGE = np.array([0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13])


def drawn_cells(model: Model) -> dict[str, np.ndarray]:
    assert model.points is not None
    # ParaView draws nothing for points that are in no cell.
    cells = model.cells or {"vertex": np.arange(len(model.points))[:, None]}
    return {
        name: _wound(block, model.points) if name.startswith("wedge") else block
        for name, block in cells.items()
    }


def point_fields(model: Model, fields: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    fields = {**fields, "node_label": model.node_labels}
    if model.node_instances is not None:  # as numbers, which ParaView can colour by; the record names them
        fields["node_instance"] = numbered_instances(model.node_instances)[1]
    return {
        name: values.view(np.uint8) if values.dtype == bool else values for name, values in fields.items()
    }


def vtk_arrays(cells: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The connectivity, where each cell ends in it, and each cell's type."""
    sizes, codes = np.repeat([CELL_TYPES[name] for name in cells], list(map(len, cells.values())), axis=0).T
    parts = [np.asarray(block, np.int64).ravel() for block in cells.values()]
    connectivity = np.concatenate(parts) if len(parts) > 1 else parts[0]
    return connectivity, np.cumsum(sizes, dtype=np.int64), codes.astype(np.uint8)


def _wound(wedges: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Wedges whose first triangle faces outwards, as VTK before 9.7 needs for a positive volume."""
    corners = points[wedges[:, :6]]
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    faces_inwards = np.einsum("ij,ikj->i", normal, corners[:, 3:] - corners[:, :3]) > 0
    return np.where(faces_inwards[:, None], wedges[:, _MIRRORED_WEDGE[: wedges.shape[1]]], wedges)
