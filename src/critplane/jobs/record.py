"""What goes into a result file: the fields, and the record of how they were made."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .._version import __version__
from ..errors import Log
from ..model import Model
from ..report.batch import verdict_json
from ..result import Flag, NodeResults, map_of
from ..verdict.outcome import Outcome
from .checksums import Identity
from .job import Job

FORMAT_VERSION = 1
"""Of result files. Adding a field or a key does not raise it."""


def output_fields(model: Model, results: Mapping[str, NodeResults]) -> dict[str, np.ndarray]:
    fields: dict[str, np.ndarray] = {}
    for name, result in results.items():
        fields |= {f"{name}_{quantity}": values for quantity, values in map_of(result).fields.items()}
    checked = [each.static_utilization for each in results.values() if each.static_utilization is not None]
    if checked:
        fields["static_utilization"] = np.max(checked, axis=0)
    if (factor := next(iter(results.values())).strength_factor) is not None:
        fields["strength_factor"] = np.ascontiguousarray(factor)
    if (source := next(iter(results.values())).source) is not None:
        fields["source_label"] = model.node_labels[source]
    return fields


def record_of(job: Job, outcome: Outcome, log: Log, inputs: list[Identity]) -> dict[str, Any]:
    criteria = {}
    for shown in outcome.maps:
        settings = outcome.results[shown.name].settings
        criteria[shown.name] = {
            key: settings[key] for key in settings if key not in ("critplane_version", "material")
        }
        if (probability := shown.failure_probability) is not None:
            criteria[shown.name]["failure_probability"] = None if np.isnan(probability) else probability
    return {
        **verdict_json(outcome.verdict),
        "format_version": FORMAT_VERSION,
        "critplane_version": __version__,
        "job": job.model_dump(mode="json"),
        "criteria": criteria,
        "folder": str(Path.cwd()),  # from which the job's paths start
        "inputs": inputs,
        "steps": list(outcome.model.step_names),
        "flags": {flag.name: flag.value for flag in Flag},
        "notes": log.notes,
        "warnings": log.warnings,
    }
