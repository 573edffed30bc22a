"""CalculiX results (.frd), as text or binary, gzipped or not."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...model import COMPONENTS
from ..analyses import Analysis, analysis_warnings
from ..byte_file import ByteFile
from ..components import Convention
from ..contents import NODES, Contents, Field, Mesh, missing_steps_warning
from ..damage import damaged, inside
from ..history import Stepwise
from ..labels import Numbering, at_nodes
from ..registry import reads
from .blocks import Result, Scan, scan
from .elements import SOLIDS, Elements

_CONVENTION = Convention(COMPONENTS, "CalculiX's convention")


@reads(".frd", ".frd.gz")
def read(path: Path) -> Contents:
    found = scan(ByteFile(path, unzip=True))
    names = dict.fromkeys(result.name for result in found.results)
    mesh = Mesh(
        points=found.points,
        cells=found.elements.cells,
        node_labels=found.labels,
        element_sets=_material_sets(found),
        shell_warning=_shell_warning(found.elements),
    )
    return Contents(
        mesh=mesh,
        fields=[_field(name, found.results, found.numbering) for name in names],
        warnings=(*_material_warning(found.elements), *_gap_warning(found)),
    )


def _material_sets(found: Scan) -> dict[str, dict[str, np.ndarray]]:
    sets: dict[int, dict[str, np.ndarray]] = {}
    for kind, materials in found.elements.materials.items():
        for number in np.unique(materials).tolist():
            sets.setdefault(number, {})[kind] = np.flatnonzero(materials == number)
    return {found.material_names.get(number) or f"material.{number}": sets[number] for number in sorted(sets)}


def _field(name: str, everything: list[Result], numbering: Numbering) -> Field:
    results = [result for result in everything if result.name == name]
    frames = len({result.frame for result in everything})
    return Field(
        name=name,
        location=NODES,
        width=len(results[0].component_names),
        load=Stepwise(partial(_steps, results, numbering)),
        convention=_CONVENTION,
        component_names=results[0].component_names,
        step_names=tuple(result.step_name for result in results),
        warnings=(
            *missing_steps_warning(name, len(results), frames),
            *_analysis_warnings(results, everything),
        ),
    )


def _steps(results: list[Result], numbering: Numbering) -> Iterator[np.ndarray]:
    return (_step(result, results[0].component_names, numbering) for result in results)


def _step(result: Result, names: tuple[str, ...], numbering: Numbering) -> np.ndarray:
    with inside(f"{result.name} of {result.step_name}"):
        if result.component_names != names:
            raise damaged("its components are not those of the first step")
        return at_nodes(numbering, *result.rows.labelled_rows(len(names)))


def _analysis_warnings(results: list[Result], everything: list[Result]) -> list[str]:
    complex_frames = {result.frame for result in everything if result.name == "STRESSI"}
    return analysis_warnings(
        [Analysis.HARMONIC if result.frame in complex_frames else result.analysis for result in results]
    )


def _material_warning(elements: Elements) -> list[str]:
    if (count := elements.solid_materials) < 2:
        return []
    return [
        f"the model has {count} materials. CalculiX averages stress across their "
        "boundaries. To keep them apart, print the stress with *EL PRINT and read the .dat file."
    ]


def _shell_warning(elements: Elements) -> str:
    others = ", ".join(name for name in elements.cells if name not in SOLIDS)
    return others and (
        f"there are {others} elements. If they are shells or beams, their bending stress has "
        "been averaged away: solve again with OUTPUT=3D."
    )


def _gap_warning(found: Scan) -> list[str]:
    for earlier, later in pairwise(found.results):
        if earlier.serial and later.serial > earlier.serial + 1:
            return [
                f"result blocks are missing before {later.name} of {later.step_name}: their numbers jump "
                f"from {earlier.serial} to {later.serial}. Check that no step has been lost."
            ]
    return []
