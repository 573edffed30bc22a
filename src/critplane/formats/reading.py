"""From one or more result files to a Model."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from ..files import require_file
from ..model import Model, Sides, StressArray
from .abaqus.inp import read_deck
from .choosing import choose, with_tensors
from .components import Order, parse_order
from .contents import NODES, Contents, Field, Mesh, Remarks, counted
from .damage import inside
from .lazy import derived, joined
from .meshes import checked_mesh, difference, mesh_remarks
from .nodal import nodal_stress, skipped_nodes
from .overlay import on_deck, with_deck
from .registry import reader_for
from .series import Paths, ordered_files
from .sets import with_array_sets
from .stress import nodes_without_stress
from .units import declared_units


@dataclass(frozen=True, kw_only=True)
class _Steps:
    """What one file adds to the history."""

    path: Path
    own_mesh: Mesh
    mesh: Mesh
    """With what the deck adds."""
    stress: StressArray
    sides: Sides | None
    names: tuple[str, ...]
    other_files: tuple[Path, ...]
    remarks: Remarks


def read(
    paths: Paths,
    *,
    field: str | None = None,
    components: str | None = None,
    mesh: str | os.PathLike[str] | None = None,
    stress_unit: str | None = None,
    length_unit: str | None = None,
) -> Model:
    """Read the stress and the mesh from a result file, or from several that share one mesh.

    `paths` may hold patterns such as "step*.vtu". `field` names the stress where it is not obvious.
    `components` gives the stored order of six columns: "xx,yy,zz,xy,xz,yz", "abaqus", "vtk" or "xdmf".
    `mesh` is an .inp deck. It gives a report its mesh, and any other result its sets and materials.
    `stress_unit` and `length_unit` are those of the files, such as "Pa" and "m". The model is in MPa and mm.
    The model's `notes` say what was taken, converted and left out.
    """
    override = None if components is None else parse_order(components)
    units = declared_units(stress_unit, length_unit)
    files, file_order = ordered_files(paths)
    deck = None if mesh is None else read_deck(Path(mesh))
    first = _read_file(files[0], field, override, deck)
    series, found = [first], first.mesh
    for path in files[1:]:
        steps = _read_file(path, field, override, deck)
        _require_same_nodes(steps, first)
        if found.node_labels is None:
            found = replace(found, node_labels=steps.mesh.node_labels)
        # A copy of the mesh for each file would outweigh the stress.
        sides = steps.sides and steps.sides._replace(cells={})
        series.append(replace(steps, own_mesh=first.own_mesh, mesh=found, sides=sides))

    for message, sources in _by_message((steps.path, steps.remarks.warnings) for steps in series).items():
        warn(f"{_first_of(sources)}: {message}")
    notes = [
        message if len(sources) == len(files) else f"{_first_of(sources)}: {message}"
        for message, sources in _by_message((steps.path, steps.remarks.notes) for steps in series).items()
    ]
    if len(files) > 1:
        notes.append(f"{len(files)} files, in {file_order}: {', '.join(_short_names(files))}.")
    stress = _history([steps.stress for steps in series], units.stress)
    further = [steps.sides.stress for steps in series if steps.sides]
    return Model(
        stress=stress,
        node_labels=np.arange(1, stress.shape[0] + 1) if found.node_labels is None else found.node_labels,
        node_instances=found.node_instances,
        points=None if found.points is None else found.points * units.length,
        length_scale=units.length,
        cells=found.cells,
        formulation=found.formulation,
        sides=first.sides and first.sides._replace(stress=_history(further, units.stress)),
        skipped=skipped_nodes(stress, found),
        node_sets=found.node_sets,
        element_sets=found.element_sets,
        step_names=_step_names(series),
        files=tuple(dict.fromkeys(file for steps in series for file in (steps.path, *steps.other_files))),
        notes=(*notes, *units.notes),
    )


def describe(paths: Paths) -> list[str]:
    """A line for each field, whether or not any is a stress. Files that hold other fields are told apart."""
    files, _ = ordered_files(paths)
    files_by_lines: dict[tuple[str, ...], list[Path]] = {}
    for path in files:
        lines = tuple(map(str, with_tensors(_contents(path).fields))) or ("no fields",)
        files_by_lines.setdefault(lines, []).append(path)
    return [
        line if len(files_by_lines) == 1 else f"{_first_of(sources)}: {line}"
        for lines, sources in files_by_lines.items()
        for line in lines
    ]


def _contents(path: Path) -> Contents:
    require_file(path)
    read_contents = reader_for(path)
    with inside(path):
        return read_contents(path)


def _read_file(path: Path, name: str | None, override: Order | None, deck: Contents | None) -> _Steps:
    contents = _contents(path)
    remarks, set_remarks = Remarks(warnings=list(contents.warnings)), Remarks()
    with inside(path):
        mesh = own_mesh = with_array_sets(checked_mesh(contents), contents.fields, set_remarks)
        field = choose(with_tensors(contents.fields), name)
        if deck:
            mesh = with_deck(own_mesh, deck.mesh, set_remarks) if own_mesh.cells else deck.mesh
        stress, sides = nodal_stress(field, mesh, override, remarks)
        if isinstance(field, Field) and field.location == NODES:
            if own_mesh.node_count not in (0, stress.shape[0]):
                raise InputError(
                    f"{field.name!r} has {stress.shape[0]} rows, but there are {own_mesh.node_count} nodes. "
                    "Store it as (nodes, steps, 6)."
                )
            if deck and not own_mesh.cells:
                stress = on_deck(stress, own_mesh.node_labels, mesh)
    remarks.notes += [*field.notes, *set_remarks.notes]
    remarks.warnings += [*field.warnings, *set_remarks.warnings]
    mesh_remarks(mesh, remarks)
    if isinstance(stress, np.ndarray):
        skipped = skipped_nodes(stress, mesh)
        if blank := nodes_without_stress(stress) - (0 if skipped is None else int(skipped.sum())):
            remarks.notes.append(
                f"No stress (NaN) in some or all steps at {blank} of {counted(len(stress), 'node')}."
            )
    return _Steps(
        path=path,
        own_mesh=own_mesh,
        mesh=mesh,
        stress=stress,
        sides=sides,
        names=field.step_names,
        other_files=(*contents.other_files, *(deck.other_files if deck else ())),
        remarks=remarks,
    )


def _history(parts: list[StressArray], factor: float) -> StressArray:
    stress = joined(parts, axis=1)
    return stress if factor == 1 else derived(lambda values: values * factor, [stress])


def _require_same_nodes(steps: _Steps, first: _Steps) -> None:
    nodes, first_nodes = steps.stress.shape[0], first.stress.shape[0]
    sides, first_sides = (() if each.sides is None else each.sides.nodes for each in (steps, first))
    problem = f"{nodes} nodes against {first_nodes}" if nodes != first_nodes else ""
    problem = problem or difference(steps.own_mesh, first.own_mesh)
    if not problem and not np.array_equal(sides, first_sides):
        problem = "their regions or shell surfaces differ"
    if problem:
        raise InputError(
            f"{steps.path} does not have the mesh of {first.path}: {problem}. "
            "Files that are read together must share their nodes and cells, undeformed and in one order."
        )


def _step_names(series: list[_Steps]) -> tuple[str, ...]:
    if len(series) == 1:
        return _numbered(series[0].names)
    names: list[str] = []
    for file, steps in zip(_short_names([steps.path for steps in series]), series, strict=True):
        names += [file] if steps.names == ("",) else [f"{file}, {name}" for name in _numbered(steps.names)]
    return tuple(names)


def _numbered(names: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(name or f"step {number}" for number, name in enumerate(names, 1))


def _short_names(files: list[Path]) -> list[str]:
    names = [file.name for file in files]
    return names if len(set(names)) == len(names) else [str(file) for file in files]


def _by_message(messages_by_file: Iterable[tuple[Path, list[str]]]) -> dict[str, list[Path]]:
    """So that a hundred files do not say the same thing a hundred times."""
    sources: dict[str, list[Path]] = {}
    for path, messages in messages_by_file:
        for message in dict.fromkeys(messages):
            sources.setdefault(message, []).append(path)
    return sources


def _first_of(files: list[Path]) -> str:
    return f"{files[0]} and {len(files) - 1} more" if len(files) > 1 else str(files[0])
