"""Abaqus's results file (.fil), binary or ASCII."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...mesh.axes import axes_from
from ...mesh.samples import Samples, cell_count
from ..analyses import Analysis, Origin
from ..contents import Contents, Mesh, Remarks
from ..damage import damaged
from ..labels import Numbering
from ..registry import reads
from .assembly import AbaqusMesh
from .element_types import element_type
from .fil_mesh import MESH_KEYS, fil_mesh
from .frames import stress_field
from .records import Records, as_text, read_records
from .tables import NAMES, Frame, Position, Table

_HEADER, _STRESS, _DIRECTIONS, _REQUEST, _MODE, _START, _END = 1, 11, 85, 1911, 1980, 2000, 2001
_DISPLACEMENT = 101
_KEYS = (_HEADER, _STRESS, _DISPLACEMENT, _DIRECTIONS, _REQUEST, _MODE, _START, _END, *MESH_KEYS)
_POSITIONS = {
    0: Position.INTEGRATION_POINTS,
    1: Position.CENTROIDS,
    2: Position.ELEMENT_NODES,
    4: Position.NODES,
}
_PROCEDURES = {
    41: Analysis.MODE,
    42: Analysis.BUCKLING,
    91: Analysis.SPECTRUM,
    92: Analysis.PERTURBATION,
    93: Analysis.HARMONIC,
    94: Analysis.SPECTRUM,
    95: Analysis.HARMONIC,
}
_STATIC = (1, 2)  # if they are linear, these procedures need only one increment
_DIRECT, _SHEAR = tuple(NAMES)[:3], tuple(NAMES)[3:]
_LOCATION, _DIRECT_COUNT, _SHEAR_COUNT = 3, 5, 6  # among the attributes of a header


@reads(".fil")
def read(path: Path) -> Contents:
    records = read_records(path.read_bytes(), _KEYS)
    output = _Output(records)
    mesh = fil_mesh(records)
    if not len(output.stresses):
        raise InputError("it has no stress. Ask for it with *EL FILE and S, or export it from the .odb file.")
    increments = list(_increments(records))
    frames = [frame for name, origin, span in increments for frame in output.frames(name, origin, span)]
    field = stress_field(
        frames,
        {_POSITIONS[code] for code in np.unique(output.locations)},
        _DIRECT[: output.counts[:, 0].max()] + _SHEAR[: output.counts[:, 1].max()],
        [origin for _, origin, span in increments if not output.within(span)],
        set(records.integers(records.with_key(_START), 5, 1).ravel().tolist()),
    )

    def steps(final: Mesh, remarks: Remarks) -> Iterator[list[Samples]]:
        if not final.knows_materials:
            _remark_on_materials(final, remarks)
        yield from map(list, field.steps(final, remarks))

    def displacements() -> Iterator[np.ndarray | None]:
        for name, origin, span in increments:
            yield from [_displacements(records, span, mesh)] * len(output.frames(name, origin, span))

    return Contents(mesh=mesh, fields=[replace(field, steps=steps, displacements=displacements)])


def _displacements(records: Records, span: tuple[int, int], mesh: AbaqusMesh) -> np.ndarray | None:
    """A record holds the node, its displacements along each axis of the model, and then any rotations."""
    chosen = span[0] + np.flatnonzero(records.keys[slice(*span)] == _DISPLACEMENT)
    axes = 2 if mesh.formulation else 3
    chosen = chosen[records.sizes[chosen] > axes]
    if not len(chosen):
        return None
    nodes = mesh.assembly.nodes.find("", records.integers(chosen, 0, 1)[:, 0])
    shifts = np.full((mesh.node_count, 3), np.nan)
    shifts[nodes[nodes >= 0]] = np.pad(records.reals(chosen[nodes >= 0], 1, axes), [(0, 0), (0, 3 - axes)])
    return shifts


class _Output:
    """The stress records, each with the header that says where it lies."""

    def __init__(self, records: Records) -> None:
        self.records = records
        self.requests = records.with_key(_REQUEST)
        stresses = records.with_key(_STRESS)
        headers = self._headers_of(stresses)
        locations = records.integers(headers, _LOCATION, 1)[:, 0]
        is_wanted = np.isin(locations, list(_POSITIONS))  # and not in a rebar
        self.stresses, self.headers, self.locations = (
            each[is_wanted] for each in (stresses, headers, locations)
        )
        self.counts = records.integers(self.headers, _DIRECT_COUNT, 2)
        widths, sizes = self.counts.sum(axis=1), records.sizes[self.stresses]
        self.is_complex = sizes == 2 * widths
        if ((self.counts < 0) | (self.counts > 3)).any() or ((sizes != widths) & ~self.is_complex).any():
            raise damaged("a stress record does not have the components that its header states")
        self.directions = records.with_key(_DIRECTIONS)
        self.direction_headers = self._headers_of(self.directions)

    def within(self, span: tuple[int, int]) -> range:
        return range(*np.searchsorted(self.stresses, span))

    def frames(self, name: str, origin: Origin, span: tuple[int, int]) -> list[Frame]:
        if not (rows := self.within(span)):
            return []
        if not self.is_complex[rows.start : rows.stop].all():
            return [Frame(name, origin, partial(self._tables, span, 0))]
        return [
            Frame(
                f"{name}, {part} part",
                origin._replace(analysis=Analysis.HARMONIC),
                partial(self._tables, span, half),
            )
            for half, part in enumerate(("real", "imaginary"))
        ]

    def _tables(self, span: tuple[int, int], half: int) -> Iterator[Table]:
        records, rows = self.records, np.arange(*np.searchsorted(self.stresses, span))
        labels = records.integers(self.headers[rows], 0, 3)  # element or node, point or node, section point
        directions = self._directions_for(labels, self.locations[rows], span)
        requests = np.searchsorted(self.requests, self.stresses[rows])
        traits = [requests, labels[:, 2], self.locations[rows], *self.counts[rows].T, directions >= 0]
        order = np.lexsort(traits)
        changes = np.flatnonzero(np.any([np.diff(trait[order]) != 0 for trait in traits], axis=0)) + 1
        for chosen in np.split(order, changes):
            request, section_point, location, direct, shear, has_axes = (
                int(each[chosen[0]]) for each in traits
            )
            position, width, (first, second, _) = _POSITIONS[location], direct + shear, labels[chosen].T
            type_name = self._type_name(request)
            found = element_type(type_name)
            axes = (
                records.reals(directions[chosen], 0, 6)
                if has_axes and position is not Position.NODES
                else None
            )
            yield Table(
                position=position,
                components=_DIRECT[:direct] + _SHEAR[:shear],
                values=records.reals(self.stresses[rows[chosen]], half * width, width),
                elements=None if position is Position.NODES else first,
                nodes={Position.NODES: first, Position.ELEMENT_NODES: second}.get(position),
                points=second,
                directions=None if axes is None else axes_from(axes[:, :3], axes[:, 3:]),
                region=f"request {request - np.searchsorted(self.requests, span[0])}",
                section_point=section_point,
                type_name=type_name if position is Position.NODES else "",
                is_shell=found is not None and found.theory == "shell",
            )

    def _directions_for(self, labels: np.ndarray, locations: np.ndarray, span: tuple[int, int]) -> np.ndarray:
        """The record that holds the axes of each row, or -1. A shell's section points may share one."""
        near = slice(*np.searchsorted(self.directions, span))
        own = self.records.integers(self.direction_headers[near], 0, 4)
        found = np.full(len(labels), -1)
        for location in np.unique(own[:, _LOCATION]):
            offered, rows = own[:, _LOCATION] == location, locations == location
            candidates = np.append(self.directions[near][offered], -1)
            keys = [each[:, 0] << 32 | each[:, 1] for each in (own[offered], labels[rows])]
            found[rows] = candidates[Numbering(keys[0]).find(keys[1])]
        # The layers of a composite have axes of their own, so an exact match comes first.
        exact = Numbering(self.direction_headers[near]).find(
            self.headers[slice(*np.searchsorted(self.stresses, span))]
        )
        return np.where(exact >= 0, np.append(self.directions[near], -1)[exact], found)

    def _type_name(self, requests_before: int) -> str:
        if not requests_before or self.records.sizes[request := self.requests[requests_before - 1]] < 3:
            return ""
        return as_text(self.records.raw(np.array([request]), 2, 1))

    def _headers_of(self, values: np.ndarray) -> np.ndarray:
        headers = self.records.with_key(_HEADER)
        latest = np.searchsorted(headers, values) - 1
        if (latest < 0).any() or (np.diff(latest) == 0).any():
            raise damaged("element output lacks its header record")
        return headers[latest]


def _increments(records: Records) -> Iterator[tuple[str, Origin, tuple[int, int]]]:
    """The name, the origin and the span of records of each increment, or of each mode within one."""
    marks = records.with_key(_START, _MODE, _END)
    name, origin, is_open = "", Origin(), False
    for mark, following in pairwise(marks):
        key, record = records.keys[mark], np.array([mark])
        if key == _END:
            is_open = False
            if (records.keys[mark:following] == _STRESS).any():
                raise damaged("there is stress outside any increment")
        elif key == _MODE:
            mode = records.integers(record, 0, 1).item()
            yield f"{name.partition(',')[0]}, mode {mode}", _modal(origin), (mark, following)
        elif is_open:
            raise damaged(f"{name} has no end")
        else:
            name, origin = _increment(records, record)
            is_open = True
            if records.keys[following] != _MODE or (records.keys[mark:following] == _STRESS).any():
                yield name, origin, (mark, following)


def _increment(records: Records, record: np.ndarray) -> tuple[str, Origin]:
    procedure, step, increment, is_perturbation = records.integers(record, 4, 4)[0]
    analysis = _PROCEDURES.get(procedure, Analysis.PERTURBATION if is_perturbation == 1 else Analysis.INSTANT)
    quantity, attribute = ("frequency", 9) if analysis is Analysis.HARMONIC else ("time", 0)
    return (
        f"step {step}, increment {increment}, {quantity} {records.reals(record, attribute, 1).item():.9g}",
        Origin(analysis, int(step), is_nonlinear=bool(procedure in _STATIC and increment > 1)),
    )


def _modal(origin: Origin) -> Origin:
    return origin if origin.analysis is Analysis.BUCKLING else origin._replace(analysis=Analysis.MODE)


def _remark_on_materials(mesh: Mesh, remarks: Remarks) -> None:
    """Sections are given to element sets, so there is one material if every set holds every element."""
    message = "does not say which material or orientation an element has"
    if any(cell_count(blocks) < cell_count(mesh.cells) for blocks in mesh.element_sets.values()):
        remarks.warnings.append(
            f"a .fil file {message}, so stress is averaged across any boundary between them. "
            "Give the input deck with --mesh."
        )
    else:
        remarks.notes.append(f"A .fil file {message}. --mesh adds that, and the labels of an assembly.")
