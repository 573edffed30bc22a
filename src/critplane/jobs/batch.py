"""Several jobs in one process. None can stop the others, or write over their files."""

import os
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fnmatch import fnmatch
from glob import has_magic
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
        self._reads, self._writes = _Claims(), _Claims()
        for number, file in enumerate(files) if len(files) > 1 else ():
            self._reads.add(number, [file] if file else [])
            # Each job's faults and warnings are told when its turn comes.
            with suppress(Exception), catch_warnings(action="ignore"):
                job = Job.gather(file, flags)
                self._reads.add(number, job.inputs)
                self._writes.add(number, written_files(job))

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
        except BrokenPipeError:  # nobody is listening any more
            raise
        except Exception:  # such as a lack of memory, which the next job may not meet
            return JobReport(
                file, Status.CRASHED, perf_counter() - start, error=traceback.format_exc().strip()
            )
        self._reads.add(number, outcome.model.files)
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
            for verb, claims in ("writes", self._writes), ("reads", self._reads):
                if others := claims.jobs_with(output) - {number}:
                    raise InputError(
                        f"{output}: the job {self.files[min(others)]} {verb} this file. "
                        "Give each job outputs of its own."
                    )


class _Claims:
    """Which jobs use a file: by any name or link, or by a pattern that matches it once it is written."""

    def __init__(self) -> None:
        self._by_key: dict[object, set[int]] = defaultdict(set)
        self._by_pattern: dict[str, set[int]] = defaultdict(set)

    def add(self, job: int, paths: Iterable[Path]) -> None:
        for path in paths:
            for key in _keys(path):
                self._by_key[key].add(job)
            if has_magic(str(path)) and not os.path.lexists(path):
                self._by_pattern[os.path.realpath(path)].add(job)

    def jobs_with(self, path: Path) -> set[int]:
        real, found = os.path.realpath(path), [self._by_key[key] for key in _keys(path)]
        for pattern, jobs in self._by_pattern.items():
            if pattern.count(os.sep) == real.count(os.sep) and fnmatch(real, pattern):
                found.append(jobs)
        return set().union(*found)


def _keys(path: Path) -> Iterator[object]:
    yield os.path.normcase(os.path.realpath(path))
    with suppress(OSError):
        if (status := path.stat()).st_ino:  # some network drives give 0 for all
            yield status.st_dev, status.st_ino
