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

from ..errors import InputError, logged, silenced
from ..options import Options
from ..report.batch import JobReport, Status, map_summary
from ..verdict.outcome import Outcome, Verdict
from .job import Job
from .outputs import written_files


class Batch:
    def __init__(self, files: Sequence[Path | None], flags: dict[str, Any]) -> None:
        """None stands for a job that is given by flags alone."""
        self.files, self._flags = files, flags
        self._reads, self._writes = _Claims(), _Claims()
        if len(files) == 1:
            return
        for number, file in enumerate(files):
            self._reads.add(number, [file] if file else [])
            # Each job's faults and warnings are told when its turn comes.
            with suppress(Exception), silenced():
                job = Job.gather(file, flags)
                self._reads.add(number, job.inputs)
                self._writes.add(number, written_files(job.options))

    def run(self, number: int, execute: Callable[[Job], tuple[Outcome, list[str]]]) -> JobReport:
        """Only the report is kept, so memory does not grow with the number of jobs."""
        file, start = self.files[number], perf_counter()
        try:
            with logged() as log:
                job = Job.gather(file, self._flags)
            self._require_own_outputs(number, job)
            outcome, warnings = execute(job)
        except InputError as error:
            return JobReport(file, Status.BAD_INPUT, perf_counter() - start, error=str(error))
        except BrokenPipeError:  # nobody is listening any more
            raise
        except Exception:  # such as a lack of memory, which the next job may not meet
            return JobReport(
                file, Status.CRASHED, perf_counter() - start, error=traceback.format_exc().strip()
            )
        self._reads.add(number, outcome.model.files)
        options = job.options
        return JobReport(
            file,
            _status(outcome.verdict, options),
            perf_counter() - start,
            fail_above=options.own_limit,
            verdict=outcome.verdict,
            maps={shown.name: map_summary(outcome, shown, options.own_limit) for shown in outcome.maps},
            outputs=written_files(options),
            warnings=list(dict.fromkeys([*log.warnings, *warnings])),
        )

    def _require_own_outputs(self, number: int, job: Job) -> None:
        for output in written_files(job.options):
            for verb, claims in ("writes", self._writes), ("reads", self._reads):
                if others := claims.jobs_with(output) - {number}:
                    raise InputError(
                        f"{output}: the job {self.files[min(others)]} {verb} this file. "
                        "Give each job outputs of its own."
                    )


def _status(verdict: Verdict, options: Options) -> Status:
    is_strictly_over = options.strict and verdict.word == "fail" and (options.fail_above or 1) <= 1
    if verdict.over_own_limit or is_strictly_over:
        return Status.OVER_LIMIT
    return Status.DOUBTFUL if options.strict and verdict.doubts else Status.DONE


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
