"""CalculiX results (.frd), as text or binary, gzipped or not."""

import gzip
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...mesh.samples import rows_by_kind
from ...model import COMPONENTS
from ..analyses import Analysis, analysis_warnings
from ..components import Convention
from ..contents import NODES, Contents, Field, Mesh, missing_steps_warning
from ..damage import damaged, inside
from ..labels import Numbering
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
        numbering = _distinct(labels)
    with inside("element block"):
        cells = {name: _indices(numbering, block) for name, block in found.elements.cells.items()}
    names = dict.fromkeys(result.name for result in found.results)
    return Contents(
        mesh=Mesh(points=points, cells=cells, node_labels=labels, element_sets=_material_sets(found)),
        fields=[_field(name, found.results, numbering) for name in names],
        warnings=(*_element_warnings(found.elements), *_gap_warning(found)),
    )


def _material_sets(found: Scan) -> dict[str, dict[str, np.ndarray]]:
    cells, materials = found.elements.cells, found.elements.materials
    return {
        found.material_names.get(number) or f"material.{number}": rows_by_kind(
            cells, np.flatnonzero(materials == number)
        )
        for number in np.unique(materials).tolist()
    }


def _indices(numbering: Numbering, labels: np.ndarray) -> np.ndarray:
    indices = numbering.find(labels)
    if (indices < 0).any():
        raise damaged(f"node {labels[indices < 0][0]} is not in the node block")
    return indices


def _distinct(labels: np.ndarray) -> Numbering:
    numbering = Numbering(labels)
    if len(repeated := numbering.repeated()):
        raise damaged(f"node {repeated[0]} is listed twice")
    return numbering


def _field(name: str, everything: list[Result], numbering: Numbering) -> Field:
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


def _load(results: list[Result], numbering: Numbering) -> np.ndarray:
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
                history[_indices(numbering, _distinct(labels).labels), step] = values
    return history


def _analysis_warnings(results: list[Result], everything: list[Result]) -> list[str]:
    complex_frames = {result.frame for result in everything if result.name == "STRESSI"}
    return analysis_warnings(
        [Analysis.HARMONIC if result.frame in complex_frames else result.analysis for result in results]
    )


def _element_warnings(elements: Elements) -> list[str]:
    warnings = []
    if elements.solid_materials > 1:
        warnings.append(
            f"the model has {elements.solid_materials} materials. CalculiX averages stress across their "
            "boundaries. To keep them apart, print the stress with *EL PRINT and read the .dat file."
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
