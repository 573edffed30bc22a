"""From a result file back to the run that wrote it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple
from warnings import catch_warnings

import numpy as np

from ..errors import InputError, InputWarning, located, unknown
from ..model import Model
from ..report.explanation import Explanation
from .checksums import found_again, is_same, moved
from .defect_inputs import anchored_source
from .defects import FIELDS
from .job import Job
from .running import prepare
from .stored import Stored, read_stored
from .tracing import QUOTED, Tracer

_PATH_KEYS = ("results", "loads", "static", "mesh")
# These do not bear on a node's utilization.
_LEFT_OUT: dict[str, Any] = {
    "output": [],
    "pores": None,
    "failure_probability": False,
    "threads": None,
    "scheduler": None,
}


class Explained(NamedTuple):
    model: Model
    explanations: list[Explanation]
    inputs: list[Path]
    remarks: list[str]


def explain_stored(path: Path, label: int | None, instance: str | None, criteria: Sequence[str]) -> Explained:
    """One node by each criterion. Without a label it is each criterion's worst node."""
    stored = read_stored(path)
    with located(path):
        _require_explainable(stored.record)
        scripts = [Path(entry) for entry in criteria if entry.lower().endswith(".py")]
        places = _places(stored)
        job, remarks = _job(stored, places, scripts)
        with catch_warnings(action="ignore", category=InputWarning):  # the run has given them
            setup = prepare(job, lambda _: None, progress=False)
            for file in {file.resolve() for file in setup.model.files} - set(places.values()):
                raise InputError(f"{file} was no input of the run. Move it away, or run the job again.")
            tracer = Tracer(setup)
            explanations = []
            for name in _chosen(criteria, tracer.criteria, stored.record):
                values = _values(stored, name, len(setup.model.node_labels))
                node = _node(setup.model, label, instance, values["utilization"], stored)
                explanations.append(tracer.explain(name, node, {key: values[key][node] for key in values}))
    inputs = [Path(identity["path"]) for identity in stored.record["inputs"]]
    return Explained(setup.model, explanations, [path, *inputs, *places.values(), *scripts], remarks)


def _require_explainable(record: dict[str, Any]) -> None:
    if record["job"].get("damage"):
        raise InputError(
            "it holds counted damage, and explain traces only a criterion's utilization. "
            "A report of the run (-o report.html) shows the map, the hot spots and each event's share, "
            "and `critplane point --damage` counts and plots one history."
        )
    if "folder" not in record or not all("sha256" in identity for identity in record["inputs"]):
        raise InputError("its record has no checksums, so its inputs cannot be verified. Run the job again.")


def _folders(stored: Stored) -> tuple[Path, Path]:
    """The folder that the result was written to, and the one it is in now."""
    outputs = [Path(stored.record["folder"], name) for name in stored.record["job"]["output"]]
    own = max(outputs, key=lambda path: (path.name == stored.path.name, path.suffix == stored.path.suffix))
    return own.parent.resolve(), stored.path.parent.resolve()


def _places(stored: Stored) -> dict[Path, Path]:
    """Where each input is now. The record itself holds all that the job file and the cards said."""
    needed = (each for each in stored.record["inputs"] if not each["path"].lower().endswith((".toml", ".py")))
    return {Path(each["path"]): found_again(each, *_folders(stored)).resolve() for each in needed}


def _job(stored: Stored, places: dict[Path, Path], scripts: list[Path]) -> tuple[Job, list[str]]:
    folders = {then.parent: now.parent for then, now in places.items()}

    def relocated(given: Any) -> Any:
        if not isinstance(given, str):
            return given and [relocated(each) for each in given]
        path = Path(stored.record["folder"], given).resolve()
        if path in places:
            return places[path]
        return folders[path.parent] / path.name if path.parent in folders else moved(path, *_folders(stored))

    keys = {key: value for key, value in stored.record["job"].items() if key in Job.model_fields} | _LEFT_OUT
    keys |= {key: relocated(keys[key]) for key in _PATH_KEYS}
    keys |= {key: anchored_source(keys[key], relocated) for key in FIELDS}

    # A result file is data: code that it names is run only if the user names it too.
    own = [entry for entry in keys["criterion"] if entry.lower().endswith(".py")]
    recorded = [each for each in stored.record["inputs"] if each["path"].lower().endswith(".py")]
    for script in scripts:
        if not any(is_same(script, identity) for identity in recorded):
            raise InputError(f"{script} is not a file of criteria as the run used it: the checksum differs.")
    remarks = [
        f"The criteria in {name} are explained only with --criterion {name}, which runs that file."
        for name in own
        if not scripts
    ]
    keys["criterion"] = [*(entry for entry in keys["criterion"] if entry not in own), *map(str, scripts)]
    if not keys["criterion"]:
        raise InputError(" ".join(remarks))
    return Job(**keys), remarks


def _chosen(asked: Sequence[str], known: dict[str, bool], record: dict[str, Any]) -> list[str]:
    """`known` tells of each criterion whether it is the user's own."""
    chosen = []
    for entry in asked:
        if entry.lower().endswith(".py"):
            chosen += [name for name, is_own in known.items() if is_own]
        elif matches := [name for name in known if name.lower() == entry.strip().lower().replace("-", "_")]:
            chosen += matches
        elif entry in record["criteria"]:
            raise InputError(f"{entry} is your own criterion. Name its Python file instead.")
        else:
            raise InputError(unknown("criterion of this run", entry, record["criteria"]))
    return list(dict.fromkeys(chosen or known))


def _values(stored: Stored, criterion: str, nodes: int) -> dict[str, np.ndarray]:
    found = {name: stored.field(f"{criterion}_{name}") for name in QUOTED}
    values = {name: field for name, field in found.items() if field is not None and len(field) == nodes}
    if not {"utilization", "flags"} <= values.keys():
        raise InputError(
            f"it lacks the fields of {criterion} at the input's {nodes} nodes. Run the job again."
        )
    return values


def _node(model: Model, label: int | None, instance: str | None, height: np.ndarray, stored: Stored) -> int:
    among, where = np.ones(len(height), bool), ""
    if instance is not None:
        if model.node_instances is None:
            raise InputError("the model has no instances. Leave out --instance.")
        names = list(dict.fromkeys(model.node_instances.tolist()))
        matches = [name for name in names if name == instance or name.lower() == instance.lower()]
        if not matches:
            raise InputError(unknown("instance", instance, names))
        among = model.node_instances == (instance if instance in matches else matches[0])
        where = f" in {instance}"
    if label is None:
        sources = stored.field("source_label")
        is_own = among if sources is None else sources == model.node_labels
        return int(np.lexsort((-np.arange(len(height)), is_own, np.nan_to_num(height, nan=-1), among))[-1])
    nodes = np.flatnonzero(among & (model.node_labels == label))
    if not len(nodes):
        labels = model.node_labels[among]
        raise InputError(
            f"there is no node {label}{where}. The labels run from {labels.min()} to {labels.max()}."
        )
    if len(nodes) > 1 and model.node_instances is not None:
        listed = ", ".join(model.node_instances[nodes])
        raise InputError(f"node {label} is in several instances: {listed}. Choose one with --instance.")
    return int(nodes[0])
