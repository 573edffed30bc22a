"""The element block of an .frd file."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...mesh.samples import first_numbers
from ..arrays import from_bytes
from ..byte_file import ByteFile
from ..cells import CELL_TYPES, UPRIGHTS_FIRST, Layout, sort_cells
from ..damage import damaged
from ..labels import Numbering
from .rows import KEY_WIDTH, PIECE_BYTES, Rows, Text

_LAYOUTS = {
    1: Layout("hexahedron"),
    2: Layout("wedge"),
    3: Layout("tetra"),
    4: Layout("hexahedron20", UPRIGHTS_FIRST["hexahedron20"]),
    5: Layout("wedge15", UPRIGHTS_FIRST["wedge15"]),
    6: Layout("tetra10"),
    7: Layout("triangle"),
    8: Layout("triangle6"),
    9: Layout("quad"),
    10: Layout("quad8"),
    11: Layout("line"),
    12: Layout("line3"),
}
_HEADER_WORDS = 4  # label, type, group, material
_WORD_WIDTH = 5


@dataclass(frozen=True)
class Elements:
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    materials: dict[str, np.ndarray] = field(default_factory=dict)
    """The number of each cell's material."""
    labels: dict[str, np.ndarray] = field(default_factory=dict)


def joined(pieces: Iterable[Elements], numbering: Numbering) -> Elements:
    """All pieces together, with indices for their node labels."""
    cells: dict[str, list[np.ndarray]] = {layout.name: [] for layout in _LAYOUTS.values()}
    materials: dict[str, list[np.ndarray]] = {name: [] for name in cells}
    labels: dict[str, list[np.ndarray]] = {name: [] for name in cells}
    for piece in pieces:
        for name, block in piece.cells.items():
            cells[name].append(
                numbering.require(block, "node").astype(np.min_scalar_type(len(numbering.labels)))
            )
            materials[name].append(piece.materials[name])
            labels[name].append(piece.labels[name])
    return Elements(
        {name: np.concatenate(parts, dtype=np.int64) for name, parts in cells.items() if parts},
        {name: np.concatenate(parts) for name, parts in materials.items() if parts},
        {name: np.concatenate(parts) for name, parts in labels.items() if parts},
    )


def text_elements(rows: Rows) -> Elements:
    text, width = Text(rows.content, rows.first_line), rows.encoding.label_width
    is_header = text.characters[text.starts + KEY_WIDTH - 1] == ord("1")
    after_labels = text.starts[is_header] + KEY_WIDTH + width
    codes = text.integers(after_labels, _WORD_WIDTH)
    materials = text.integers(after_labels + 2 * _WORD_WIDTH, _WORD_WIDTH)

    nodes_in_line = np.where(is_header, 0, np.maximum(text.ends - text.starts - KEY_WIDTH, 0) // width)
    nodes_before = np.cumsum(nodes_in_line) - nodes_in_line
    origins = np.repeat(text.starts + KEY_WIDTH - width * nodes_before, nodes_in_line)
    labels = text.integers(origins + width * np.arange(len(origins)), width)
    starts = nodes_before[is_header]
    own_labels = text.integers(after_labels - width, width)
    return _elements(labels, starts, np.diff(starts, append=len(labels)), own_labels, codes, materials)


def binary_elements(file: ByteFile, start: int, count: int) -> Iterator[tuple[Elements, int]]:
    """Some elements at a time, and where each piece ends. With composites there are more than `count`."""
    lengths = {code: _HEADER_WORDS + CELL_TYPES[layout.name].nodes for code, layout in _LAYOUTS.items()}
    left = count
    while True:
        content = file.read(start, PIECE_BYTES)
        words, bounds = from_bytes(content, "<i4", len(content) // 4), [0]
        while bounds[-1] + _HEADER_WORDS <= len(words):
            code = words.item(bounds[-1] + 1)
            if code not in lengths and len(bounds) <= left:
                raise _unknown_type(code)
            if code not in lengths or bounds[-1] + lengths[code] > len(words):
                break
            bounds.append(bounds[-1] + lengths[code])
        if len(bounds) == 1 and left > 0:
            raise damaged(f"it ends before the last of its {count} elements")
        if len(bounds) == 1:
            return
        headers, sizes = np.array(bounds)[:-1], np.diff(bounds) - _HEADER_WORDS
        start, left = start + 4 * bounds[-1], left - len(headers)
        yield (
            _elements(
                words, headers + _HEADER_WORDS, sizes, words[headers], words[headers + 1], words[headers + 3]
            ),
            start,
        )


def _elements(
    nodes: np.ndarray,
    starts: np.ndarray,
    sizes: np.ndarray,
    labels: np.ndarray,
    codes: np.ndarray,
    materials: np.ndarray,
) -> Elements:
    if len(strangers := np.setdiff1d(codes, list(_LAYOUTS))):
        raise _unknown_type(strangers[0])
    mesh = sort_cells(nodes, starts, sizes, codes, _LAYOUTS, "CalculiX")
    assert mesh.cell_order is not None
    firsts = first_numbers(mesh.cells)
    rows = {name: mesh.cell_order[firsts[name] :][: len(block)] for name, block in mesh.cells.items()}
    return Elements(
        mesh.cells,
        {name: materials[rows[name]] for name in rows},
        {name: labels[rows[name]] for name in rows},
    )


def _unknown_type(code: int) -> Exception:
    return damaged(f"an element is of type {code}, and the format has only 1 to {len(_LAYOUTS)}")
