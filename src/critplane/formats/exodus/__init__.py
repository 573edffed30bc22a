"""Exodus II (.e, .exo), as MOOSE and the Sandia codes write it: one scalar for each component."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...mesh.samples import rows_by_kind
from ..arrays import as_integers, require_size
from ..cells import UPRIGHTS_FIRST, Block, Layout, joined_blocks
from ..components import PLANAR_ZEROS
from ..contents import CELLS, NODES, Contents, Field, Mesh, time_name
from ..damage import damaged
from ..datasets import text_of
from ..history import Stepwise
from ..registry import reads
from .netcdf import Variable, variables

_SHEETS = {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8", 9: "quad9"}
# By the first three letters of a block's type, and its number of nodes.
_LAYOUTS = {
    **{(shape, nodes): Layout(name) for shape in ("TRI", "QUA", "SHE") for nodes, name in _SHEETS.items()},
    **{(shape, 2): Layout("line") for shape in ("BAR", "BEA", "EDG", "TRU", "SHE")},
    **{(shape, 3): Layout("line3") for shape in ("BAR", "BEA", "EDG", "TRU")},
    **{(shape, 1): Layout("vertex") for shape in ("SPH", "CIR", "NOD")},
    ("TET", 4): Layout("tetra"),
    ("TET", 10): Layout("tetra10"),
    ("PYR", 5): Layout("pyramid"),
    ("PYR", 13): Layout("pyramid13"),
    ("WED", 6): Layout("wedge"),
    ("WED", 15): Layout("wedge15", UPRIGHTS_FIRST["wedge15"]),
    ("HEX", 8): Layout("hexahedron"),
    ("HEX", 20): Layout("hexahedron20", UPRIGHTS_FIRST["hexahedron20"]),
    ("HEX", 27): Layout("hexahedron27", (*UPRIGHTS_FIRST["hexahedron20"], 23, 24, 25, 26, 21, 22, 20)),
}
_UNWRITTEN = 9.9e36  # netCDF fills with a little more than this
_Variables = dict[str, Variable]


@reads(".e", ".exo", ".ex2", ".exii", ".exodus", ".g", ".gen")
def read(path: Path) -> Contents:
    stored = variables(path)
    blocks = {
        int(match[1]): stored[name] for name in stored if (match := re.fullmatch(r"connect(\d+)", name))
    }
    blocks = dict(sorted(blocks.items()))
    mesh = _mesh(stored, blocks)
    times = stored["time_whole"].whole() if "time_whole" in stored else np.empty(0)
    if not (np.abs(times) < _UNWRITTEN).all():
        raise damaged("the time of a step was never written")
    field = partial(
        Field,
        width=1,
        convention=None,
        step_names=tuple(map(time_name, times)),
        zeros=PLANAR_ZEROS if mesh.is_planar else (),
        is_sparse=True,
    )
    nodal = [
        field(name=name, location=NODES, load=Stepwise(partial(_at_nodes, stored, number, len(times))))
        for number, name in enumerate(_names(stored, "name_nod_var"), 1)
    ]
    cellular = [
        field(
            name=name, location=CELLS, load=Stepwise(partial(_in_cells, stored, blocks, number, len(times)))
        )
        for number, name in enumerate(_names(stored, "name_elem_var"), 1)
    ]
    return Contents(mesh=mesh, fields=nodal + cellular)


def _mesh(stored: _Variables, blocks: dict[int, Variable]) -> Mesh:
    axes = [stored[name].whole() for name in ("coordx", "coordy", "coordz") if name in stored]
    points = np.column_stack(axes) if axes else stored["coord"].whole().T
    parts, first, left_out = [], 0, Counter[str]()
    for variable in blocks.values():
        (cells, nodes), kind = variable.shape, text_of(variable.attributes["elem_type"]).upper()
        if layout := _LAYOUTS.get((kind[:3], nodes)):
            indices = as_integers(layout.ordered(variable.whole()), "nodes of the cells")
            indices -= 1
            parts.append(Block(layout.name, indices, first + np.arange(cells)))
        else:
            left_out[kind] += cells
        first += cells
    mesh = joined_blocks(parts)
    regions = np.repeat(np.array(list(blocks), np.int32), [each.shape[0] for each in blocks.values()])[
        mesh.cell_order
    ]
    block_names = dict(enumerate(_set_names(stored, "eb", "block"), 1))
    return replace(
        mesh,
        points=points,
        node_labels=stored["node_num_map"].whole() if "node_num_map" in stored else None,
        left_out=left_out,
        regions=regions,
        is_planar=points.shape[1] == 2,
        formulation=_formulation(stored) if points.shape[1] == 2 else None,
        element_sets={
            block_names[number]: rows_by_kind(mesh.cells, np.flatnonzero(regions == number))
            for number in np.unique(regions).tolist()
        },
        node_sets={
            name: as_integers(stored[f"node_ns{number}"].whole(), "nodes of a set") - 1
            for number, name in enumerate(_set_names(stored, "ns", "nodeset"), 1)
            if f"node_ns{number}" in stored
        },
    )


def _formulation(stored: _Variables) -> str | None:
    """Exodus has no place for it, but MOOSE copies its input into the file."""
    text = "\n".join(_names(stored, "info_records"))

    def settings(key: str) -> set[str]:
        return set(re.findall(rf"^{key} *= *'?(\w+)'?$", text, re.MULTILINE)) - {"NONE"}

    if "RZ" in settings("coord_type"):
        return "axisymmetric" if settings("rz_coord_axis") <= {"Y"} else None
    planar = {"_".join(name.lower().split("_")[-2:]) for name in settings("planar_formulation")}
    return planar.pop() if planar in ({"plane_stress"}, {"plane_strain"}) else None


def _names(stored: _Variables, name: str) -> list[str]:
    return [text_of(row.tobytes()) for row in stored[name].whole()] if name in stored else []


def _set_names(stored: _Variables, prefix: str, noun: str) -> list[str]:
    numbers = stored[f"{prefix}_prop1"].whole().tolist() if f"{prefix}_prop1" in stored else []
    names = _names(stored, f"{prefix}_names") or [""] * len(numbers)
    return [
        name if name and names.count(name) == 1 else f"{noun}.{number}"
        for name, number in zip(names, numbers, strict=True)
    ]


def _at_nodes(stored: _Variables, number: int, steps: int) -> Iterator[np.ndarray]:
    # Older files keep all nodal variables in one array.
    own = stored.get(f"vals_nod_var{number}")
    for step in range(steps):
        yield _written(own.at(step) if own else stored["vals_nod_var"].at(step, number - 1), step)[:, None]


def _in_cells(
    stored: _Variables, blocks: dict[int, Variable], number: int, steps: int
) -> Iterator[np.ndarray]:
    table = stored["elem_var_tab"].whole() if "elem_var_tab" in stored else None
    for step in range(steps):
        parts = []
        for block, cells in blocks.items():
            name = f"vals_elem_var{number}eb{block}"
            is_held = name in stored if table is None else table[block - 1, number - 1]
            parts.append(stored[name].at(step) if is_held else np.full(cells.shape[0], np.nan, np.float32))
            require_size(len(parts[-1]), cells.shape[0], f"values in {name}")
        yield _written(np.concatenate(parts), step)[:, None]


def _written(values: np.ndarray, step: int) -> np.ndarray:
    if ((values > _UNWRITTEN) & (values < 1.01 * _UNWRITTEN)).any():
        raise damaged(f"some values of step {step + 1} were never written")
    return values
