"""CalculiX results (.frd), as text or binary, gzipped or not."""

import gzip
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...model import COMPONENTS
from ..components import Convention
from ..contents import NODES, Contents, Field, Mesh, missing_steps_warning
from ..damage import damaged, inside
from ..registry import reads
from .blocks import Result, Scan, scan
from .elements import SOLIDS, Elements
from .rows import labelled_rows

_CONVENTION = Convention(COMPONENTS, "CalculiX's convention")


@reads(".frd", ".frd.gz")
def read(path: Path) -> Contents:
    content = path.read_bytes()
    found = scan(gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content)
    with inside("node block"):
        labels, points = labelled_rows(found.nodes, 3)
        numbering = _Numbering(labels)
    with inside("element block"):
        cells = {name: numbering.indices(block) for name, block in found.elements.cells.items()}
    names = dict.fromkeys(result.name for result in found.results)
    return Contents(
        mesh=Mesh(points=points, cells=cells, node_labels=labels),
        fields=[_field(name, found.results, numbering) for name in names],
        warnings=(*_element_warnings(found.elements), *_gap_warning(found)),
    )


class _Numbering:
    """Finds nodes by their labels."""

    def __init__(self, labels: np.ndarray) -> None:
        self.labels = labels
        self._order = np.argsort(labels, kind="stable")
        self._ascending = labels[self._order]
        _require_distinct(self._ascending)

    def indices(self, labels: np.ndarray) -> np.ndarray:
        places = np.searchsorted(self._ascending, labels)
        is_known = places < len(self.labels)
        is_known[is_known] = self._ascending[places[is_known]] == labels[is_known]
        if not is_known.all():
            raise damaged(f"node {labels[~is_known][0]} is not in the node block")
        return self._order[places]


def _require_distinct(ascending: np.ndarray) -> None:
    repeated = ascending[1:][np.diff(ascending) == 0]
    if len(repeated):
        raise damaged(f"node {repeated[0]} is listed twice")


def _field(name: str, everything: list[Result], numbering: _Numbering) -> Field:
    results = [result for result in everything if result.name == name]
    frames = len({result.frame for result in everything})
    return Field(
        name=name,
        location=NODES,
        width=len(results[0].component_names),
        load=partial(_load, results, numbering),
        convention=_CONVENTION,
        component_names=results[0].component_names,
        step_names=tuple(result.step_name for result in results),
        warnings=(
            *missing_steps_warning(name, len(results), frames),
            *_analysis_warnings(results, everything),
        ),
    )


def _load(results: list[Result], numbering: _Numbering) -> np.ndarray:
    names = results[0].component_names
    dtype = np.result_type(*{result.rows.dtype for result in results})
    history = np.full((len(numbering.labels), len(results), len(names)), np.nan, dtype)
    for step, result in enumerate(results):
        with inside(f"{result.name} of {result.step_name}"):
            if result.component_names != names:
                raise damaged("its components are not those of the first step")
            labels, values = labelled_rows(result.rows, len(names))
            if np.array_equal(labels, numbering.labels):
                history[:, step] = values
            else:
                _require_distinct(np.sort(labels))
                history[numbering.indices(labels), step] = values
    return history


def _analysis_warnings(results: list[Result], everything: list[Result]) -> list[str]:
    complex_frames = {result.frame for result in everything if result.name == "STRESSI"}
    counts = {
        "mode shapes, whose scale is arbitrary": sum(result.analysis == "frequency" for result in results),
        "from a buckling analysis, whose modes have an arbitrary scale": sum(
            result.analysis == "buckling" for result in results
        ),
        "one part of a complex response to a frequency": sum(
            result.frame in complex_frames for result in results
        ),
    }
    return [
        f"{count} of {len(results)} steps are {kind}. They are not instants of a load cycle: "
        "leave them out, or scale them with a load table."
        for kind, count in counts.items()
        if count
    ]


def _element_warnings(elements: Elements) -> list[str]:
    warnings = []
    if elements.solid_materials > 1:
        warnings.append(
            f"the model has {elements.solid_materials} materials. CalculiX averages stress across their "
            "boundaries, and every node is assessed against the one material that you give."
        )
    if others := [name for name in elements.cells if name not in SOLIDS]:
        warnings.append(
            f"there are {', '.join(others)} elements. If they are shells or beams, their bending stress has "
            "been averaged away: solve again with OUTPUT=3D."
        )
    return warnings


def _gap_warning(found: Scan) -> list[str]:
    for earlier, later in pairwise(found.results):
        if earlier.serial and later.serial > earlier.serial + 1:
            return [
                f"result blocks are missing before {later.name} of {later.step_name}: their numbers jump "
                f"from {earlier.serial} to {later.serial}. Check that no step has been lost."
            ]
    return []
