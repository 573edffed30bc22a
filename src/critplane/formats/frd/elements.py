"""The element block of an .frd file."""

from dataclasses import dataclass, field

import numpy as np

from ..arrays import from_bytes
from ..cells import CELL_TYPES, Layout, sort_cells
from ..damage import damaged
from .rows import KEY_WIDTH, Rows, Text

# The format lists the mid-side nodes of the upright edges before those of the top face.
_LAYOUTS = {
    1: Layout("hexahedron"),
    2: Layout("wedge"),
    3: Layout("tetra"),
    4: Layout("hexahedron20", (*range(12), *range(16, 20), *range(12, 16))),
    5: Layout("wedge15", (*range(9), *range(12, 15), *range(9, 12))),
    6: Layout("tetra10"),
    7: Layout("triangle"),
    8: Layout("triangle6"),
    9: Layout("quad"),
    10: Layout("quad8"),
    11: Layout("line"),
    12: Layout("line3"),
}
_LAST_SOLID = 6
SOLIDS = {layout.name for code, layout in _LAYOUTS.items() if code <= _LAST_SOLID}
_HEADER_WORDS = 4  # label, type, group, material
_WORD_WIDTH = 5


@dataclass(frozen=True)
class Elements:
    cells: dict[str, np.ndarray] = field(default_factory=dict)
    """By node label, not yet by index."""
    materials: np.ndarray = field(default_factory=lambda: np.empty(0, int))
    """The number of each cell's material, through the blocks in turn."""
    solid_materials: int = 0


def text_elements(rows: Rows) -> Elements:
    text, width = Text(rows.content), rows.encoding.label_width
    is_header = text.characters[text.starts + KEY_WIDTH - 1] == ord("1")
    after_labels = text.starts[is_header] + KEY_WIDTH + width
    codes = text.integers(after_labels, _WORD_WIDTH)
    materials = text.integers(after_labels + 2 * _WORD_WIDTH, _WORD_WIDTH)

    nodes_in_line = np.where(is_header, 0, np.maximum(text.ends - text.starts - KEY_WIDTH, 0) // width)
    nodes_before = np.cumsum(nodes_in_line) - nodes_in_line
    origins = np.repeat(text.starts + KEY_WIDTH - width * nodes_before, nodes_in_line)
    labels = text.integers(origins + width * np.arange(len(origins)), width)
    starts = nodes_before[is_header]
    return _elements(labels, starts, np.diff(starts, append=len(labels)), codes, materials)


def binary_elements(content: memoryview, count: int) -> tuple[Elements, int]:
    """The first `count` elements in `content`, and the number of bytes that they take."""
    words = from_bytes(content, "<i4", len(content) // 4)
    lengths = {code: _HEADER_WORDS + CELL_TYPES[layout.name].nodes for code, layout in _LAYOUTS.items()}
    bounds = [0]
    while len(bounds) <= count and bounds[-1] + _HEADER_WORDS <= len(words):
        code = words.item(bounds[-1] + 1)
        if code not in lengths:
            raise _unknown_type(code)
        bounds.append(bounds[-1] + lengths[code])
    if len(bounds) <= count or bounds[-1] > len(words):
        raise damaged(f"it ends before the last of its {count} elements")
    headers, sizes = np.array(bounds)[:-1], np.diff(bounds) - _HEADER_WORDS
    elements = _elements(words, headers + _HEADER_WORDS, sizes, words[headers + 1], words[headers + 3])
    return elements, 4 * bounds[-1]


def _elements(
    labels: np.ndarray, starts: np.ndarray, sizes: np.ndarray, codes: np.ndarray, materials: np.ndarray
) -> Elements:
    if len(strangers := np.setdiff1d(codes, list(_LAYOUTS))):
        raise _unknown_type(strangers[0])
    mesh = sort_cells(labels, starts, sizes, codes, _LAYOUTS, "CalculiX")
    return Elements(mesh.cells, materials[mesh.cell_order], len(np.unique(materials[codes <= _LAST_SOLID])))


def _unknown_type(code: int) -> Exception:
    return damaged(f"an element is of type {code}, and the format has only 1 to {len(_LAYOUTS)}")
