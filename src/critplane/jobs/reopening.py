"""From a result file back to the run that wrote it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..analysis import Analysis
from ..criteria.criterion import CRITERIA
from ..criteria.explanation import QUOTED, Explanation
from ..errors import InputError, located, silenced, unknown
from ..files.schema import as_key
from ..model import Model
from ..options import Options
from .checksums import found_again, is_same, moved
from .job import OPTIONS, Job, with_paths_changed
from .stored import Stored, read_stored

# These do not bear on a node's utilization, and no program is started because a result names it.
_LEFT_OUT = {"pores", "failure_probability", "threads", "scheduler", "abaqus"}


class Explained(NamedTuple):
    model: Model
    explanations: list[Explanation]
    inputs: list[Path]
    remarks: list[str]


def explain_stored(path: Path, label: int | None, instance: str | None, criteria: Sequence[str]) -> Explained:
    """One node by each criterion. Without a label it is each criterion's worst node."""
    stored = read_stored(path)
    with located(path), silenced():  # the run has given its warnings
        _require_explainable(stored.record)
        scripts = [Path(entry) for entry in criteria if entry.lower().endswith(".py")]
        places = _places(stored)
        options, remarks = _options(stored, places, scripts)
        analysis = Analysis(options)
        model, explanations = analysis.study.model, []
        if strangers := {file.resolve() for file in model.files} - set(places.values()):
            raise InputError(
                f"{strangers.pop()} was no input of the run. Move it away, or run the job again."
            )
        quantity = "damage" if options.damage else "utilization"
        for name in _chosen(criteria, analysis.names, stored.record):
            values = _values(stored, name, quantity, len(model.node_labels))
            height = np.where(analysis.study.excluded, np.nan, values[quantity])
            node = _node(model, label, instance, height, stored)
            if explanation := analysis.explain(name, node, {key: each[node] for key, each in values.items()}):
                explanations.append(explanation)
    inputs = [Path(identity["path"]) for identity in stored.record["inputs"]]
    return Explained(model, explanations, [path, *inputs, *places.values(), *scripts], remarks)


def _require_explainable(record: dict[str, Any]) -> None:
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


def _options(stored: Stored, places: dict[Path, Path], scripts: list[Path]) -> tuple[Options, list[str]]:
    folders = {then.parent: now.parent for then, now in places.items()}

    def relocated(given: str | Path) -> Path:
        path = Path(stored.record["folder"], given).resolve()
        if path in places:
            return places[path]
        return folders[path.parent] / path.name if path.parent in folders else moved(path, *_folders(stored))

    job = Job(
        **{name: value for name, value in stored.record["job"].items() if name in OPTIONS.keys() - _LEFT_OUT}
    )
    keys = {name: with_paths_changed(name, value, relocated) for name, value in job}

    # A result file is data: code that it names is run only if the user names it too.
    recorded = [each for each in stored.record["inputs"] if each["path"].lower().endswith(".py")]
    for script in scripts:
        if not any(is_same(script, identity) for identity in recorded):
            raise InputError(f"{script} is not a file of criteria as the run used it: the checksum differs.")
    remarks = [
        f"The criteria in {name} are explained only with --criterion {name}, which runs that file."
        for name in stored.record["job"]["criterion"]
        if name.lower().endswith(".py") and not scripts
    ]
    keys["criterion"] = [entry for entry in keys["criterion"] if not isinstance(entry, Path)] + scripts
    if not (keys["criterion"] or keys["damage"]):
        raise InputError(" ".join(remarks))
    return Options(**keys), remarks


def _chosen(asked: Sequence[str], known: list[str], record: dict[str, Any]) -> list[str]:
    chosen = []
    for entry in asked:
        if entry.lower().endswith(".py"):
            chosen += [name for name in known if name not in CRITERIA]
        elif matches := [name for name in known if name.lower() == as_key(entry)]:
            chosen += matches
        elif entry in record["criteria"]:
            raise InputError(f"{entry} is your own criterion. Name its Python file instead.")
        else:
            raise InputError(unknown("criterion of this run", entry, record["criteria"]))
    return list(dict.fromkeys(chosen or known))


def _values(stored: Stored, criterion: str, quantity: str, nodes: int) -> dict[str, np.ndarray]:
    found = {name: stored.field(f"{criterion}_{name}") for name in (quantity, "flags", *QUOTED)}
    values = {name: field for name, field in found.items() if field is not None and len(field) == nodes}
    if not {quantity, "flags"} <= values.keys():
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
