"""What each job came to: a table for people, JSON for scripts, and an exit status."""

import json
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Any

import numpy as np

from .._version import __version__
from ..errors import Doubt
from ..result import FatigueMap, Flag, flag_counts
from ..verdict.outcome import STATIC_STRENGTH, Outcome, Verdict
from .tables import aligned

FORMAT_VERSION = 1
"""Of the JSON. Adding a key does not raise it."""


class Status(IntEnum):
    """The values are exit statuses. Of those above 0, the lower is the graver."""

    DONE = 0
    CRASHED = 1
    BAD_INPUT = 2
    OVER_LIMIT = 3
    DOUBTFUL = 4

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True)
class MapSummary:
    """Of the nodes that are not excluded. The names are keys of the JSON report."""

    quantity: str
    greatest: float | None
    """None if no node has a result."""
    node: int | None
    instance: str | None
    nodes_with_result: int
    nodes_above_one: int
    flags: dict[str, int]
    passes: bool | None
    """None without a limit."""


@dataclass(frozen=True)
class JobReport:
    file: Path | None
    status: Status
    seconds: float
    error: str | None = None
    fail_above: float | None = None
    verdict: Verdict | None = None
    maps: dict[str, MapSummary] = field(default_factory=dict)
    outputs: list[Path] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def map_summary(outcome: Outcome, shown: FatigueMap, limit: float | None) -> MapSummary:
    model, kept = outcome.model, ~outcome.excluded
    node = shown.worst_node(kept)
    return MapSummary(
        quantity=shown.quantity,
        greatest=None if node is None else float(shown.values[node]),
        node=None if node is None else int(model.node_labels[node]),
        instance=None if node is None or model.node_instances is None else str(model.node_instances[node]),
        nodes_with_result=int(np.count_nonzero(~np.isnan(shown.values[kept]))),
        nodes_above_one=int(np.count_nonzero(shown.values[kept] > 1)),
        flags={str(flag.name): count for flag, count in flag_counts(shown.flags[kept]).items()},
        passes=None
        if limit is None
        else not {shown.name, STATIC_STRENGTH} & {*outcome.verdict.over_own_limit},
    )


def exit_status(reports: Sequence[JobReport]) -> Status:
    return min((report.status for report in reports if report.status), default=Status.DONE)


def complaint(report: JobReport) -> str | None:
    """Why the job's status is not 0."""
    if report.verdict is None:
        return f"Error: {report.error}"
    if report.status == Status.DOUBTFUL:
        return f"There are doubts: {', '.join(dict.fromkeys(each.kind for each in report.verdict.doubts))}."
    if over := [name for name in report.verdict.over_own_limit if name in report.maps]:
        quantity = report.maps[over[0]].quantity.capitalize()
        return f"{quantity} is above {report.fail_above:g}, or unknown: {', '.join(over)}."
    return " ".join(report.verdict.reasons) if report.status else None


def batch_table(reports: Sequence[JobReport]) -> Iterator[str]:
    rows = [["job", "status", "seconds", "warnings", "map", "greatest", "at node", "flags"]]
    for report in reports:
        job = [str(report.file), str(report.status), f"{report.seconds:.1f}", str(len(report.warnings))]
        for cells in [_cells(name, each) for name, each in report.maps.items()] or [[""] * 4]:
            rows.append([*job, *cells])
            job = [""] * len(job)
    for word in ("fail", "doubtful", "pass"):
        if files := [str(each.file) for each in reports if each.verdict and each.verdict.word == word]:
            yield f"Verdict {word}: {', '.join(files)}"
    yield from aligned(rows, left=[0, 1, 4, 7])
    counts = Counter(report.status for report in reports)
    yield f"{len(reports)} jobs: {', '.join(f'{counts[status]} {status!s}' for status in sorted(counts))}"


def _cells(name: str, summary: MapSummary) -> list[str]:
    flags = ", ".join(flag for flag in summary.flags if flag != Flag.NOT_ASSESSED.name)
    if summary.greatest is None:
        return [f"{name}_{summary.quantity}", "none", "", flags]
    node = f"{summary.instance}.{summary.node}" if summary.instance else str(summary.node)
    return [f"{name}_{summary.quantity}", f"{summary.greatest:#.4g}", node, flags]


def batch_json(reports: Sequence[JobReport]) -> str:
    document = {
        "format_version": FORMAT_VERSION,
        "critplane_version": __version__,
        "exit_status": int(exit_status(reports)),
        "jobs": [_job_json(report) for report in reports],
    }
    return json.dumps(document, indent=2, allow_nan=False)


def verdict_json(verdict: Verdict | None) -> dict[str, Any]:
    def listed(remarks: list[Doubt]) -> list[dict[str, Any]]:
        return [{key: value for key, value in asdict(each).items() if value is not None} for each in remarks]

    if verdict is None:
        return {"verdict": None, "reasons": [], "doubts": [], "verdict_notes": []}
    return {
        "verdict": verdict.word,
        "reasons": verdict.reasons,
        "doubts": listed(verdict.doubts),
        "verdict_notes": listed(verdict.notes),
    }


def _job_json(report: JobReport) -> dict[str, Any]:
    results = {name: asdict(summary) for name, summary in report.maps.items()}
    for summary in results.values():
        if summary["greatest"]:  # JSON has no infinity, and null would pass a script's test against a limit
            summary["greatest"] = min(summary["greatest"], sys.float_info.max)
    return {
        **verdict_json(report.verdict),
        "job": report.file and str(report.file),
        "status": report.status.name.lower(),
        "error": report.error,
        "seconds": round(report.seconds, 3),
        "fail_above": report.fail_above,
        "outputs": [str(path) for path in report.outputs],
        "warnings": report.warnings,
        "results": results,
    }
