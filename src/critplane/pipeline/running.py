"""Running a job, from its files to its outputs."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import formats
from ..criteria.registry import Options
from ..errors import collected_warnings
from ..files import require_file, require_writable
from ..loading.load_table import read_loads
from ..loading.steps import select_steps
from ..model import Model
from ..result import Result
from .assessment import Assessor
from .job import Job
from .notches import CriticalDistance
from .record import output_fields, record_of

Tell = Callable[[str], None]


class Outcome(NamedTuple):
    model: Model
    results: dict[str, Result]


def run(job: str | PathLike[str], *, progress: bool = False) -> dict[str, Result]:
    """Run a TOML job file as `critplane run` does, write its outputs, and return the results by criterion."""
    return execute(Job.gather(Path(job), {}), lambda _: None, progress).results


def execute(job: Job, tell: Tell, progress: bool) -> Outcome:
    """All that can be checked is checked before the long work, and nothing is written before its end."""
    notes: list[str] = []

    def note(line: str) -> None:
        notes.append(line)
        tell(line)

    with collected_warnings() as warnings:
        options = Options(job.amplitude, job.tolerance)
        assessor = Assessor.of(job.material, job.criterion, options, job.threads, progress)
        distance = CriticalDistance.of(job.tcd, job.critical_distance, job.symmetry, job.material)
        _check_outputs(job, job.inputs, has_mesh=True)
        if job.loads:
            require_file(job.loads)

        model = formats.read(job.results, field=job.field, components=job.components)
        _check_outputs(job, list(model.files), has_mesh=model.points is not None)
        nodes, steps, _ = model.stress.shape
        note(f"Read {_shortened([str(path) for path in job.results])}: {nodes} nodes, {steps} steps")
        for line in model.notes:
            note(line)
        if job.steps is not None:
            model = select_steps(model, job.steps)
        loads = _loads(job, model, note)
        note(f"Material: {job.material}")
        if distance is None and job.material.critical_distance:
            note("The card has a critical distance, but without --tcd the stress is not averaged.")
        results = assessor.on_model(model, loads, distance, note)

    fields, record = output_fields(model, results), record_of(job, model, results, notes, warnings)
    for path in job.output:
        formats.write_result(path, model, fields, record)
    return Outcome(model, results)


def _check_outputs(job: Job, inputs: list[Path], has_mesh: bool) -> None:
    for output in job.output:
        for path in formats.output_files(output):
            require_writable(path, inputs)
        formats.check_output(output, has_mesh=has_mesh)


def _loads(job: Job, model: Model, note: Tell) -> np.ndarray | None:
    """The load table, if any, after saying what the steps are taken for."""
    count = model.stress.shape[1]
    names = list(model.step_names) or [f"step {number}" for number in range(1, count + 1)]
    if job.loads is None:
        note(f"Loading: {count} steps as one repeating cycle ({_shortened(names, '; ')})")
        return None
    table = read_loads(job.loads, count)
    note(f"Loading: {count} unit load cases, superposed over the {len(table.factors)} rows of {job.loads}")
    for column, name, factors in zip(table.columns, names, table.factors.T, strict=True):
        note(f"  {column}, from {factors.min():g} to {factors.max():g}, multiplies {name}")
    for line in table.notes:
        note(f"  {line}")
    return table.factors


def _shortened(names: list[str], separator: str = ", ") -> str:
    return separator.join(names if len(names) <= 3 else [names[0], "...", names[-1]])
