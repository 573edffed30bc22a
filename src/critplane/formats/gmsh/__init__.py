"""Gmsh (.msh) 2 and 4.1, as text or binary. meshio keeps only the last step, so this is our own."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...mesh.extrapolation import ELEMENTS
from ...mesh.samples import CellSamples, Samples, bearing_cells
from ..arrays import require_size
from ..byte_file import ByteFile
from ..components import BY_ROWS
from ..contents import CELLS, NODES, AnyField, Contents, Field, Mesh, Remarks, SampledField, time_name
from ..damage import damaged, inside
from ..history import Stepwise
from ..labels import Numbering
from ..registry import reads
from ..stress import Symmetry, as_tensors
from .mesh import LAYOUTS_BY_KIND, Numbered, read_mesh
from .sections import INT, REAL, Numbers, Section, sections

_ELEMENT_NODES = "element nodes"
_LOCATIONS = {"NodeData": NODES, "ElementData": CELLS, "ElementNodeData": _ELEMENT_NODES}


class _Data(NamedTuple):
    """One section of a view: a step, or one partition's share of it."""

    time: float
    rows: int
    values: Section
    is_binary: bool


_Steps = dict[int, list[_Data]]


@reads(".msh")
def read(path: Path) -> Contents:
    found = list(sections(ByteFile(path)))
    by_name = {section.name: section for section in found}
    version, is_binary = _format(by_name["MeshFormat"])
    # Gmsh may repeat the mesh before each step that it appends.
    for section in found:
        if section.name in ("Nodes", "Elements") and not section.equals(by_name[section.name]):
            raise InputError("the file holds more than one mesh. Save all steps on one.")
    numbered = read_mesh(by_name, version, is_binary)
    views: dict[tuple[str, str, int], _Steps] = {}
    for section in found:
        if section.name in _LOCATIONS:
            with inside(f"${section.name}"):
                names, rest = section.counted_lines()
                reals, rest = rest.counted_lines()
                integers, rest = rest.counted_lines()
                step, width, rows = map(int, integers[:3])
                if width not in range(1, 10):
                    raise damaged(f"it declares {width} components")
                steps = views.setdefault(
                    (names[0].strip('"') if names else "", _LOCATIONS[section.name], width), {}
                )
                steps.setdefault(step, []).append(
                    _Data(float(reals[0]) if reals else 0.0, rows, rest, is_binary)
                )
    return Contents(
        mesh=numbered.mesh, fields=[_field(*key, steps, numbered) for key, steps in views.items()]
    )


def _format(section: Section) -> tuple[int, bool]:
    (line,), rest = section.lines(1)
    version, encoding, size = line.split()
    if version != "4.1" and not version.startswith("2"):
        raise InputError(f"it is of version {version}, and only 2 and 4.1 are read. Save it again from Gmsh.")
    if encoding != "0" and (size != "8" or Numbers(rest, True).one(INT) != 1):
        raise InputError("it was written on a 32-bit or big-endian machine. Save it as text.")
    return int(version[0]), encoding != "0"


def _field(name: str, location: str, width: int, steps: _Steps, numbered: Numbered) -> AnyField:
    steps = dict(sorted(steps.items()))
    strides = {later - earlier for earlier, later in pairwise(steps)}
    heading: dict[str, Any] = {
        "name": name,
        "location": location,
        "width": width,
        "step_names": tuple(f"step {number}, {time_name(parts[0].time)}" for number, parts in steps.items()),
        "warnings": (f"the steps of {name!r} are unevenly numbered. Check that none is lost.",)
        * (len(strides) > 1),
    }
    if location == _ELEMENT_NODES and width == len(BY_ROWS):
        return SampledField(
            **heading, component_names=BY_ROWS, steps=partial(_sampled_steps, name, steps, numbered)
        )
    numbering, thing = (numbered.nodes, "node") if location == NODES else (numbered.elements, "element")
    tables = Stepwise(partial(_tables, name, steps, width, numbering, thing))
    return Field(**heading, load=tables, convention=None, is_sparse=True)


def _tables(name: str, steps: _Steps, width: int, numbering: Numbering, thing: str) -> Iterator[np.ndarray]:
    for number, parts in steps.items():
        table = np.full((len(numbering.labels), width), np.nan)
        with inside(f"{name!r} at step {number}"):
            for part in parts:
                numbers = Numbers(part.values, part.is_binary)
                tags, values = numbers.rows(part.rows, (INT, 1), (REAL, width))
                numbers.finish()
                rows = numbering.require(tags[:, 0], thing)
                # Partitions share their boundary nodes, and must agree there.
                if (np.abs(table[rows] - values) > 1e-6 * np.abs(values).max(initial=0)).any():
                    raise InputError("it is given twice, with other values. Give each step its own number.")
                table[rows] = values
        yield table


def _sampled_steps(
    name: str, steps: _Steps, numbered: Numbered, mesh: Mesh, _: Remarks
) -> Iterator[list[Samples]]:
    assert mesh.cell_order is not None
    symmetry, cell_of = Symmetry(name, BY_ROWS), np.full(mesh.stored_cells, -1)
    cell_of[mesh.cell_order] = np.arange(len(mesh.cell_order))
    for number, parts in steps.items():
        step: list[Samples] = []
        with inside(f"{name!r} at step {number}"):
            for tags, values in (run for part in parts for run in _runs(part)):
                symmetry.add(values)
                cells = cell_of[numbered.elements.require(tags, "element")]
                step += _samples(mesh, cells, as_tensors(values, BY_ROWS))
            listed = np.concatenate(
                [np.empty(0, int), *(each.cells for each in step if isinstance(each, CellSamples))]
            )
            if len(np.unique(listed)) < len(listed):
                raise InputError("an element is given twice. Give each step its own number.")
        yield step
    symmetry.require()


def _runs(part: _Data) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Elements with equally many nodes, and their values shaped (elements, nodes, 9)."""
    numbers, left = Numbers(part.values, part.is_binary), part.rows
    while left > 0:
        nodes = numbers.peek(INT, 2)[1]
        head, values = numbers.run(left, (INT, 2), (REAL, nodes * len(BY_ROWS)))
        left -= len(head)
        yield head[:, 0], values.reshape(len(head), nodes, len(BY_ROWS))
    numbers.finish()


def _samples(mesh: Mesh, cells: np.ndarray, values: np.ndarray) -> Iterator[Samples]:
    for kind, numbers in bearing_cells(mesh.cells).items():
        if len(numbers) and (chosen := (cells >= numbers[0]) & (cells <= numbers[-1])).any():
            element, own = ELEMENTS[kind], values[chosen]
            if own.shape[1] == len(element.corners):
                yield CellSamples(cells=cells[chosen], values=own, places=element.linear.nodes)
            else:
                require_size(own.shape[1], len(element.nodes), f"values in a {kind} cell")
                yield CellSamples(cells=cells[chosen], values=LAYOUTS_BY_KIND[kind].ordered(own))
