"""From one or more result files to a Model."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ..errors import InputError, warn
from ..files import require_file
from ..model import Model, StressArray
from .choosing import choose, with_tensors
from .components import Order, parse_order
from .contents import Contents, Mesh, counted
from .damage import inside
from .lazy import joined
from .meshes import checked_mesh, difference, mesh_warnings
from .registry import reader_for
from .series import Paths, ordered_files
from .stress import load_stress, nodes_without_stress, stored_order


@dataclass(frozen=True, kw_only=True)
class _Steps:
    """What one file adds to the history."""

    path: Path
    stress: StressArray
    names: tuple[str, ...]
    other_files: tuple[Path, ...]
    notes: list[str]
    warnings: list[str]


def read(paths: Paths, *, field: str | None = None, components: str | None = None) -> Model:
    """Read the nodal stress, and the mesh, from a result file or from several that share one mesh.

    `paths` may hold patterns such as "step*.vtu". `field` names the stress where it is not obvious.
    `components` gives the stored order of six columns: "xx,yy,zz,xy,xz,yz", "abaqus", "vtk" or "xdmf".
    The model's `notes` say which field and which order were taken.
    """
    override = None if components is None else parse_order(components)
    files, file_order = ordered_files(paths)
    mesh, first = _read_file(files[0], field, override)
    series = [first]
    for path in files[1:]:
        other_mesh, steps = _read_file(path, field, override)
        _require_same_nodes(steps, other_mesh, first, mesh)
        if mesh.node_labels is None:
            mesh = replace(mesh, node_labels=other_mesh.node_labels)
        series.append(steps)

    for message, sources in _by_message((steps.path, steps.warnings) for steps in series).items():
        warn(f"{_first_of(sources)}: {message}")
    notes = [
        message if len(sources) == len(files) else f"{_first_of(sources)}: {message}"
        for message, sources in _by_message((steps.path, steps.notes) for steps in series).items()
    ]
    if len(files) > 1:
        notes.append(f"{len(files)} files, in {file_order}: {', '.join(_short_names(files))}.")
    stress = joined([steps.stress for steps in series], axis=1)
    return Model(
        stress=stress,
        node_labels=np.arange(1, stress.shape[0] + 1) if mesh.node_labels is None else mesh.node_labels,
        points=mesh.points,
        cells=mesh.cells,
        step_names=_step_names(series),
        files=tuple(dict.fromkeys(file for steps in series for file in (steps.path, *steps.other_files))),
        notes=tuple(notes),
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


def _read_file(path: Path, name: str | None, override: Order | None) -> tuple[Mesh, _Steps]:
    contents = _contents(path)
    with inside(path):
        mesh = checked_mesh(contents)
        field = choose(with_tensors(contents.fields), name)
        order, reason, order_warnings = stored_order(field, override)
        stress = load_stress(field, order)
        per_node = mesh.node_labels if mesh.points is None else mesh.points
        if per_node is not None and len(per_node) != stress.shape[0]:
            raise InputError(
                f"{field.name!r} has {stress.shape[0]} rows, but there are {len(per_node)} nodes. "
                "Store it as (nodes, steps, 6)."
            )
    notes = [f"Stress field: {field.name}.", f"Component order: {', '.join(order)}, {reason}."]
    if isinstance(stress, np.ndarray) and (blank := nodes_without_stress(stress)):
        notes.append(f"No stress (NaN) in some or all steps at {blank} of {counted(len(stress), 'node')}.")
    return mesh, _Steps(
        path=path,
        stress=stress,
        names=field.step_names,
        other_files=contents.other_files,
        notes=notes,
        warnings=[*contents.warnings, *mesh_warnings(mesh), *field.warnings, *order_warnings],
    )


def _require_same_nodes(steps: _Steps, mesh: Mesh, first: _Steps, first_mesh: Mesh) -> None:
    nodes, first_nodes = steps.stress.shape[0], first.stress.shape[0]
    problem = difference(mesh, first_mesh) if nodes == first_nodes else f"{nodes} nodes against {first_nodes}"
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
