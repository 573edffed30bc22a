"""Running a job, from its files to its outputs."""

from collections.abc import Callable
from functools import partial
from os import PathLike
from pathlib import Path
from time import time_ns
from typing import Any

from ..analysis import Analysis
from ..engine.checkpoint import Checkpoint, checkpoint_path
from ..engine.cluster import connected
from ..errors import logged
from ..verdict.outcome import Outcome
from .checksums import identify
from .identity import identity, input_stamps
from .job import Job
from .outputs import check_outputs, claimed, write_outputs
from .record import record_of


def run(job: str | PathLike[str], *, progress: bool = False) -> dict[str, Any]:
    """Run a job file as `critplane run` does, and write its outputs.

    Parameters
    ----------
    job : path
        The TOML file.
    progress : bool
        Whether to show the progress.

    Returns
    -------
    dict of Result or DamageResult
        By the name of the criterion or damage method.

    Examples
    --------
    >>> list(cp.run("demo/job.toml"))
    ['carpinteri', 'findley']
    """
    return execute(Job.gather(Path(job), {}), None, progress)[0].results


def execute(job: Job, show: Callable[[str], None] | None, progress: bool) -> tuple[Outcome, list[str]]:
    """The outcome and the warnings. No output changes before the end."""
    options, started_ns = job.options, time_ns()
    check_outputs(options, job.inputs, has_mesh=True)
    with claimed(options), logged(show) as log, connected(options.scheduler) as cluster:
        analysis = Analysis(options)
        models = analysis.study.models
        files = [*job.inputs, *(file for model in models for file in model.files)]
        check_outputs(options, files, has_mesh=analysis.study.model.points is not None)
        inputs = identify(files)
        whose = partial(identity, job, input_stamps(job, models, started_ns), analysis)
        checkpoint = Checkpoint(checkpoint_path(options.output[0]), whose)
        outcome = analysis.run(progress, checkpoint, cluster)
        write_outputs(analysis, outcome, record_of(job, outcome, log, inputs.result()), progress)
        checkpoint.remove()
    return outcome, log.warnings
