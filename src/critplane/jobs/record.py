"""What goes into a result file: the fields, and the record of how they were made."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._version import __version__
from ..life.damage_result import DamageResult, quantities_of
from ..model import Model
from ..result import Flag, Result, arrays_of
from .checksums import Identity
from .job import Job

FORMAT_VERSION = 1
"""Of result files. Adding a field or a key does not raise it."""


def output_fields(model: Model, results: Mapping[str, Result | DamageResult]) -> dict[str, np.ndarray]:
    fields: dict[str, np.ndarray] = {}
    for name, result in results.items():
        if isinstance(result, DamageResult):
            arrays = quantities_of(result)
        else:
            arrays = {
                "utilization": result.utilization,
                "safety_factor": result.safety_factor,
                **arrays_of(result),
            }
        fields |= {f"{name}_{quantity}": values for quantity, values in arrays.items() if quantity != "index"}
    source = next(iter(results.values())).source
    return fields if source is None else {**fields, "source_label": model.node_labels[source]}


def record_of(
    job: Job,
    model: Model,
    results: Mapping[str, Result | DamageResult],
    notes: list[str],
    warnings: list[str],
    inputs: list[Identity],
) -> dict[str, Any]:
    common = ("critplane_version", "material")
    return {
        "format_version": FORMAT_VERSION,
        "critplane_version": __version__,
        "job": job.model_dump(mode="json"),
        "criteria": {
            name: {key: value for key, value in result.settings.items() if key not in common}
            | _probability(result)
            for name, result in results.items()
        },
        "folder": str(Path.cwd()),  # from which the job's paths start
        "inputs": inputs,
        "steps": list(model.step_names),
        "flags": {flag.name: flag.value for flag in Flag},
        "notes": notes,
        "warnings": warnings,
    }


def _probability(result: Result | DamageResult) -> dict[str, float | None]:
    if isinstance(result, DamageResult) or (probability := result.failure_probability) is None:
        return {}
    return {"failure_probability": None if np.isnan(probability) else probability}  # JSON has no NaN
