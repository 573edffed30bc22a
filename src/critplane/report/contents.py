"""What a model holds, for a look before the run."""

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from ..model import Model, StressArray
from .tables import aligned

_TENSORS_AT_ONCE = 1 << 18
_MOST_STEPS_LISTED = 100


def contents(model: Model) -> Iterator[str]:
    nodes, steps, _ = model.stress.shape
    yield from model.notes
    yield f"Nodes: {nodes}, labelled {model.node_labels.min()} to {model.node_labels.max()}"
    yield f"Cells: {', '.join(f'{len(block)} {kind}' for kind, block in model.cells.items()) or 'none'}"
    if model.points is not None:
        points = model.points / model.length_scale
        ranges = zip("xyz", points.min(axis=0), points.max(axis=0), strict=True)
        yield "Extent: " + ", ".join(f"{axis} from {low:.6g} to {high:.6g}" for axis, low, high in ranges)
    if model.node_instances is not None:
        yield from _listing("Instances", "nodes", Counter(model.node_instances.tolist()))
    element_counts = {name: sum(map(len, blocks.values())) for name, blocks in model.element_sets.items()}
    yield from _listing("Element sets", "elements", element_counts)
    yield from _listing("Node sets", "nodes", {name: len(nodes) for name, nodes in model.node_sets.items()})

    greatest, invalid = _survey(model)
    names = model.step_names or [""] * steps
    rows = [
        [str(step + 1), f"{greatest[step]:.5g}", str(invalid[step]), names[step]] for step in range(steps)
    ]
    if steps > _MOST_STEPS_LISTED:
        rows[_MOST_STEPS_LISTED - 5 : -5] = [["...", "", "", ""]]
    yield f"Steps: {steps}"
    header = ["step", "greatest von Mises", "invalid nodes", "name"]
    yield from (f"  {line}" for line in aligned([header, *rows], left=[3]))


def _listing(title: str, things: str, counts: Mapping[str, int]) -> Iterator[str]:
    if counts:
        yield f"{title}: {len(counts)}"
        rows = [[name, str(count)] for name, count in counts.items()]
        yield from (f"  {line}" for line in aligned([["name", things], *rows], left=[0]))


def _survey(model: Model) -> tuple[np.ndarray, np.ndarray]:
    """Each step's greatest von Mises stress on any side, and its count of nodes without a finite stress."""
    greatest, invalid = _survey_of(model.stress)
    if model.sides is not None:
        greatest = np.maximum(greatest, _survey_of(model.sides.stress)[0])
    return greatest, invalid - (0 if model.skipped is None else model.skipped.sum())


def _survey_of(array: StressArray) -> tuple[np.ndarray, np.ndarray]:
    nodes, steps, _ = array.shape
    greatest, invalid = np.zeros(steps), np.zeros(steps, int)
    at_once = max(1, _TENSORS_AT_ONCE // steps)
    for start in range(0, nodes, at_once):
        stress = np.asarray(array[start : start + at_once], dtype=float)
        with np.errstate(invalid="ignore", over="ignore"):
            direct = ((stress[..., :3] - stress[..., [1, 2, 0]]) ** 2).sum(axis=2)
            mises = np.sqrt(direct / 2 + 3 * (stress[..., 3:] ** 2).sum(axis=2))
        valid = np.isfinite(mises)
        greatest = np.maximum(greatest, mises.max(axis=0, where=valid, initial=0))
        invalid += (~valid).sum(axis=0)
    return greatest, invalid
