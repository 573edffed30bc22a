"""Legacy VTK unstructured grids (.vtk). meshio refuses six-component tensors, so this is our own."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ...errors import InputError
from ..arrays import require_size
from ..cells import vtk_mesh
from ..components import vtk_convention
from ..contents import CELLS, NODES, Contents, Field
from ..damage import damaged, inside
from ..dialects import with_freecad_units
from ..registry import reads
from .stream import Stream

_WHOLE_MODEL = "model"
_LOCATIONS = {"POINT_DATA": NODES, "CELL_DATA": CELLS}
_WIDTHS = {
    "VECTORS": 3,
    "NORMALS": 3,
    "TENSORS": 9,
    "TENSORS6": 6,
    "GLOBAL_IDS": 1,
    "PEDIGREE_IDS": 1,
    "EDGE_FLAGS": 1,
}


@reads(".vtk")
def read(path: Path) -> Contents:
    return with_freecad_units(_Reader(Stream(path.read_bytes())).contents())


class _Reader:
    def __init__(self, stream: Stream) -> None:
        self.stream = stream
        self.points = np.empty((0, 3))
        self.connectivity = self.starts = self.ends = self.codes = np.empty(0, np.int64)
        self.fields: list[Field] = []
        self.location, self.rows = _WHOLE_MODEL, 0

    def contents(self) -> Contents:
        while words := self.stream.words():
            with inside(repr(" ".join(words)[:60])):
                self._section(words[0].upper(), words[1:])
        times = [field for field in self.fields if field.name in ("TimeValue", "TIME")]
        names = [f"time {time.load()[0, 0, 0]:.9g}" for time in times if time.location == _WHOLE_MODEL]
        return Contents(
            mesh=vtk_mesh(self.points, self.connectivity, self.starts, self.ends, self.codes),
            fields=[
                replace(field, step_names=(names[0] if names else "",))
                for field in self.fields
                if field.location != _WHOLE_MODEL
            ],
        )

    def _section(self, keyword: str, arguments: list[str]) -> None:
        match keyword, arguments:
            case "DATASET", [kind]:
                if kind.upper() != "UNSTRUCTURED_GRID":
                    raise InputError(
                        "only an UNSTRUCTURED_GRID can be read. ParaView's Append Datasets makes one."
                    )
            case "POINTS", [count, type_name]:
                self.points = self._numbers(type_name, int(count), 3).reshape(-1, 3)
            case "CELLS", [count, size]:
                self._cells(int(count), int(size))
            case "CELL_TYPES", [count]:
                self.codes = self._numbers("int", int(count))
            case (("POINT_DATA" | "CELL_DATA"), [count]):
                self.location, self.rows = _LOCATIONS[keyword], int(count)
            case "FIELD", [_, count]:
                for _ in range(int(count)):
                    self._field_array(self.stream.words())
            case "SCALARS", [name, type_name, *width]:
                if self.stream.comes("LOOKUP_TABLE"):
                    self.stream.words()
                self._add(name, type_name, self.rows, int(width[0]) if width else 1)
            case "TEXTURE_COORDINATES", [name, width, type_name]:
                self._add(name, type_name, self.rows, int(width))
            case "COLOR_SCALARS", [name, width]:
                self._add(name, self._colour_type, self.rows, int(width))
            case "LOOKUP_TABLE", [_, count]:
                self._numbers(self._colour_type, int(count), 4)
            case _, [name, type_name] if keyword in _WIDTHS:
                self._add(name, type_name, self.rows, _WIDTHS[keyword], is_tensor=keyword == "TENSORS6")
            case _:
                raise damaged("this line begins no section")

    @property
    def _colour_type(self) -> str:
        return "unsigned_char" if self.stream.is_binary else "float"

    def _numbers(self, type_name: str, rows: int, width: int = 1) -> np.ndarray:
        values = self.stream.array("data", type_name, rows * width)()
        self.stream.component_names(width)
        return values

    def _cells(self, count: int, size: int) -> None:
        if self.stream.comes("OFFSETS"):  # since version 5
            bounds = self._numbers(self.stream.words()[-1], count)
            if not self.stream.comes("CONNECTIVITY"):
                raise damaged("CONNECTIVITY does not follow OFFSETS")
            self.connectivity = self._numbers(self.stream.words()[-1], size)
            self.starts, self.ends = bounds[:-1], bounds[1:]
            return
        self.connectivity = self._numbers("int", size)
        headers = [0]  # each cell's nodes follow their number
        while headers[-1] < size:
            headers.append(headers[-1] + 1 + max(self.connectivity.item(headers[-1]), 0))
        require_size(len(headers) - 1, count, "cells")
        self.starts, self.ends = np.array(headers)[:-1] + 1, np.array(headers)[1:]

    def _field_array(self, words: list[str]) -> None:
        match words:
            case ["NULL_ARRAY"]:
                pass
            case [name, width, rows, type_name]:
                with inside(name):
                    self._add(name, type_name, int(rows), int(width))
            case _:
                raise damaged("it has fewer arrays than that")

    def _add(self, name: str, type_name: str, rows: int, width: int, *, is_tensor: bool = False) -> None:
        if type_name.lower() in ("string", "utf8_string", "bit"):
            skip = self.stream.skip_bits if type_name.lower() == "bit" else self.stream.skip_strings
            skip(rows * width)
            self.stream.component_names(width)
            return
        load = self.stream.array(f"array {name!r}", type_name, rows * width)
        self.fields.append(
            Field(
                name=name,
                location=self.location,
                width=width,
                load=lambda: load().reshape(rows, 1, width),
                convention=vtk_convention(is_tensor=is_tensor),
                component_names=self.stream.component_names(width),
                is_integer=type_name.lower() not in ("float", "double"),
            )
        )
