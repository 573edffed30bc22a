"""Running the jobs of one command, and printing what they come to."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import typer

from ..pipeline.batch import Batch
from ..pipeline.job import Job
from ..pipeline.running import Outcome, execute
from ..report.batch import batch_json, batch_table, complaint, exit_status
from ..report.damage import damage_summary
from ..report.defects import defect_summary, pore_table_path
from ..report.summary import summary
from .printing import printed_warnings


def run_jobs(
    files: Sequence[Path | None], flags: dict[str, Any], quiet: bool = False, as_json: bool = False
) -> None:
    reports, is_batch = [], len(files) > 1
    with redirect_stdout(sys.stderr) if as_json else nullcontext():  # also what a user's criterion prints
        batch = Batch(files, flags)
        for number, file in enumerate(files):
            if is_batch and not quiet:
                print(f"== Job {number + 1} of {len(files)}: {file}")
            prefix = f"[{file}] " if is_batch else ""
            with printed_warnings(prefix):
                reports.append(batch.run(number, partial(_execute, quiet=quiet)))
            if line := complaint(reports[-1]):
                print(prefix + line, file=sys.stderr)
            if is_batch and not quiet:
                print()
        if is_batch and not quiet:
            print(*batch_table(reports), sep="\n")
    if as_json:
        print(batch_json(reports))
    if status := exit_status(reports):
        raise typer.Exit(status)


def _execute(job: Job, quiet: bool) -> Outcome:
    outcome = execute(job, (lambda _: None) if quiet else print, progress=not quiet)
    if not quiet:
        for result in outcome.results.values():
            reports: list[Any] = [damage_summary] if job.damage else [summary, defect_summary]
            print("", *(line for report in reports for line in report(outcome.model, result)), sep="\n")
        written = [*job.output, *([pore_table_path(job.output[0])] if job.pores else [])]
        print(f"\nWrote {', '.join(map(str, written))}")
    return outcome
