"""Writing a .vtu file. meshio cannot hold 15-node wedges or 13-node pyramids, so this is our own."""

import json
import zlib
from base64 import b64encode
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np

from ...model import Model
from ..cells import CELL_TYPES
from ..labels import numbered_instances
from ..registry import writes
from .document import NUMBER_TYPES

_TYPE_NAMES = {dtype: name for name, dtype in NUMBER_TYPES.items()}
_BLOCK_BYTES = 1 << 20
_MIRRORED_WEDGE = np.array([0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13])


@writes(".vtu", needs_mesh=True)
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    assert model.points is not None
    # ParaView draws nothing for points that are in no cell.
    cells = model.cells or {"vertex": np.arange(len(model.points))[:, None]}
    fields = {**fields, "node_label": model.node_labels}
    if model.node_instances is not None:  # as numbers, which ParaView can colour by; the record names them
        fields["node_instance"] = numbered_instances(model.node_instances)[1]
    with path.open("w", encoding="utf-8", newline="") as stream:
        for line in _lines(model.points, cells, fields, record):
            stream.writelines([line, "\n"])


def _lines(
    points: np.ndarray, cells: dict[str, np.ndarray], fields: dict[str, np.ndarray], record: dict[str, Any]
) -> Iterator[str]:
    counts = [len(block) for block in cells.values()]
    sizes, codes = np.repeat([CELL_TYPES[name] for name in cells], counts, axis=0).T
    blocks = [_wound(block, points) if name.startswith("wedge") else block for name, block in cells.items()]
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield (
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" '
        'compressor="vtkZLibDataCompressor">'
    )
    yield "<UnstructuredGrid>\n<FieldData>"
    # As bytes, because meshio refuses a file with an array of strings.
    yield _array("critplane_record", np.frombuffer(json.dumps(record).encode(), np.uint8))
    yield f'</FieldData>\n<Piece NumberOfPoints="{len(points)}" NumberOfCells="{sum(counts)}">'
    yield f"<PointData Scalars={quoteattr(next(iter(fields)))}>"
    yield from (_array(name, values) for name, values in fields.items())
    yield "</PointData>\n<Points>"
    yield _array("Points", points)
    yield "</Points>\n<Cells>"
    yield _array("connectivity", np.concatenate([block.ravel() for block in blocks], dtype=np.int64))
    yield _array("offsets", np.cumsum(sizes, dtype=np.int64))
    yield _array("types", codes.astype(np.uint8))
    yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>"


def _wound(wedges: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Wedges whose first triangle faces outwards, as VTK before 9.7 needs for a positive volume."""
    corners = points[wedges[:, :6]]
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    faces_inwards = np.einsum("ij,ikj->i", normal, corners[:, 3:] - corners[:, :3]) > 0
    return np.where(faces_inwards[:, None], wedges[:, _MIRRORED_WEDGE[: wedges.shape[1]]], wedges)


def _array(name: str, values: np.ndarray) -> str:
    dtype = np.dtype(np.uint8) if values.dtype == bool else values.dtype.newbyteorder("=")
    content = values.astype(dtype.newbyteorder("<"), copy=False).tobytes()
    starts = range(0, len(content), _BLOCK_BYTES)
    blocks = [zlib.compress(content[start : start + _BLOCK_BYTES], level=1) for start in starts]
    header = np.array([len(blocks), _BLOCK_BYTES, len(content) % _BLOCK_BYTES, *map(len, blocks)], "<u8")
    text = (b64encode(header.tobytes()) + b64encode(b"".join(blocks))).decode()
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    attributes = f'type="{_TYPE_NAMES[dtype]}" Name={quoteattr(name)}{width} NumberOfTuples="{len(values)}"'
    return f'<DataArray {attributes} format="binary">{text}</DataArray>'
