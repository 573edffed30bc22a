"""ParaView's series of files (.pvd). Only one step's files are open at a time."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, TypeVar
from xml.etree.ElementTree import fromstring

import numpy as np

from ...errors import InputError
from ...files import require_file
from ...mesh.samples import Samples
from ..contents import AnyField, Contents, Field, Mesh, Remarks, SampledField, time_name
from ..damage import damaged, inside
from ..history import Stepwise
from ..meshes import difference, require_same_mesh
from ..registry import reads
from .reader import named_file, read_parts

_Kind = TypeVar("_Kind", Field, SampledField)


class _Entry(NamedTuple):
    time: float | None
    part: tuple[str, str]
    path: Path


class _Step(NamedTuple):
    name: str
    paths: list[Path]


@reads(".pvd")
def read(path: Path) -> Contents:
    listed = _entries(path)
    entries = sorted(listed, key=lambda entry: entry.time or 0)
    steps = _steps(entries)
    first = read_parts(steps[0].paths)
    series = _Series(steps, first.mesh)
    is_resorted = [entry.time for entry in listed] != [entry.time for entry in entries]
    warning = "its files are not listed in the order of their times. They were sorted by time."
    return Contents(
        mesh=first.mesh,
        fields=[series.field(field) for field in first.fields],
        other_files=(*first.other_files, *(entry.path for entry in entries)),
        units=first.units,
        warnings=first.warnings + ((warning,) if is_resorted and len(steps) == len(entries) else ()),
    )


def _entries(path: Path) -> list[_Entry]:
    entries = []
    for dataset in fromstring(path.read_bytes()).iterfind("Collection/*"):
        if dataset.tag != "DataSet":
            raise damaged(f"<{dataset.tag}> stands among its <DataSet> entries")
        file = named_file(path, dataset.attrib["file"])
        if file.suffix.lower() not in (".vtu", ".pvtu"):
            raise InputError(f"it lists {file.name}, but only .vtu and .pvtu can be in a series. Save it so.")
        require_file(file)
        time = float(dataset.attrib["timestep"].replace(",", ".")) if dataset.get("timestep") else None
        if not math.isfinite(time or 0):
            raise damaged(f"{file.name} has the time {time}")
        entries.append(_Entry(time, (dataset.get("group", ""), dataset.get("part", "0")), file))
    if not entries:
        raise InputError("it lists no files. Export the result again.")
    if len({entry.time is None for entry in entries}) > 1:
        raise damaged("only some of its files have a timestep")
    return entries


def _steps(entries: list[_Entry]) -> list[_Step]:
    """Files of one time are parts of the model, unless they are the same mesh again.

    The numbers of the parts do not tell: ODB2VTK gives each frame another, and two frames one time.
    """
    groups = [list(group) for _, group in groupby(entries, lambda entry: entry.time)]
    shared = next((group for group in groups if len(group) > 1), [])
    is_parted = len({entry.part for entry in shared}) > 1 and difference(
        read_parts([shared[0].path]).mesh, read_parts([shared[1].path]).mesh
    )
    return [
        _Step("" if group[0].time is None else time_name(group[0].time), [entry.path for entry in group])
        for group in (groups if is_parted else [[entry] for entry in entries])
    ]


class _Series:
    def __init__(self, steps: list[_Step], mesh: Mesh) -> None:
        self.steps, self.mesh = steps, mesh

    def field(self, first: AnyField) -> AnyField:
        """The field of the first step, continued through the others."""
        names = tuple(step.name for step in self.steps)
        # Without its arrays, which would keep the first file in memory.
        if isinstance(first, Field):
            heading = replace(first, load=Stepwise(list), step_names=names)
            return replace(heading, load=Stepwise(partial(self._values, heading)))
        assert isinstance(first, SampledField)
        sampled = replace(first, steps=lambda *_: (), step_names=names)
        return replace(sampled, steps=partial(self._samples, sampled))

    def _values(self, like: Field) -> Iterator[np.ndarray]:
        for step in self.steps:
            with inside(step.paths[0]):
                values = self._find(step, like).load()[:, 0]
            yield values
            del values  # before the next are read

    def _samples(self, like: SampledField, mesh: Mesh, remarks: Remarks) -> Iterator[Iterable[Samples]]:
        for step in self.steps:
            with inside(step.paths[0]):
                (samples,) = map(list, self._find(step, like).steps(mesh, remarks))
            yield samples

    def _find(self, step: _Step, like: _Kind) -> _Kind:
        contents = read_parts(step.paths)
        require_same_mesh(contents.mesh, self.mesh)
        for field in contents.fields:
            if isinstance(field, type(like)) and _kind(field) == _kind(like):
                return field
        raise InputError(f"it lacks {like.name!r} as the first step has it. Export every step alike.")


def _kind(field: AnyField) -> tuple[object, ...]:
    return field.name, field.location, field.width, field.component_names
