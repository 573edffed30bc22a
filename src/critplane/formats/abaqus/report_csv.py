"""Field output reports as comma-separated values, from Abaqus/CAE or from a script that names its columns."""

import csv
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError
from ..analyses import Origin
from .assembly import AbaqusMesh
from .frames import PrintedFrame
from .printed import analysis_of, is_shell, section_point, whole_numbers
from .tables import NAMES, Table, component_of, position_of, unit_in

HEADING = re.compile(r"^.*(?<![a-z])S(?:11|22|33|12|13|23)\b.*$", re.IGNORECASE | re.MULTILINE)
_MEANINGS = {
    "elements": r"elem(ent)?(label|id|number|no)?",
    "nodes": r"node(label|id|number|no)?",
    "points": r"intpt|ip|i(nt|ntegration)?point(id|number)?",
    "odb": r"odb(name)?",
    "step": r"step(name)?",
    "frame": r"frame(id|number)?",
    "increment": r"increment",
    "time": r"(step|total)?time",
    "case": r"loadcase",
    "mode": r"mode",
    "instance": r"(part|node)?instance(name)?|part",
    "section": r"section(name)?",
    "material": r"material(name)?",
    "surface": r"sectionpoint",
    "x": "x",
    "y": "y",
    "z": "z",
}
_LABELS, _COORDINATES = ("elements", "nodes", "points"), ("x", "y", "z")
_OF_FRAME = ("odb", "step", "frame", "increment", "time", "case", "mode")
_OF_TABLE = (*_OF_FRAME, "instance", "section", "material", "surface")
_GROUPED_DIGITS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass
class _Block:
    """The rows under one heading, by the text that they share."""

    numeric: dict[str, int]
    textual: dict[str, int]
    width: int
    unit: str | None = None
    rows: dict[tuple[str, ...], "array[float]"] = field(default_factory=dict)


class Delimited:
    def __init__(self, text: str, heading: re.Match[str]) -> None:
        self._frames: dict[tuple[str, ...], PrintedFrame] = {}
        self._places: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}
        self._decimal_marks: set[str] = set()
        self._doubtful_marks: set[str] = set()
        self._separator = max(",;\t|", key=heading[0].count)
        if self._separator not in heading[0]:
            self._separator = " "
        self._first_line = text.count("\n", 0, heading.start())
        for block in self._blocks(text, heading.start()):
            for shared, numbers in block.rows.items():
                rows = np.frombuffer(numbers).reshape(-1, len(block.numeric))
                self._add(
                    dict(zip(block.textual, shared, strict=False)),
                    dict(zip(block.numeric, rows.T, strict=True)),
                    block.unit,
                )
        self.frames = list(self._frames.values())
        _require_equal_frames(self.frames)
        doubt = "its last line has no line end. Check that the file is not cut short."
        self.warnings = [] if text.rstrip(" \t").endswith("\n") else [doubt]

    def with_points(self, mesh: AbaqusMesh) -> AbaqusMesh:
        """The mesh with the coordinates in the rows, if every node has them."""
        points = np.full((mesh.node_count, 3), np.nan)
        for instance, parts in self._places.items():
            for labels, coordinates in reversed(parts):
                points[mesh.assembly.nodes.find(instance, labels)] = coordinates
        return replace(mesh, points=points) if len(points) and np.isfinite(points).all() else mesh

    def _blocks(self, text: str, start: int) -> Iterator[_Block]:
        lines = (line[0].strip(" ") for line in re.compile(r".*\n|.+").finditer(text, start))
        reader = csv.reader(lines, delimiter=self._separator, skipinitialspace=True)
        block = _Block({}, {}, 0)
        for cells in reader:
            try:
                if len(cells) < block.width or not block.width or "".join(cells[block.width :]).strip():
                    raise ValueError
                numbers = self._numbers([cells[index] for index in block.numeric.values()])
                shared = tuple([cells[index] for index in block.textual.values()])
                block.rows.setdefault(shared, array("d")).extend(numbers)
            except ValueError:
                place = f"line {self._first_line + reader.line_num}"
                if any(map(component_of, cells)):
                    yield block
                    block = _block(cells, place)
                elif "".join(cells).strip():
                    raise InputError(
                        f"{place} does not have a number in every label and stress column of its heading: "
                        f"{self._separator.join(cells)[-120:]!r}. Remove the line, or write the file again."
                    ) from None
        if len(self._decimal_marks) > 1 or self._doubtful_marks - (self._decimal_marks or {"."}):
            raise InputError(
                "it is not clear whether its commas and points mark decimals or thousands. "
                "Save every number with a decimal point, and without grouping."
            )
        yield block

    def _numbers(self, cells: list[str]) -> list[float]:
        if self._separator == ",":
            return list(map(float, cells))
        numbers = [float(cell.replace(",", ".")) for cell in cells]
        for cell in cells:
            if mark := "," if "," in cell else "." if "." in cell else "":
                is_doubtful = _GROUPED_DIGITS.fullmatch(cell.strip())
                (self._doubtful_marks if is_doubtful else self._decimal_marks).add(mark)
        return numbers

    def _add(self, shared: dict[str, str], columns: dict[str, np.ndarray], unit: str | None) -> None:
        said = {key: " ".join(shared.get(key, "").split()) for key in _OF_TABLE}
        names = [
            said[key] if said[key][:1].isalpha() else f"{key} {said[key]}"
            for key in _OF_FRAME[1:]
            if said[key]
        ]
        analysis = analysis_of(", ".join(names))
        frame = PrintedFrame(", ".join(names), Origin(analysis, step_name=said["step"], job=said["odb"]))
        labels = {name: whole_numbers(columns[name]) for name in _LABELS if name in columns}
        components = tuple(name for name in NAMES if name in columns)
        instance = said["instance"].upper()
        self._frames.setdefault(tuple(said[key] for key in _OF_FRAME), frame).tables.append(
            Table(
                position=position_of(list(labels)),
                components=components,
                values=np.column_stack([columns[name] for name in components]),
                elements=labels.get("elements"),
                nodes=labels.get("nodes"),
                points=labels.get("points"),
                instance=instance or None,
                region=f"{said['section']}, {said['material']}",
                section_point=section_point(said["surface"].rpartition(":")[2]),
                is_shell=is_shell(said["surface"]),
                unit=unit,
            )
        )
        if "nodes" in labels and all(axis in columns for axis in _COORDINATES):
            coordinates = np.column_stack([columns[axis] for axis in _COORDINATES])
            self._places.setdefault(instance, []).append((labels["nodes"], coordinates))


def _require_equal_frames(frames: list[PrintedFrame]) -> None:
    """Each row names its frame, so one altered row would make a step of its own."""
    sizes = [sum(len(table.values) for table in frame.tables) for frame in frames]
    if len(set(sizes)) > 1:
        raise InputError(
            f"the frame {frames[sizes.index(min(sizes))].name!r} has {min(sizes)} rows, and another has "
            f"{max(sizes)}. Check that the file is whole, and that the rows of a frame name it alike."
        )


def _block(headings: list[str], place: str) -> _Block:
    while not headings[-1].strip():
        headings = headings[:-1]
    found: dict[str, int] = {}
    for index, heading in enumerate(headings):
        plain = re.sub(r"[\W_]", "", heading.lower())
        meanings = (name for name, pattern in _MEANINGS.items() if re.fullmatch(pattern, plain))
        if (meaning := component_of(heading) or next(meanings, None)) and found.setdefault(
            meaning, index
        ) != index:
            raise InputError(
                f"{place}: {headings[found[meaning]]!r} and {heading!r} mean the same. Remove one."
            )
    if "nodes" not in found and "elements" not in found:
        raise InputError(f'{place}: no column is called "Node Label" or "Element Label". Give one that name.')
    textual = {name: index for name, index in found.items() if name in _OF_TABLE}
    return _Block(
        {name: index for name, index in found.items() if name not in textual},
        textual,
        len(headings),
        unit_in(headings),
    )
