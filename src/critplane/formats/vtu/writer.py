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
from ..drawing import drawn_cells, point_fields, vtk_arrays
from ..registry import writes
from .document import NUMBER_TYPES

_TYPE_NAMES = {dtype: name for name, dtype in NUMBER_TYPES.items()}
_BLOCK_BYTES = 1 << 20


@writes(".vtu", needs_mesh=True)
def write(path: Path, model: Model, fields: dict[str, np.ndarray], record: dict[str, Any]) -> None:
    assert model.points is not None
    cells, fields = drawn_cells(model), point_fields(model, fields)
    with path.open("w", encoding="utf-8", newline="") as stream:
        for line in _lines(model.points, cells, fields, record):
            stream.writelines([line] if isinstance(line, str) else line)
            stream.write("\n")


def _lines(
    points: np.ndarray, cells: dict[str, np.ndarray], fields: dict[str, np.ndarray], record: dict[str, Any]
) -> Iterator[str | Iterator[str]]:
    connectivity, ends, codes = vtk_arrays(cells)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield (
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64" '
        'compressor="vtkZLibDataCompressor">'
    )
    yield "<UnstructuredGrid>\n<FieldData>"
    # As bytes, because meshio refuses a file with an array of strings.
    yield _array("critplane_record", np.frombuffer(json.dumps(record).encode(), np.uint8))
    yield f'</FieldData>\n<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(codes)}">'
    yield f"<PointData Scalars={quoteattr(next(iter(fields)))}>"
    yield from (_array(name, values) for name, values in fields.items())
    yield "</PointData>\n<Points>"
    yield _array("Points", points)
    yield "</Points>\n<Cells>"
    yield _array("connectivity", connectivity)
    yield _array("offsets", ends)
    yield _array("types", codes)
    yield "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>"


def _array(name: str, values: np.ndarray) -> Iterator[str]:
    """One line in pieces, since it may be hundreds of megabytes long."""
    dtype = np.dtype(np.uint8) if values.dtype == bool else values.dtype.newbyteorder("=")
    content = np.ascontiguousarray(values, dtype.newbyteorder("<")).reshape(-1).view(np.uint8).data
    starts = range(0, len(content), _BLOCK_BYTES)
    blocks = [zlib.compress(content[start : start + _BLOCK_BYTES], level=1) for start in starts]
    header = np.array([len(blocks), _BLOCK_BYTES, len(content) % _BLOCK_BYTES, *map(len, blocks)], "<u8")
    width = f' NumberOfComponents="{values.shape[1]}"' if values.ndim == 2 else ""
    attributes = f'type="{_TYPE_NAMES[dtype]}" Name={quoteattr(name)}{width} NumberOfTuples="{len(values)}"'
    yield f'<DataArray {attributes} format="binary">{b64encode(header.tobytes()).decode()}'
    left = b""
    for block in blocks:  # base64 takes bytes in threes
        left += block
        whole = len(left) - len(left) % 3
        yield b64encode(left[:whole]).decode()
        left = left[whole:]
    yield f"{b64encode(left).decode()}</DataArray>"
