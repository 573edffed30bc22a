"""The end of a batch: a table for people, JSON for scripts, and an exit status."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from .._version import __version__
from ..result import Flag
from .job_report import JobReport, Status, Verdict
from .summary import aligned

FORMAT_VERSION = 1
"""Of the JSON. Adding a key does not raise it."""


def exit_status(reports: Sequence[JobReport]) -> Status:
    return min((report.status for report in reports if report.status), default=Status.DONE)


def complaint(report: JobReport) -> str | None:
    """Why the job's status is not 0."""
    if report.error:
        return f"Error: {report.error}"
    if failed := {name: verdict for name, verdict in report.verdicts.items() if verdict.passes is False}:
        quantity = next(iter(failed.values())).quantity.capitalize()
        return f"{quantity} is above {report.fail_above:g}, or unknown: {', '.join(failed)}."
    return None


def batch_table(reports: Sequence[JobReport]) -> Iterator[str]:
    rows = [["job", "status", "seconds", "warnings", "map", "greatest", "at node", "flags"]]
    for report in reports:
        job = [str(report.file), _in_words(report.status), f"{report.seconds:.1f}", str(len(report.warnings))]
        maps = [_cells(name, verdict) for name, verdict in report.verdicts.items()] or [[""] * 4]
        rows += [[*(job if cells is maps[0] else [""] * len(job)), *cells] for cells in maps]
    yield from aligned(rows, left=[0, 1, 4, 7])
    counts = Counter(report.status for report in reports)
    tally = ", ".join(f"{counts[status]} {_in_words(status)}" for status in sorted(counts))
    yield f"{len(reports)} jobs: {tally}"


def batch_json(reports: Sequence[JobReport]) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "critplane_version": __version__,
        "exit_status": int(exit_status(reports)),
        "jobs": [_job_json(report) for report in reports],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def _in_words(status: Status) -> str:
    return status.name.lower().replace("_", " ")


def _cells(name: str, verdict: Verdict) -> list[str]:
    flags = ", ".join(flag for flag in verdict.flags if flag != Flag.NOT_ASSESSED.name)
    if verdict.greatest is None:
        return [f"{name}_{verdict.quantity}", "none", "", flags]
    node = f"{verdict.instance}.{verdict.node}" if verdict.instance else str(verdict.node)
    return [f"{name}_{verdict.quantity}", f"{verdict.greatest:#.4g}", node, flags]


def _job_json(report: JobReport) -> dict[str, Any]:
    return {
        "job": report.file and str(report.file),
        "status": report.status.name.lower(),
        "error": report.error,
        "seconds": round(report.seconds, 3),
        "fail_above": report.fail_above,
        "outputs": [str(path) for path in report.outputs],
        "warnings": report.warnings,
        # JSON has no infinity, and null would pass a script's test against a limit.
        "results": {
            name: asdict(verdict)
            | {"greatest": verdict.greatest and min(verdict.greatest, sys.float_info.max)}
            for name, verdict in report.verdicts.items()
        },
    }
