"""The nodes and elements that the keywords of one part, or one instance, define."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...mesh.axes import axes_from, turn
from ..arrays import as_integers
from ..labels import occurrences
from .assembly import ElementBlock
from .element_types import element_type
from .keywords import Keyword

_GENERATING = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT")
_BEAM = re.compile(r"(B[23]1|T[23]D2|(?P<quadratic>B[23]2|T[23]D3))R?$")
_WRITE_OUT = "Import the deck into Abaqus/CAE and write it again, which lists every node and element."


class Placement(NamedTuple):
    rotation: np.ndarray = np.eye(3)
    shift: np.ndarray = np.zeros(3)

    def of(self, points: np.ndarray) -> np.ndarray:
        return points @ self.rotation.T + self.shift


class PartMesh(NamedTuple):
    node_labels: np.ndarray
    points: np.ndarray
    blocks: list[ElementBlock]
    listed: dict[int, np.ndarray]
    """The labels that each *NODE and *ELEMENT defines, by its place among the keywords."""


def part_mesh(keywords: list[Keyword]) -> PartMesh:
    labels, points, blocks, listed = [np.empty(0, np.int64)], [np.empty((0, 3))], [], {}
    system = Placement()
    for index, keyword in enumerate(keywords):
        with keyword.blamed():
            if keyword.name in _GENERATING:
                raise InputError(f"a mesh that Abaqus has yet to compute cannot be read. {_WRITE_OUT}")
            if keyword.name == "SYSTEM":
                system = _system(keyword)
            elif keyword.name == "NODE":
                rows = keyword.numbers(4)
                listed[index] = as_integers(rows[:, 0], "node labels")
                labels.append(listed[index])
                points.append(system.of(_rectangular(rows[:, 1:], keyword.name_in("SYSTEM", "R"))))
            elif keyword.name == "ELEMENT":
                blocks.append(_elements(keyword))
                listed[index] = blocks[-1].labels
    # A node that is defined again takes the later position.
    all_labels = np.concatenate(labels)
    is_last = occurrences(all_labels[::-1])[::-1] == 0
    return PartMesh(all_labels[is_last], np.concatenate(points)[is_last], blocks, listed)


def instance_placement(keyword: Keyword) -> Placement:
    """A shift, and then a turn about the line from one point to another."""
    if "PART" not in keyword.parameters:
        raise InputError(f"an instance from another analysis cannot be read. {_WRITE_OUT}")
    rows = keyword.numbers(7)
    if len(rows) > 2 or rows[:1, 3:].any():
        raise InputError(
            "cannot read its position. Give a line of three shifts, and then one for the rotation."
        )
    shift = rows[0, :3] if len(rows) else np.zeros(3)
    if len(rows) < 2 or not rows[1, 6]:
        return Placement(shift=shift)
    start, end = rows[1, :3], rows[1, 3:6]
    if np.array_equal(start, end):
        raise InputError("its axis of rotation has no length. Give two different points.")
    rotation = turn(end - start, rows[1, 6])
    return Placement(rotation, rotation @ (shift - start) + start)


def _rectangular(coordinates: np.ndarray, system: str) -> np.ndarray:
    """From a radius, an angle about z, and then z (system C) or the angle above the plane of x and y (S)."""
    if system == "R":
        return coordinates
    if system not in ("C", "S"):
        raise InputError(f"SYSTEM={system} is not known. Write R, C or S.")
    radius, angle, height = coordinates.T
    if system == "S":
        radius, height = radius * np.cos(np.radians(height)), radius * np.sin(np.radians(height))
    return np.column_stack([radius * np.cos(np.radians(angle)), radius * np.sin(np.radians(angle)), height])


def _system(keyword: Keyword) -> Placement:
    rows = keyword.numbers(6)
    if not len(rows):
        return Placement()
    origin, along = rows[0, :3], rows[0, 3:] - rows[0, :3]
    if len(keyword.entries) <= 3:
        return Placement(shift=origin)
    if len(rows) == 1:  # z stays as it is
        return Placement(axes_from(np.eye(3)[2], along)[[1, 2, 0]].T, origin)
    return Placement(axes_from(along, rows[1, :3] - origin).T, origin)


def _elements(keyword: Keyword) -> ElementBlock:
    name, lines = keyword.name_in("TYPE"), keyword.lines
    if beam := _BEAM.match(name):  # CalculiX expands these, and their nodes show where
        with suppress(InputError):
            rows = as_integers(keyword.numbers(4 if beam["quadratic"] else 3), "labels")
            return ElementBlock(name, rows[:, 0], rows[:, 1:])
    if not (found := element_type(name)):
        # Only the labels matter. The nodes may be named with their instance, or be left blank.
        firsts = [line for line, before in zip(lines, ["", *lines], strict=False) if not before.endswith(",")]
        return ElementBlock(
            name, _integers([line.partition(",")[0] for line in firsts]), np.empty((0, 0), int)
        )
    lines = [line.rstrip(", \t") for line in lines]
    width = found.nodes + 1
    if all(
        line.count(",") >= width for line in lines
    ):  # CalculiX passes over nodes that a type does not need
        lines = [",".join(line.split(",")[:width]) for line in lines]
    numbers = _integers(lines)
    ends = np.cumsum([line.count(",") + 1 for line in lines], dtype=int)
    whole = np.arange(width, len(numbers) + width, width)
    if not (fits := np.isin(whole, ends)).all():
        label = numbers[whole[fits.argmin()] - width]
        raise InputError(
            f"element {label} does not have the {found.nodes} nodes of a {name}. Correct its line."
        )
    rows = numbers.reshape(-1, width)
    return ElementBlock(name, rows[:, 0], rows[:, 1:])


def _integers(lines: list[str]) -> np.ndarray:
    try:
        numbers = np.fromstring(",".join(lines), np.int64, sep=",") if lines else np.empty(0, np.int64)
        if len(numbers) == sum(line.count(",") + 1 for line in lines):
            return numbers
    except ValueError:
        pass
    bad = next((line for line in lines if not all(map(str.isdigit, map(str.strip, line.split(","))))), "")
    raise InputError(f"cannot read the line {bad[:80]!r}. Write whole numbers with commas between them.")
