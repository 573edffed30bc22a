"""Running a job, from its files to its outputs."""

from contextlib import nullcontext
from dataclasses import fields, replace
from itertools import filterfalse
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .. import formats
from ..options import CriterionOptions
from ..errors import InputError, collected_warnings, located
from ..files import replacing_together, require_file, require_writable
from ..formats.contents import counted
from ..loading.duty_cycle import DutyCycle, Event
from ..loading.load_table import LoadTable, read_loads
from ..loading.static import static_model
from ..loading.steps import Steps, parse_steps, select_steps
from ..material import describe
from ..model import Model
from ..report.defects import pore_table_path, write_pores
from .assessor import Assessor, Scope, Tell
from .checksums import identify
from .damage_assessor import DamageAssessor
from .damage_job import check_column_order, expecting_strain
from .defect_inputs import source_files, with_fields_read
from .defects import Defects
from .job import Job
from .long_runs import LongRun, long_run
from .notches import Notches
from .plausibility import warn_of_undeclared_length
from .record import output_fields, record_of
from .views import check_view, is_view, write_views


class Outcome(NamedTuple):
    model: Model
    results: dict[str, Any]
    """A Result for each criterion, or a DamageResult for each damage method."""
    warnings: list[str]


class Setup(NamedTuple):
    """All that the long work needs."""

    model: Model
    static: Model | None
    loads: np.ndarray | None
    events: list[Event] | None
    assessor: Assessor
    notches: Notches
    scope: Scope


def run(job: str | PathLike[str], *, progress: bool = False) -> dict[str, Any]:
    """Run a TOML job file as `critplane run` does, write its outputs, and return the results by name."""
    return execute(Job.gather(Path(job), {}), lambda _: None, progress).results


def execute(job: Job, tell: Tell, progress: bool) -> Outcome:
    """All that can be checked is checked before the long work, and no output changes before its end."""
    with long_run(job, tell) as long:
        return _execute(job, tell, progress, long)


def written_files(job: Job) -> list[Path]:
    files = [
        file
        for output in job.output
        for file in ([output] if is_view(output) else formats.output_files(output))
    ]
    return [*files, pore_table_path(job.output[0])] if job.pores else files


def _execute(job: Job, tell: Tell, progress: bool, long: LongRun) -> Outcome:
    notes: list[str] = []

    def note(line: str) -> None:
        notes.append(line)
        tell(line)

    with collected_warnings() as warnings:
        setup = prepare(job, note, progress)
        model, static, loads, events, assessor, notches, scope = setup
        inputs = identify([*job.inputs, *model.files, *(static.files if static else ())])
        assessor = long.equipped(assessor, model, static)
        if isinstance(assessor, DamageAssessor):
            duty = DutyCycle.of(model.stress, loads, events)
            results: Any = assessor.damage_on_model(model, duty, static, notches, scope)
        else:
            results = assessor.on_model(model, loads, static, notches, scope)

    _write(job, setup, results, record_of(job, model, results, notes, warnings, inputs.result()))
    return Outcome(model, results, warnings)


def prepare(job: Job, note: Tell, progress: bool) -> Setup:
    """Check the job and read its files."""
    materials = job.material_by_set
    assessor = replace(_assessor(job, progress), tell=note)
    notches = Notches.of(
        job.tcd,
        job.critical_distance,
        job.symmetry,
        list(materials.values()),
        critical_distance_torsion=job.critical_distance_torsion,
        modes=job.modes,
        paths=job.paths,
        formulation=job.formulation,
    )
    _check_outputs(job, job.inputs, has_mesh=True)
    tables = job.loads, job.pores, *(event.loads for event in job.events)
    for path in filter(None, (*tables, job.static, *source_files(job.defect_size, job.hardness))):
        require_file(path)

    with expecting_strain() if job.strain else nullcontext():
        model, static = _cycle_and_static(job, _read(job, job.results, note), note)
    _check_outputs(job, [], has_mesh=model.points is not None)
    events = _events(job, model, note) if job.events else None
    loads = None if events else _loads(job, model, note)
    for material in materials.values():
        note(f"Material: {describe(material)}")
    if job.tcd:
        warn_of_undeclared_length(job.stress_unit, job.length_unit)
    notches = notches.scaled(model.length_scale)
    assessor = replace(assessor, defects=with_fields_read(assessor.defects, model, note))
    scope = Scope(tuple(job.sets), job.surface)
    return Setup(model, static, loads, events, assessor, notches, scope)


def _write(job: Job, setup: Setup, results: dict[str, Any], record: dict[str, Any]) -> None:
    model, maps = setup.model, output_fields(setup.model, results)
    with replacing_together():
        for path in filterfalse(is_view, job.output):
            formats.write_result(path, model, maps, record)
        if job.pores:
            write_pores(pore_table_path(job.output[0]), model, results)
        write_views(job.output, setup, results, record)


def _assessor(job: Job, progress: bool) -> Assessor:
    if job.damage:
        choices = {
            key: getattr(job, key) for key in ("miner", "mean_stress_rule", "strain", "repeats", "threads")
        }
        return DamageAssessor.counting(job.material_by_set, job.damage, **choices, progress=progress)
    options = CriterionOptions(**{option.name: getattr(job, option.name) for option in fields(CriterionOptions)})
    assessor = Assessor.of(job.material_by_set, job.criteria, options, job.threads, progress)
    return assessor.with_defects(Defects(**{key.name: getattr(job, key.name) for key in fields(Defects)}))


def _read(job: Job, paths: list[Path], note: Tell) -> Model:
    model = formats.read(
        paths,
        field=job.field,
        components=job.components,
        mesh=job.mesh,
        stress_unit=job.stress_unit,
        length_unit=job.length_unit,
    )
    _check_outputs(job, list(model.files), has_mesh=True)
    nodes, steps, _ = model.stress.shape
    note(f"Read {_shortened([str(path) for path in paths])}: {nodes} nodes, {counted(steps, 'step')}")
    for line in model.notes:
        note(f"  {line}")
    return model


def _cycle_and_static(job: Job, model: Model, note: Tell) -> tuple[Model, Model | None]:
    """A static step of the results themselves is no part of the cycle, unless `steps` names it."""
    steps: Steps | None = job.steps
    static = _read(job, [job.static], note) if job.static else None
    if job.static_step is not None:
        with located("static_step"):
            if static is None and steps is None:
                count = model.stress.shape[1]
                steps = sorted(
                    set(range(1, count + 1)) - {step + 1 for step in parse_steps(job.static_step, count)}
                )
                if not steps:
                    raise InputError("it leaves no step for the cycle. Solve the alternating load too.")
            static = select_steps(static or model, job.static_step)
    if static is not None:
        static = static_model(static, model)
        name = ", ".join([*map(str, static.files[:1]), *static.step_names])
        note(f"Static case: {name}, added to every instant")
    return model if steps is None else select_steps(model, steps), static


def _check_outputs(job: Job, inputs: list[Path], has_mesh: bool) -> None:
    if job.pores:
        table = pore_table_path(job.output[0])
        require_writable(table, inputs)
        if table.resolve() in map(Path.resolve, job.output):
            raise InputError(f"{table}: the ranked pores go into this file. Choose another output name.")
    for output in filter(is_view, job.output):
        check_view(output, job.output, inputs)
    for output in filterfalse(is_view, job.output):
        for path in formats.output_files(output):
            require_writable(path, inputs)
        formats.check_output(output, has_mesh=has_mesh)


def _loads(job: Job, model: Model, note: Tell) -> np.ndarray | None:
    """The load table, if any, after saying what the steps are taken for."""
    if job.loads is None:
        names = _step_names(model)
        note(f"Loading: {counted(len(names), 'step')} as one repeating cycle ({_shortened(names, '; ')})")
        return None
    return _load_table("Loading", job.loads, model, note).factors


def _events(job: Job, model: Model, note: Tell) -> list[Event]:
    titles = [f"Event {entry.event(None).name}, {entry.repeats:.10g} times" for entry in job.events]
    tables = [
        _load_table(title, entry.loads, model, note) for title, entry in zip(titles, job.events, strict=True)
    ]
    check_column_order(job.events, tables)
    return [entry.event(table.factors) for entry, table in zip(job.events, tables, strict=True)]


def _load_table(title: str, path: Path, model: Model, note: Tell) -> LoadTable:
    names = _step_names(model)
    table = read_loads(path, len(names))
    cases, rows = counted(len(names), "unit load case"), counted(len(table.factors), "row")
    note(f"{title}: {cases}, superposed over the {rows} of {path}")
    for column, name, factors in zip(table.columns, names, table.factors.T, strict=True):
        note(f"  {column}, from {factors.min():g} to {factors.max():g}, multiplies {name}")
    for line in table.notes:
        note(f"  {line}")
    return table


def _step_names(model: Model) -> list[str]:
    return list(model.step_names) or [f"step {number}" for number in range(1, model.stress.shape[1] + 1)]


def _shortened(names: list[str], separator: str = ", ") -> str:
    return separator.join(names if len(names) <= 3 else [names[0], "...", names[-1]])
