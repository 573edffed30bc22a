"""Several jobs in one process. None can stop the others, or write over their files."""

import os
import traceback
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from time import perf_counter
from typing import Any
from warnings import catch_warnings

from ..errors import InputError, collected_warnings
from ..report.job_report import JobReport, Status, verdict_of
from .job import Job
from .running import Outcome, written_files


class Batch:
    def __init__(self, files: Sequence[Path | None], flags: dict[str, Any]) -> None:
        """None stands for a job that is given by flags alone."""
        self.files, self._flags = files, flags
        self._reads: dict[int, list[Path]] = {}
        self._writes: dict[int, list[Path]] = {}
        for number, file in enumerate(files) if len(files) > 1 else ():
            self._reads[number] = [file] if file else []
            # Each job's faults and warnings are told when its turn comes.
            with suppress(Exception), catch_warnings(action="ignore"):
                job = Job.gather(file, flags)
                self._reads[number] = job.inputs
                self._writes[number] = written_files(job)

    def run(self, number: int, execute: Callable[[Job], Outcome]) -> JobReport:
        """Only the report is kept, so memory does not grow with the number of jobs."""
        file, start = self.files[number], perf_counter()
        try:
            with collected_warnings() as warnings:
                job = Job.gather(file, self._flags)
            self._require_own_outputs(number, job)
            outcome = execute(job)
        except InputError as error:
            return JobReport(file, Status.BAD_INPUT, perf_counter() - start, error=str(error))
        except Exception:  # such as a lack of memory, which the next job may not meet
            return JobReport(
                file, Status.CRASHED, perf_counter() - start, error=traceback.format_exc().strip()
            )
        self._reads[number] = [*job.inputs, *outcome.model.files]
        verdicts = {
            name: verdict_of(outcome.model, result, job.fail_above)
            for name, result in outcome.results.items()
        }
        is_over = any(verdict.passes is False for verdict in verdicts.values())
        return JobReport(
            file,
            Status.OVER_LIMIT if is_over else Status.DONE,
            perf_counter() - start,
            fail_above=job.fail_above,
            verdicts=verdicts,
            outputs=written_files(job),
            warnings=list(dict.fromkeys([*warnings, *outcome.warnings])),
        )

    def _require_own_outputs(self, number: int, job: Job) -> None:
        for output in written_files(job):
            for verb, by_job in ("writes", self._writes), ("reads", self._reads):
                for other, paths in by_job.items():
                    if other != number and _is_among(output, paths):
                        raise InputError(
                            f"{output}: the job {self.files[other]} {verb} this file. "
                            "Give each job outputs of its own."
                        )


def _is_among(output: Path, paths: Iterable[Path]) -> bool:
    """By any name or link, and also where a path is a pattern that would match it once it is written."""
    real = os.path.realpath(output)
    for path in paths:
        with suppress(OSError):
            if output.samefile(path):
                return True
        named = os.path.realpath(path)
        is_pattern = not os.path.lexists(path) and named.count(os.sep) == real.count(os.sep)
        if os.path.normcase(named) == os.path.normcase(real) or (is_pattern and fnmatch(real, named)):
            return True
    return False
