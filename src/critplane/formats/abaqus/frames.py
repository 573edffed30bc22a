"""The stress field that a file's frames make."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError, located
from ...mesh.samples import Samples
from ..analyses import Analysis, analysis_warnings
from ..contents import Mesh, Remarks, SampledField, missing_steps_warning
from .assembly import AbaqusMesh, Assembly, Instance
from .gathering import Gatherer
from .tables import NAMES, Frame, Position, Table


@dataclass
class PrintedFrame:
    """A frame of a text file, to which tables are added as they are met."""

    name: str
    analysis: Analysis = Analysis.INSTANT
    tables: list[Table] = field(default_factory=list)


def stress_field(
    frames: Sequence[Frame],
    positions: Collection[Position],
    components: Collection[str],
    all_frames: int,
    step_numbers: Collection[int] = (),
) -> SampledField:
    """`all_frames` counts those without stress too. `step_numbers` are of the steps with any results."""

    def steps(mesh: Mesh, remarks: Remarks) -> Iterator[Iterator[Samples]]:
        if not isinstance(mesh, AbaqusMesh):
            raise InputError("its elements are known only from an Abaqus deck. Give the .inp file as --mesh.")
        remarks.warnings += _lost_steps_warning(step_numbers, mesh.declared_steps)
        gatherer = Gatherer(mesh, remarks)

        def samples(frame: Frame) -> Iterator[Samples]:
            with located(frame.name if len(frames) > 1 else None):
                for tables in (
                    ([table] for table in frame.tables()) if frame.is_streamed else [frame.tables()]
                ):
                    yield from gatherer.samples(tables)

        return map(samples, frames)

    names = tuple(name for component, name in NAMES.items() if component in components)
    return SampledField(
        name="S",
        location=" and ".join(position.value for position in Position if position in positions),
        width=len(names),
        component_names=names,
        step_names=tuple(frame.name for frame in frames),
        steps=steps,
        warnings=(
            *missing_steps_warning("S", len(frames), all_frames),
            *analysis_warnings([frame.analysis for frame in frames]),
        ),
    )


def printed_field(everything: Collection[PrintedFrame], step_numbers: Collection[int] = ()) -> SampledField:
    printed = [frame for frame in everything if frame.tables]
    tables = [table for frame in printed for table in frame.tables]
    if not tables:
        raise InputError(
            "it has no table of the stress components S11, S22 and so on. Ask for all components of S: "
            "invariants such as Mises cannot be assessed."
        )
    return stress_field(
        [Frame(frame.name, frame.analysis, frame.tables.copy) for frame in printed],
        {table.position for table in tables},
        {component for table in tables for component in table.components},
        len(everything),
        step_numbers,
    )


def require_whole_last_frame(frames: Collection[PrintedFrame]) -> None:
    """For formats without an end marker, where a short last frame is the only sign of a cut."""
    sizes = [sum(table.values.size for table in frame.tables) for frame in frames]
    if len(sizes) > 1 and sizes[-1] < min(filter(None, sizes[:-1]), default=0):
        raise InputError(
            "its last frame has fewer values than any other, so the file seems to be cut short. "
            "Write it again, with the same regions and components in every frame."
        )


def bare_mesh(frames: Collection[PrintedFrame]) -> AbaqusMesh:
    """The nodes that the tables name, by instance and then by label."""
    labels: dict[str, list[np.ndarray]] = {}
    for table in (table for frame in frames for table in frame.tables):
        parts = labels.setdefault(table.instance or "", [np.empty(0, np.int64)])
        if table.nodes is not None and not np.array_equal(table.nodes, parts[-1]):
            parts.append(table.nodes)
    nodes = {name: np.unique(np.concatenate(labels[name])) for name in sorted(labels)}
    instances = [Instance(name, found, np.zeros((len(found), 3)), []) for name, found in nodes.items()]
    return replace(Assembly(instances).mesh(), points=None)


def _lost_steps_warning(numbers: Collection[int], declared: int) -> list[str]:
    if not numbers:
        return []
    first, last = 1 if declared else min(numbers), max(*numbers, declared)
    lost = next((number for number in range(first, last + 1) if number not in numbers), None)
    return (
        [] if lost is None else [f"there are no results for step {lost}. Check that no step has been lost."]
    )
