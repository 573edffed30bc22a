"""From one or more result files to a Model."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import CaveatWarning, InputError, warn
from ..files import require_file
from ..model import Caveat, Model, Sides, StressArray
from .abaqus import odb
from .abaqus.inp import read_deck
from .abaqus.odb import Launcher
from .analyses import (
    Origin,
    analysis_caveats,
    described,
    local_axes_caveats,
    perturbations,
    repeated_load_caveats,
)
from .choosing import choose, unit_in_name, with_tensors
from .components import Order, parse_order
from .contents import NODES, Contents, Field, Mesh, Remarks, SampledField, StoredField, counted
from .damage import inside
from .history import Series, Spilled
from .lazy import derived
from .meshes import checked_mesh, difference, mesh_remarks
from .nodal import nodal_stress, skipped_nodes
from .overlay import caveat_on_deck, on_deck, with_deck
from .registry import has_reader, reader_for
from .series import Paths, ordered_files
from .sets import with_array_sets
from .stress import nodes_without_stress
from .turning import rotations_by_step, with_displacements
from .units import agreed_units, declared_units


@dataclass(frozen=True, kw_only=True)
class _Steps:
    """What one file adds to the history."""

    path: Path
    stored_mesh: Mesh
    """As the reader gave it. While it lives, the reader may give it again for another file."""
    own_mesh: Mesh
    mesh: Mesh
    """With what the deck adds."""
    stress: StressArray
    sides: Sides | None
    skipped: np.ndarray | None
    units: tuple[str | None, str | None]
    names: tuple[str, ...]
    origins: list[Origin]
    base_steps: dict[int, int]
    """Those that a store remembers."""
    other_files: tuple[Path, ...]
    support_lines: tuple[tuple[str, str], ...]
    remarks: Remarks


def read(
    paths: Paths,
    *,
    field: str | None = None,
    components: str | None = None,
    mesh: str | os.PathLike[str] | None = None,
    stress_unit: str | None = None,
    length_unit: str | None = None,
    abaqus: str | os.PathLike[str] | None = None,
) -> Model:
    """Read the stress and the mesh from a result file, or from several that share one mesh.

    A history of over 4 million nodes times steps is kept in a temporary file, and read as it is sliced.

    Parameters
    ----------
    paths : path or list of paths
        The files. A path may be a pattern, such as `"step*.vtu"`.
    field : str
        The name of the stress field, if there are several.
    components : str
        The stored order of the six columns: "abaqus", "vtk", "xdmf", or a list like "xx,yy,zz,xy,xz,yz".
    mesh : path
        An .inp deck or another mesh. It gives bare stress its mesh, and other results its sets.
    stress_unit, length_unit : str
        Those of the files, such as "Pa" and "m".
    abaqus : str or path
        The launcher that exports an .odb file, such as "abq2024".

    Returns
    -------
    Model
        In MPa and mm. Its `notes` say what was taken, converted and left out.

    Examples
    --------
    >>> cp.read("demo/notched_bar.frd.gz").stress.shape
    (19961, 2, 6)
    """
    declared_units(stress_unit, length_unit)
    model, stored_units = read_unscaled(paths, field, components, mesh, abaqus)
    stress_unit, length_unit = agreed_units((stress_unit, length_unit), stored_units)
    units = declared_units(stress_unit, length_unit)
    for caveat in model._caveats:
        warn(caveat.message, CaveatWarning)
    return replace(
        model,
        stress=_scaled(model.stress, units.stress),
        sides=model.sides and model.sides._replace(stress=_scaled(model.sides.stress, units.stress)),
        points=model.points if model.points is None or units.length == 1 else model.points * units.length,
        length_scale=units.length,
        notes=(*model.notes, *units.notes),
        _stress_unit_alone=stress_unit if units.stress != 1 and not length_unit else None,
    )


def read_unscaled(
    paths: Paths,
    field: str | None,
    components: str | None,
    mesh: str | os.PathLike[str] | None,
    abaqus: Launcher,
) -> tuple[Model, dict[Path, tuple[str | None, str | None]]]:
    """The model in the units of its files, and what each file says that those are."""
    override = None if components is None else parse_order(components)
    files, file_order = ordered_files(paths)
    deck = None if mesh is None else _deck(Path(mesh), abaqus)
    series: list[_Steps] = []
    own, further = Series(), Series()
    for path in files:
        steps = _read_file(path, _contents(path, abaqus), field, override, deck)
        if series:
            steps = _following(steps, series[-1], series[0].path)
        with inside(path):
            own.add(steps.stress)
            if steps.sides:
                further.add(steps.sides.stress)
        no_steps = np.empty((steps.stress.shape[0], 0, 6))
        series.append(
            replace(steps, stress=no_steps, sides=steps.sides and steps.sides._replace(stress=no_steps))
        )
        del steps  # before the next is read

    for message, sources in _by_message((steps.path, steps.remarks.warnings) for steps in series).items():
        warn(f"{_first_of(sources)}: {message}")
    notes = [
        message if len(sources) == len(files) else f"{_first_of(sources)}: {message}"
        for message, sources in _by_message((steps.path, steps.remarks.notes) for steps in series).items()
    ]
    if len(files) > 1:
        notes.append(f"{len(files)} files, in {file_order}: {', '.join(_short_names(files))}.")
    with inside(files[-1]):
        last, found, stress = series[-1], series[-1].mesh, own.array()
        sides = last.sides and last.sides._replace(stress=further.array())
    caveats, base_steps = _caveats_and_bases(series)
    model = Model(
        stress=stress,
        node_labels=np.arange(1, stress.shape[0] + 1) if found.node_labels is None else found.node_labels,
        node_instances=found.node_instances,
        points=found.points,
        cells=found.cells,
        formulation=found.formulation,
        sides=sides,
        skipped=last.skipped,
        node_sets=found.node_sets,
        element_sets=found.element_sets,
        step_names=_step_names(series),
        files=tuple(dict.fromkeys(file for steps in series for file in (steps.path, *steps.other_files))),
        notes=tuple(notes),
        _caveats=caveats,
        _base_steps=base_steps,
        _support_lines=last.support_lines,
    )
    return model, {steps.path: steps.units for steps in series}


def describe(paths: Paths, *, abaqus: Launcher = None) -> list[str]:
    """A line for each field, whether or not any is a stress. Files that hold other fields are told apart."""
    files, _ = ordered_files(paths)
    files_by_lines: dict[tuple[str, ...], list[Path]] = {}
    for path in files:
        lines = tuple(map(str, with_tensors(_contents(path, abaqus).fields))) or ("no fields",)
        files_by_lines.setdefault(lines, []).append(path)
    return [
        line if len(files_by_lines) == 1 else f"{_first_of(sources)}: {line}"
        for lines, sources in files_by_lines.items()
        for line in lines
    ]


def _contents(path: Path, abaqus: Launcher) -> Contents:
    require_file(path)
    read_contents = reader_for(path)
    with inside(path):
        if read_contents is odb.read:
            odb.require_export(path, abaqus)
        return read_contents(path)


def _deck(path: Path, abaqus: Launcher) -> Contents:
    """What --mesh names. A file of any other format than Abaqus's lends its nodes, cells and sets."""
    if path.suffix.lower() == ".inp" or not has_reader(path):
        return read_deck(path)
    contents = _contents(path, abaqus)
    with inside(path):
        mesh = with_array_sets(checked_mesh(contents), contents.fields, Remarks())
        if not mesh.cells:
            raise InputError("it has no cells, so it cannot serve as --mesh. Give the input deck.")
    return Contents(mesh=mesh, fields=[], other_files=(path, *contents.other_files))


def _read_file(
    path: Path, contents: Contents, name: str | None, override: Order | None, deck: Contents | None
) -> _Steps:
    remarks, later = Remarks(warnings=list(contents.warnings)), Remarks()
    with inside(path):
        mesh = own_mesh = with_array_sets(checked_mesh(contents), contents.fields, later)
        field = choose(with_tensors(contents.fields), name)
        own_caveats = [*contents.caveats, *field.caveats]
        if deck:
            add_deck = contents.with_deck or with_deck
            mesh = add_deck(own_mesh, deck.mesh, later) if own_mesh.cells else deck.mesh
        if isinstance(field, StoredField):
            stress, sides, origins = field.stress, field.sides, [Origin()] * len(field.step_names)
            if override:
                raise InputError("a store's components are already in order. Leave out --components.")
            if sides and deck and not own_mesh.cells:
                raise InputError("it was converted without a mesh. Convert it again, with --mesh.")
        else:
            origins = _origins(path, contents, field, mesh, remarks)
            if own_mesh.cells:
                field = with_displacements(field, contents.fields)
            rotations = rotations_by_step(field, mesh, origins, later)
            stress, sides = nodal_stress(field, mesh, override, rotations, remarks)
            if contents.review:
                contents.review(mesh, stress, remarks)
        if not isinstance(field, SampledField) and field.location == NODES:
            if own_mesh.node_count not in (0, stress.shape[0]):
                raise InputError(
                    f"{field.name!r} has {stress.shape[0]} rows, but there are {own_mesh.node_count} nodes. "
                    "Store it as (nodes, steps, 6)."
                )
            if deck and not own_mesh.cells:
                stress = on_deck(stress, own_mesh.node_labels, mesh)
                own_caveats = [caveat_on_deck(each, own_mesh.node_labels, mesh) for each in own_caveats]
    remarks.notes += [*field.notes, *later.notes]
    remarks.warnings += [*field.warnings, *later.warnings]
    remarks.caveats += [*own_caveats, *later.caveats]
    mesh_remarks(mesh, remarks)
    is_finished = isinstance(field, StoredField) and bool(own_mesh.cells)
    skipped = field.skipped if isinstance(field, StoredField) and is_finished else skipped_nodes(stress, mesh)
    # Other stress is not read before it is needed.
    blank = nodes_without_stress(stress) if isinstance(stress, np.ndarray | Spilled) else 0
    if (blank := blank - (0 if skipped is None else int(skipped.sum()))) > 0:
        remarks.notes.append(
            f"No stress (NaN) in some or all steps at {blank} of {counted(stress.shape[0], 'node')}."
        )
    return _Steps(
        path=path,
        stored_mesh=contents.mesh,
        own_mesh=own_mesh,
        mesh=mesh,
        stress=stress,
        sides=sides,
        skipped=skipped,
        units=(contents.units[0] or unit_in_name(field), contents.units[1]),
        names=field.step_names,
        origins=origins,
        base_steps=field.base_steps if isinstance(field, StoredField) else {},
        other_files=(*contents.other_files, *(deck.other_files if deck else ())),
        support_lines=(deck.support_lines if deck else ()) or contents.support_lines,
        remarks=remarks,
    )


def _origins(
    path: Path, contents: Contents, field: Field | SampledField, mesh: Mesh, remarks: Remarks
) -> list[Origin]:
    steps = mesh.solver_steps or contents.likely_steps()
    origins = described(field.origins or [Origin()] * len(field.step_names), steps, bool(mesh.solver_steps))
    last = max((origin.step for origin in origins), default=0)
    if last > max(mesh.solver_steps, default=last):
        message = f"it has results of step {last}, which the deck lacks. Give the whole deck that was solved."
        remarks.caveats.append(Caveat("other_deck", message))
    remarks.caveats += repeated_load_caveats(origins, steps)
    if isinstance(field, Field):
        remarks.caveats += local_axes_caveats(origins, steps)
    return [origin._replace(job=origin.job or str(path)) for origin in origins]


def _scaled(stress: StressArray, factor: float) -> StressArray:
    return stress if factor == 1 else derived(lambda values: values * factor, [stress])


def _following(steps: _Steps, before: _Steps, first: Path) -> _Steps:
    """`steps` on the mesh of those before, since a copy for each file would outweigh the stress."""
    _require_same_nodes(steps, replace(before, path=first))
    mesh = before.mesh
    if mesh.node_labels is None:
        mesh = replace(mesh, node_labels=steps.mesh.node_labels)
    skipped = None if steps.skipped is None or before.skipped is None else steps.skipped & before.skipped
    return replace(
        steps,
        stored_mesh=before.stored_mesh,
        own_mesh=before.own_mesh,
        mesh=mesh,
        sides=before.sides and steps.sides and before.sides._replace(stress=steps.sides.stress),
        skipped=skipped,
    )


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


def _caveats_and_bases(series: list[_Steps]) -> tuple[tuple[Caveat, ...], dict[int, int]]:
    """With steps counted through the series. Files that share a caveat say it once."""
    origins = [origin for file in series for origin in file.origins]
    path_of = [file.path for file in series for _ in file.origins]
    of_perturbations, bases = perturbations(origins)
    found = [*analysis_caveats(origins), *of_perturbations]
    alike: dict[tuple[object, ...], tuple[Caveat, list[int]]] = {}
    first = 0
    for file in series:
        bases |= {first + step: first + base for step, base in file.base_steps.items()}
        for caveat in file.remarks.caveats:
            nodes = None if caveat.nodes is None else caveat.nodes.tobytes()
            _, steps = alike.setdefault((caveat.kind, caveat.message, nodes), (caveat, []))
            steps += [first + step for step in caveat.steps or range(len(file.names))]
        first += len(file.names)
    found += [replace(caveat, steps=tuple(sorted(set(steps)))) for caveat, steps in alike.values()]
    caveats = []
    for caveat in found:
        place = _first_of(list(dict.fromkeys(path_of[step] for step in caveat.steps)))
        is_of_all = len(caveat.steps) == len(origins)
        caveats.append(
            replace(caveat, message=f"{place}: {caveat.message}", steps=() if is_of_all else caveat.steps)
        )
    return tuple(caveats), bases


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
