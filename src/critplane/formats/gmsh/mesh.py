"""The nodes, elements and physical groups of a Gmsh file."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...mesh.catalogue import SOLIDS
from ...mesh.samples import rows_by_kind
from ..arrays import require_size
from ..cells import CELL_TYPES, Block, Layout, joined_blocks
from ..contents import Mesh
from ..damage import inside
from ..labels import Numbering, distinct
from .sections import INT, REAL, SIZE, Numbers, Section

_HEXAHEDRON = (*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15, 22, 23, 21, 24, 20, 25, 26)
_LAYOUTS = {
    1: Layout("line"),
    2: Layout("triangle"),
    3: Layout("quad"),
    4: Layout("tetra"),
    5: Layout("hexahedron"),
    6: Layout("wedge"),
    7: Layout("pyramid"),
    8: Layout("line3"),
    9: Layout("triangle6"),
    10: Layout("quad9"),
    11: Layout("tetra10", (*range(8), 9, 8)),
    12: Layout("hexahedron27", _HEXAHEDRON),
    15: Layout("vertex"),
    16: Layout("quad8"),
    17: Layout("hexahedron20", _HEXAHEDRON[:20]),
    18: Layout("wedge15", (*range(7), 9, 7, 12, 14, 13, 8, 10, 11)),
    19: Layout("pyramid13", (*range(6), 8, 10, 6, 7, 9, 11, 12)),
}
LAYOUTS_BY_KIND = {layout.name: layout for layout in _LAYOUTS.values()}
_NODE_COUNTS = {code: CELL_TYPES[layout.name].nodes for code, layout in _LAYOUTS.items()} | {13: 18, 14: 14}
_DIMENSIONS = {"ver": 0, "lin": 1, "tri": 2, "qua": 2}

_Group = tuple[int, int]
"""A dimension and a tag."""


class _Elements(NamedTuple):
    code: int
    tags: np.ndarray
    nodes: np.ndarray
    groups: tuple[int, ...]


class Numbered(NamedTuple):
    mesh: Mesh
    nodes: Numbering
    elements: Numbering
    """By the rows of the file's cell data."""


def read_mesh(sections: dict[str, Section], version: int, is_binary: bool) -> Numbered:
    if not {"Nodes", "Elements"} <= sections.keys():
        raise InputError("it has no $Nodes or no $Elements. Save the mesh together with the view.")
    with inside("$Nodes"):
        labels, points = (_nodes_4 if version == 4 else _nodes_2)(sections["Nodes"], is_binary)
        nodes = distinct(labels, "node")
    with inside("$Elements"):
        parts = list(
            _elements_4(sections, is_binary) if version == 4 else _elements_2(sections["Elements"], is_binary)
        )
        blocks, left_out, first = [], Counter[str](), 0
        members: dict[_Group, list[np.ndarray]] = {}
        for code, tags, stored, groups in parts:
            rows = np.arange(first, first := first + len(tags))
            if not (layout := _LAYOUTS.get(code)):
                left_out[f"Gmsh type {code}"] += len(tags)
                continue
            blocks.append(Block(layout.name, nodes.require(layout.ordered(stored), "node"), rows))
            for group in groups:
                members.setdefault((_DIMENSIONS.get(layout.name[:3], 3), abs(group)), []).append(rows)
        elements = distinct(np.concatenate([np.empty(0, int), *(part.tags for part in parts)]), "element")
    mesh = replace(joined_blocks(blocks), points=points, node_labels=labels, left_out=left_out)
    return Numbered(_with_groups(mesh, members, _group_names(sections)), nodes, elements)


def _with_groups(mesh: Mesh, members: dict[_Group, list[np.ndarray]], names: dict[_Group, str]) -> Mesh:
    """Each physical group is a set, and is taken for a material."""
    assert mesh.cell_order is not None
    sets, regions = {}, np.zeros(len(mesh.cell_order), np.int64)
    for (dimension, tag), rows in sorted(members.items()):
        is_member = np.isin(mesh.cell_order, np.concatenate(rows))
        name = names.get((dimension, tag), "")
        name = (
            name
            if name and name not in sets
            else f"{('point', 'curve', 'surface', 'volume')[dimension]}.{tag}"
        )
        sets[name] = rows_by_kind(mesh.cells, np.flatnonzero(is_member))
        regions = np.unique(2 * regions + is_member, return_inverse=True)[1]
    node_sets = {
        name: np.unique(np.concatenate([mesh.cells[kind][rows].ravel() for kind, rows in blocks.items()]))
        for name, blocks in sets.items()
        if blocks and not blocks.keys() & SOLIDS.keys()
    }
    return replace(mesh, element_sets=sets, node_sets=node_sets, regions=regions)


def _group_names(sections: dict[str, Section]) -> dict[_Group, str]:
    lines = sections["PhysicalNames"].counted_lines()[0] if "PhysicalNames" in sections else []
    entries = (line.split(maxsplit=2) for line in lines)
    return {(int(dimension), int(tag)): name.strip('"') for dimension, tag, name in entries}


def _nodes_2(section: Section, is_binary: bool) -> tuple[np.ndarray, np.ndarray]:
    (count,), rest = section.lines(1)
    numbers = Numbers(rest, is_binary)
    labels, points = numbers.rows(int(count), (INT, 1), (REAL, 3))
    numbers.finish()
    return labels[:, 0], points


def _nodes_4(section: Section, is_binary: bool) -> tuple[np.ndarray, np.ndarray]:
    numbers = Numbers(section, is_binary)
    blocks, total, _, _ = numbers.take(SIZE, 4).tolist()
    labels, points = [np.empty(0, np.int64)], [np.empty((0, 3))]
    for _ in range(blocks):
        (dimension, _, is_parametric), count = numbers.take(INT, 3).tolist(), numbers.one(SIZE)
        labels.append(numbers.take(SIZE, count))
        points.append(numbers.rows(count, (REAL, 3 + dimension * is_parametric))[0][:, :3])
    numbers.finish()
    require_size(sum(map(len, labels)), total, "nodes")
    return np.concatenate(labels), np.concatenate(points)


def _elements_2(section: Section, is_binary: bool) -> Iterator[_Elements]:
    (count,), rest = section.lines(1)
    numbers, left = Numbers(rest, is_binary), int(count)
    runs: dict[tuple[int, int], list[np.ndarray]] = {}
    while left > 0:
        if is_binary:
            code, size, tags = numbers.take(INT, 3).tolist()
            (table,) = numbers.rows(size, (INT, 1 + tags + _node_count(code)))
        else:
            _, code, tags = numbers.peek(INT, 3)
            head, rest_of_row = numbers.run(left, (INT, 3), (INT, tags + _node_count(code)))
            table = np.hstack([head[:, :1], rest_of_row])
        runs.setdefault((code, tags), []).append(table)
        left -= len(table)
    numbers.finish()
    for (code, tags), tables in runs.items():
        table = np.concatenate(tables)
        nodes, groups = table[:, 1 + tags :], table[:, 1] if tags else np.zeros(len(table), int)
        # This version repeats an element for each group that it is in.
        _, firsts, which = np.unique(nodes, axis=0, return_index=True, return_inverse=True)
        distinct_groups, group_of = np.unique(groups, return_inverse=True)
        is_in = np.zeros((len(firsts), len(distinct_groups)), bool)
        is_in[which.ravel(), group_of] = True
        patterns, pattern_of = np.unique(is_in, axis=0, return_inverse=True)
        for number, pattern in enumerate(patterns):
            rows = np.sort(firsts[pattern_of.ravel() == number])
            yield _Elements(
                code, table[rows, 0], nodes[rows], tuple(filter(None, distinct_groups[pattern].tolist()))
            )


def _elements_4(sections: dict[str, Section], is_binary: bool) -> Iterator[_Elements]:
    groups: dict[_Group, tuple[int, ...]] = {}
    for name in sorted({"Entities", "PartitionedEntities"} & sections.keys()):
        with inside(f"${name}"):
            groups |= _entity_groups(Numbers(sections[name], is_binary), name != "Entities")
    numbers = Numbers(sections["Elements"], is_binary)
    blocks, total, _, _ = numbers.take(SIZE, 4).tolist()
    for _ in range(blocks):
        (dimension, entity, code), count = numbers.take(INT, 3).tolist(), numbers.one(SIZE)
        tags, nodes = numbers.rows(count, (SIZE, 1), (SIZE, _node_count(code)))
        total -= count
        yield _Elements(code, tags[:, 0], nodes, groups.get((dimension, entity), ()))
    numbers.finish()
    require_size(-total, 0, "elements too many")


def _entity_groups(numbers: Numbers, is_partitioned: bool) -> dict[_Group, tuple[int, ...]]:
    if is_partitioned:
        numbers.one(SIZE)
        numbers.rows(numbers.one(SIZE), (INT, 2))  # ghosts
    groups = {}
    for dimension, count in enumerate(numbers.take(SIZE, 4).tolist()):
        for _ in range(count):
            tag, parent_dimension = numbers.one(INT), dimension
            if is_partitioned:
                parent_dimension = int(numbers.take(INT, 2)[0])
                numbers.take(INT, numbers.one(SIZE))
            numbers.take(REAL, 6 if dimension else 3)
            own = tuple(numbers.take(INT, numbers.one(SIZE)).tolist())
            groups[dimension, tag] = own if parent_dimension == dimension else ()
            if dimension:
                numbers.take(INT, numbers.one(SIZE))  # its boundary
    return groups


def _node_count(code: int) -> int:
    if code not in _NODE_COUNTS:
        raise InputError(f"cannot read elements of Gmsh type {code}. Use a mesh of first or second order.")
    return _NODE_COUNTS[code]
