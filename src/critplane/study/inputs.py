"""The stress and the loads of a study, from files or from what a caller hands in."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from .. import formats
from ..errors import InputError, doubt, located, note, silenced, warn
from ..files import require_file
from ..formats.contents import counted
from ..loading.channels import parse_channels
from ..loading.duty_cycle import DutyCycle, Event, EventFile
from ..loading.event_tables import check_events_agree
from ..loading.load_table import LoadTable, read_loads
from ..loading.static import static_model
from ..loading.steps import parse_steps, select_steps
from ..loading.stress import real_array
from ..mesh.vectors import unit
from ..model import Model
from ..options import Options, ReadingOptions
from .base_state import as_history


def read_model(paths: list[Path], options: Options) -> Model:
    with silenced() as log:  # caveats are for the verdict, and a strain may be what is wanted
        model = formats.read(paths, **vars(options.only(ReadingOptions)))
    for message in log.warnings:
        if not (options.strain and "looks like a strain" in message):
            warn(message)
    nodes, steps, _ = model.stress.shape
    note(f"Read {_shortened([str(path) for path in paths], ', ')}: {nodes} nodes, {counted(steps, 'step')}")
    for line in model.notes:
        note(f"  {line}")
    return model


def cycle_and_static(model: Model, options: Options) -> tuple[Model, Model | None]:
    """A static step of the results themselves is no part of the cycle, unless `steps` names it."""
    static, steps = options.static, options.steps
    if isinstance(static, Path):
        if not options.results:  # nothing tells its units and its order of components
            raise InputError("static must be an array or a Model. Read its file with `read` first.")
        static = read_model([static], options)
    if options.static_step is not None:
        with located("static_step"):
            if static is None:
                static, steps = model, steps or _other_steps(model, options.static_step)
            if not isinstance(static, Model):
                raise InputError("the static array is one step already. Give only one of the two.")
            static = select_steps(static, options.static_step)
    if static is not None:
        if model.sides is not None and not isinstance(static, Model) and np.ndim(static) > 1:
            doubt(
                "static_on_both_faces",
                f"the static array has one stress for each node, but {len(np.unique(model.sides.nodes))} "
                "nodes have several, as on the two faces of a shell. All of them get that one. Give "
                "static_step, or a Model as the static case.",
            )
        static = static_model(static, model)
        note(
            f"Static case: {', '.join([*map(str, static.files[:1]), *static.step_names])}, added to every "
            "instant"
        )
    if options.loads is None and not options.events:
        earlier_notes, model = model.notes, as_history(model, static)
        for line in model.notes[len(earlier_notes) :]:
            note(line)
    if steps is not None:
        model = select_steps(model, steps)
    return model, static


def _other_steps(model: Model, static_step: str) -> str:
    count = model.stress.shape[1]
    others = sorted(set(range(count)) - set(parse_steps(static_step, count)))
    if not others:
        raise InputError("it leaves no step for the cycle. Solve the alternating load too.")
    return ",".join(str(step + 1) for step in others)


def require_tables(options: Options) -> None:
    """So that a misspelt name is noticed before the results are read."""
    tables = [options.loads, *(getattr(event, "loads", None) for event in options.events)]
    for table in [*tables, options.pores]:
        if isinstance(table, Path):
            require_file(table)
    if parse_channels(options.channels) and not any(isinstance(table, str | PathLike) for table in tables):
        raise InputError(
            "channels picks the columns of a file. Name one with loads or events, or leave it out."
        )


def duty_cycle(model: Model, options: Options) -> DutyCycle:
    """Says what the steps are taken for."""
    loads = options.loads
    if options.events and loads is not None:
        raise InputError("there are both loads and events. Each event has its own loads: keep only those.")
    if options.events:
        return _read_events(model, options)
    if isinstance(loads, Path):
        table = _load_table("Loading", loads, model, options.channels)
        return replace(DutyCycle.of(model.stress, table.factors, None), channels=tuple(table.columns))
    if loads is None:
        names = _step_names(model)
        note(f"Loading: {counted(len(names), 'step')} as one repeating cycle ({_shortened(names, '; ')})")
    return DutyCycle.of(model.stress, loads, None)


def _read_events(model: Model, options: Options) -> DutyCycle:
    events, paths, tables = [], [], []
    for given in options.events:
        event = given.event(given.loads) if isinstance(given, EventFile) else given
        if isinstance(event, Event) and isinstance(event.loads, str | PathLike):
            channels = getattr(given, "channels", None) or options.channels
            paths.append(Path(event.loads))
            tables.append(
                _load_table(f"Event {event.name}, {event.repeats:.10g} times", paths[-1], model, channels)
            )
            event = replace(event, loads=tables[-1].factors)
        events.append(event)
    check_events_agree(paths, tables)
    return replace(
        DutyCycle.of(model.stress, None, events), channels=tuple(tables[0].columns if tables else ())
    )


def _load_table(title: str, path: Path, model: Model, channels: Any) -> LoadTable:
    names = _step_names(model)
    table = read_loads(path, len(names), channels=parse_channels(channels), case_names=names)
    cases, rows = counted(len(names), "unit load case"), counted(len(table.factors), "row")
    note(f"{title}: {cases}, superposed over the {rows} of {path}")
    for column, name, factors in zip(table.columns, names, table.factors.T, strict=True):
        note(f"  {column}, from {factors.min():g} to {factors.max():g}, multiplies {name}")
    for line in table.notes:
        note(f"  {line}")
    return table


def given_normals(given: Any, nodes: int) -> np.ndarray | None:
    if given is None:
        return None
    normals = np.asarray(real_array(given, "surface_normal"), float)
    if normals.shape not in ((3,), (nodes, 3)) or not np.isfinite(normals).all():
        raise InputError(
            f"surface_normal must be finite and shaped ({nodes}, 3) or (3,), not {normals.shape}."
        )
    return np.broadcast_to(unit(normals), (nodes, 3))


def _step_names(model: Model) -> list[str]:
    return list(model.step_names) or [f"step {number}" for number in range(1, model.stress.shape[1] + 1)]


def _shortened(names: list[str], separator: str) -> str:
    return separator.join(names if len(names) <= 3 else [names[0], "...", names[-1]])
