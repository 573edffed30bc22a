"""All that a job's numbers depend on, which a checkpoint must match."""

import json
from collections.abc import Iterable
from typing import Any
from uuid import uuid4

from ..analysis import Analysis
from ..engine.build import build
from ..model import Model
from .job import Job

_WITHOUT_EFFECT = {"output", "threads", "scheduler", "abaqus", "fail_above", "strict", "hot_spots"}


def input_stamps(job: Job, models: Iterable[Model], started_ns: int) -> dict[str, Any]:
    """For each input, what any change to it alters. The job file and cards count by their values instead.

    The time of the last status change is included since, unlike the other, no copy can preserve it.
    """
    stamps: dict[str, Any] = {}
    for path in {*job.data_files, *(file for model in models for file in model.files)}:
        if path.is_file():
            status = path.stat()
            is_as_read = status.st_ctime_ns <= started_ns
            stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns] if is_as_read else uuid4().hex
            stamps[str(path.resolve())] = stamp
    return dict(sorted(stamps.items()))


def identity(job: Job, stamps: dict[str, Any], analysis: Analysis) -> dict[str, Any]:
    """As JSON values. Paths are resolved, so that a job can be resumed from another folder."""
    settings = json.dumps(job.model_dump(exclude=_WITHOUT_EFFECT), default=lambda path: str(path.resolve()))
    return {
        "version": build(),
        "settings": json.loads(settings),
        "inputs": stamps,
        "own_criteria": [digest for each in analysis.assessments for digest in each.own_code(analysis.study)],
    }
