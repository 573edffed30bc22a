"""The stress field that a file's frames make."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...errors import InputError, located
from ...mesh.samples import Samples
from ...model import Caveat
from ..analyses import Analysis, Origin
from ..contents import Mesh, Remarks, SampledField, missing_steps
from .assembly import AbaqusMesh, Assembly, Instance
from .gathering import Gatherer
from .tables import NAMES, Frame, Position, Table


@dataclass
class PrintedFrame:
    """A frame of a text file, to which tables are added as they are met."""

    name: str
    origin: Origin
    tables: list[Table] = field(default_factory=list)


def stress_field(
    frames: Sequence[Frame],
    positions: Collection[Position],
    components: Collection[str],
    without_stress: Collection[Origin],
    step_numbers: Collection[int] = (),
) -> SampledField:
    """`without_stress` are of the other frames. `step_numbers` are of the steps with any results."""

    def steps(mesh: Mesh, remarks: Remarks) -> Iterator[Iterator[Samples]]:
        if not isinstance(mesh, AbaqusMesh):
            raise InputError("its elements are known only from an Abaqus deck. Give the .inp file as --mesh.")
        remarks.caveats += _lost_steps(step_numbers, max(mesh.solver_steps, default=0))
        gatherer = Gatherer(mesh, remarks)

        def samples(frame: Frame) -> Iterator[Samples]:
            with located(frame.name if len(frames) > 1 else None):
                for tables in (
                    ([table] for table in frame.tables()) if frame.is_streamed else [frame.tables()]
                ):
                    yield from gatherer.samples(tables)

        yield from map(samples, frames)
        gatherer.finish()

    lacking = sum(each.analysis in (Analysis.INSTANT, Analysis.PERTURBATION) for each in without_stress)
    names = tuple(name for component, name in NAMES.items() if component in components)
    return SampledField(
        name="S",
        location=" and ".join(position.value for position in Position if position in positions),
        width=len(names),
        component_names=names,
        step_names=tuple(frame.name for frame in frames),
        steps=steps,
        origins=tuple(frame.origin for frame in frames),
        caveats=missing_steps("S", len(frames), len(frames) + lacking),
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
        [Frame(frame.name, frame.origin, frame.tables.copy) for frame in printed],
        {table.position for table in tables},
        {component for table in tables for component in table.components},
        [frame.origin for frame in everything if not frame.tables],
        step_numbers,
    )


def require_whole_last_frame(frames: Collection[PrintedFrame]) -> None:
    """For formats without an end marker, where a short last frame is the only sign of a cut."""
    sizes = [sum(table.values.size for table in frame.tables) for frame in frames if frame.tables]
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


def _lost_steps(numbers: Collection[int], declared: int) -> Iterator[Caveat]:
    if numbers:
        first, last = 1 if declared else min(numbers), max(*numbers, declared)
        if lost := next((number for number in range(first, last + 1) if number not in numbers), None):
            message = (
                f"there are no results for step {lost}, so the history may lack its extremes. Check that the "
                "job finished, and write S for every step."
            )
            yield Caveat("missing_steps", message, only_as_history=True)
