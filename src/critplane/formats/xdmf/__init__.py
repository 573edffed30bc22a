"""XDMF (.xdmf, .xmf): one grid, or a time series on one mesh.

meshio sees only the last of DOLFINx's collections, and no quadratic cells in a mixed mesh,
so this is our own.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ...errors import InputError
from ..arrays import require_size
from ..components import ORDERS, Convention
from ..contents import CELLS, NODES, Contents, Field, missing_steps, time_name
from ..damage import inside
from ..history import Stepwise
from ..meshes import require_same_mesh
from ..registry import reads
from . import writer  # noqa: F401
from .checkpoints import function_location, function_values, function_width, is_function
from .document import Document, dimensions
from .grids import mesh_elements, read_mesh

_LOCATIONS = {"node": NODES, "cell": CELLS}


class _Entry(NamedTuple):
    """One attribute at one step."""

    attribute: Element
    grid: Element
    step: Element
    """The member of the series: the grid itself, or a collection that holds it."""
    series: list[Element]

    @property
    def step_name(self) -> str:
        return _step_name(self.step) or _step_name(self.grid)


@reads(".xdmf", ".xmf")
def read(path: Path) -> Contents:
    return _Reader(Document(path)).contents()


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.entries: dict[tuple[str, str], list[_Entry]] = {}
        grids = []
        for domain in document.children(document.root, "Domain"):
            for series in self._series(domain):
                grids += series
                self._collect(series)
        if not grids:
            raise InputError("there is no <Grid> in it. Export the result again.")
        # Other grids may hold only tags for some facets.
        nodal = [entries[0].grid for (_, location), entries in self.entries.items() if location == NODES]
        self.mesh_elements = mesh_elements(document, (nodal or grids)[0])
        with inside("mesh"):
            self.mesh = read_mesh(document, *self.mesh_elements)

    def contents(self) -> Contents:
        fields = [self._field(name, location, entries) for (name, location), entries in self.entries.items()]
        return Contents(mesh=self.mesh, fields=fields, other_files=self.document.heavy_files())

    def _series(self, parent: Element) -> Iterator[list[Element]]:
        """The steps of each temporal collection, and each grid outside one as a series of one step."""
        for grid in self.document.children(parent, "Grid"):
            if grid.get("CollectionType", "").lower() == "temporal" and _is_collection(grid):
                yield self.document.children(grid, "Grid")
            elif _is_collection(grid):
                yield from self._series(grid)
            else:
                yield [grid]

    def _collect(self, series: list[Element]) -> None:
        for step in series:
            for grid in chain.from_iterable(self._series(step)) if _is_collection(step) else [step]:
                for attribute in self.document.children(grid, "Attribute"):
                    center = attribute.get("Center", "Node").lower()
                    location = _LOCATIONS.get(center, f"{center}s")
                    if is_function(attribute):
                        location = function_location(attribute)
                    key = attribute.get("Name", ""), location
                    self.entries.setdefault(key, []).append(_Entry(attribute, grid, step, series))

    def _field(self, name: str, location: str, entries: list[_Entry]) -> Field:
        first = entries[0]
        shape = dimensions(self.document.item(first.attribute))
        width = math.prod(shape[1:])
        points = self.mesh.points
        assert points is not None
        rows = self.mesh.stored_cells if location == CELLS else len(points)
        if is_function(first.attribute):
            width = function_width(self.document, first.attribute, self.mesh)
        elif location in (NODES, CELLS) and len(shape) == 1 and rows:
            width = shape[0] // rows
        steps = len({_step_name(step) or step for step in first.series})
        warnings: tuple[str, ...] = ()
        if points.shape[1] == 2 and width == 9:
            warnings += (
                f"the mesh is two-dimensional. FEniCS pads a 2 x 2 tensor with zeros, so unless {name!r} was "
                "computed as 3 x 3, it is right only for plane stress.",
            )
        return Field(
            name=name,
            location=location,
            width=width,
            load=Stepwise(partial(self._steps, name, entries, (rows, width))),
            convention=self._convention(first.attribute),
            step_names=tuple(entry.step_name for entry in entries),
            warnings=warnings,
            caveats=missing_steps(name, len(entries), steps),
            is_integer=not is_function(first.attribute) and _is_integer(self.document.item(first.attribute)),
        )

    def _convention(self, attribute: Element) -> Convention:
        if is_function(attribute) and attribute.get("AttributeType") == "Tensor":
            return Convention(ORDERS["xdmf"], "FEniCS's convention for a symmetric tensor")
        if not _is_tensor6(attribute):
            # ParaView writes six columns as they are in VTK, and never calls them a Tensor6.
            doubt = "it is not marked as a Tensor6, so that order is sure only if ParaView wrote it"
            return Convention(ORDERS["vtk"], "assumed to be VTK's", doubt)
        if any(map(_is_from_meshio, self.document.root.iterfind("Domain/Grid"))):
            doubt = "meshio wrote this file, and marks any six columns as a Tensor6 without reordering them"
            return Convention(ORDERS["xdmf"], "assumed to be XDMF's convention for a Tensor6", doubt)
        return Convention(ORDERS["xdmf"], "XDMF's convention for a Tensor6")

    def _steps(self, name: str, entries: list[_Entry], shape: tuple[int, int]) -> Iterator[np.ndarray]:
        is_one_series = all(entry.series is entries[0].series for entry in entries)
        if not is_one_series or len({entry.step for entry in entries}) < len(entries):
            raise InputError(
                f"{name!r} is spread over several grids that are not the steps of one time series. "
                "Merge the blocks in ParaView, and save them as .vtu."
            )
        for number, entry in enumerate(entries, 1):
            with inside(f"{name!r} at {entry.step_name or f'step {number}'}"):
                self._require_same_mesh(entry.grid)
                if _is_tensor6(entry.attribute) != _is_tensor6(entries[0].attribute):
                    raise InputError("it is not stored as in the first step. Give all one AttributeType.")
                if is_function(entry.attribute):
                    values = function_values(self.document, entry.attribute, self.mesh)
                else:
                    values = self.document.values(self.document.item(entry.attribute))
                require_size(values.size, math.prod(shape), "values")
                if values.ndim > 1:
                    require_size(len(values), shape[0], "rows")
            yield values.reshape(shape)
            del values  # before the next is read

    def _require_same_mesh(self, grid: Element) -> None:
        elements = mesh_elements(self.document, grid)
        if elements != self.mesh_elements:
            require_same_mesh(read_mesh(self.document, *elements), self.mesh)


def _is_collection(grid: Element) -> bool:
    return grid.get("GridType", "").lower() in ("collection", "tree")


def _is_integer(item: Element) -> bool:
    return item.get("NumberType", item.get("DataType", "")).lower() in ("int", "uint", "char", "uchar")


def _is_tensor6(attribute: Element) -> bool:
    return attribute.get("AttributeType", attribute.get("Type", "")).lower() == "tensor6"


def _is_from_meshio(grid: Element) -> bool:
    return grid.get("Name") == "TimeSeries_meshio" or grid.attrib == {"Name": "Grid"}


def _step_name(grid: Element) -> str:
    time = grid.find("Time[@Value]")
    return "" if time is None else time_name(float(time.attrib["Value"]))
