"""Running the jobs of one command, and printing what they come to."""

import sys
from collections.abc import Sequence
from contextlib import nullcontext, redirect_stdout
from functools import partial
from pathlib import Path
from typing import Any

import typer

from ..jobs.batch import Batch
from ..jobs.job import Job
from ..jobs.outputs import named_outputs
from ..jobs.running import execute
from ..report.batch import batch_json, batch_table, complaint, exit_status
from ..report.summary import summary
from ..verdict.outcome import Outcome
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
                reports.append(batch.run(number, partial(_execute, quiet=quiet, prefix=prefix)))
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


def _execute(job: Job, quiet: bool, prefix: str) -> tuple[Outcome, list[str]]:
    outcome, warnings = execute(job, None if quiet else print, progress=not quiet)
    if quiet:
        for doubt in outcome.verdict.doubts:
            if doubt.message not in warnings:
                print(f"{prefix}Doubt: {doubt.message}", file=sys.stderr)
    else:
        print("", *summary(outcome), sep="\n")
        print(f"\nWrote {', '.join(map(str, named_outputs(job.options)))}")
    return outcome, warnings
