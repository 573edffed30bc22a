"""What must be the same for two processes to find the same numbers."""

import json
from collections.abc import Iterable
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import numba
import numpy as np

import critplane_kernels
from critplane_kernels.planes.custom import call_each

from .._version import __version__
from ..criteria.custom import Custom
from ..model import Model
from .job import Job
from .zone import Zone

_WITHOUT_EFFECT = {"output", "threads", "scheduler", "fail_above"}
_PROBES = 1 << 14


@cache
def build() -> str:
    """The version, the code itself, since it may have been edited, and the libraries that do the sums."""
    digest = sha256()
    for package in Path(__file__).parents[1], Path(critplane_kernels.__file__).parent:
        for source in sorted(package.rglob("*.py"), key=Path.as_posix):
            digest.update(source.read_bytes())
    libraries = f"NumPy {np.__version__}, Numba {numba.__version__}"
    return f"critplane {__version__} (code {digest.hexdigest()[:8]}, {libraries})"


def input_stamps(job: Job, models: Iterable[Model | None], started_ns: int) -> dict[str, Any]:
    """For each input, what any change to it alters. The job file and cards count by their values instead.

    The time of the last status change is included since, unlike the other, no copy can preserve it.
    """
    stamps: dict[str, Any] = {}
    for path in {*job.data_files, *(file for model in models if model for file in model.files)}:
        if path.is_file():
            status = path.stat()
            is_as_read = status.st_ctime_ns <= started_ns
            stamp = [status.st_size, status.st_mtime_ns, status.st_ctime_ns] if is_as_read else uuid4().hex
            stamps[str(path.resolve())] = stamp
    return dict(sorted(stamps.items()))


def identity(job: Job, stamps: dict[str, Any], zones: Iterable[Zone]) -> dict[str, Any]:
    """All that a job's numbers depend on, as JSON values."""
    settings = json.dumps(job.model_dump(exclude=_WITHOUT_EFFECT), default=_resolved)
    return {
        "version": build(),
        "settings": _with_resolved_names(json.loads(settings), job),
        "inputs": stamps,
        "own_criteria": [behaviour for zone in zones for behaviour in _own_criteria(zone)],
    }


def difference(saved: dict[str, Any], own: dict[str, Any]) -> str:
    """In words, the first way in which two unequal identities differ."""
    if saved.get("version") != own["version"]:
        return f"it was made by {saved.get('version', 'another version')}"
    for part, words in ("settings", "it was made with another {}"), ("inputs", "{} has changed"):
        before, now = saved.get(part, {}), own[part]
        for key in (key for key in now | before if before.get(key) != now.get(key)):
            return words.format(f"value of {key}" if part == "settings" else key)
    return "the code of a criterion has changed"


def _resolved(path: Path) -> str:
    """So that a job can be resumed from another folder."""
    return str(path.resolve())


def _with_resolved_names(settings: dict[str, Any], job: Job) -> dict[str, Any]:
    criteria = [_resolved(entry) if isinstance(entry, Path) else entry for entry in job.criteria]
    return settings | {"criterion": criteria}


def _own_criteria(zone: Zone) -> Iterable[str]:
    """A digest of each one's values, since it may take code and numbers from beyond its own file."""
    for evaluation in zone.criteria.values():
        if isinstance(criterion := evaluation.criterion, Custom):
            rng, values = np.random.default_rng(0), np.empty(_PROBES)
            sizes = (zone.material.axial_limit or 100.0) * 10 ** rng.uniform(-2, 1.5, (_PROBES, 1))
            call_each(criterion.compiled.address, sizes * rng.uniform([0, 0, -1], 1, (_PROBES, 3)), values)
            choices = f"{criterion.name} {criterion.on_worst_plane} {evaluation.options.amplitude}"
            yield sha256(choices.encode() + values.tobytes()).hexdigest()
