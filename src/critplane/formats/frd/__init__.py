"""CalculiX results (.frd), as text or binary, gzipped or not."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...model import COMPONENTS, Caveat
from ..analyses import Analysis
from ..byte_file import ByteFile
from ..components import Convention
from ..contents import NODES, Contents, Field, Mesh, missing_steps
from ..damage import damaged, inside
from ..history import Stepwise
from ..labels import Numbering, at_nodes
from ..registry import reads
from .averaging import remark_on_averaging
from .blocks import Result, Scan, scan
from .deck import steps_beside, with_own_deck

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
    )
    labels = np.concatenate([np.empty(0, int), *found.elements.labels.values()])
    return Contents(
        mesh=mesh,
        fields=[_field(name, found.results, found.numbering) for name in names],
        caveats=_gaps(found),
        with_deck=partial(with_own_deck, labels),
        likely_steps=partial(steps_beside, path),
        review=partial(remark_on_averaging, found.elements.materials),
    )


def _material_sets(found: Scan) -> dict[str, dict[str, np.ndarray]]:
    sets: dict[int, dict[str, np.ndarray]] = {}
    for kind, materials in found.elements.materials.items():
        for number in np.unique(materials).tolist():
            sets.setdefault(number, {})[kind] = np.flatnonzero(materials == number)
    return {found.material_names.get(number) or f"material.{number}": sets[number] for number in sorted(sets)}


def _field(name: str, everything: list[Result], numbering: Numbering) -> Field:
    results = [result for result in everything if result.name == name]
    instants = {result.frame for result in everything if result.origin.analysis is Analysis.INSTANT}
    lacking = instants - {result.frame for result in results}
    complex_frames = {result.frame for result in everything if result.name == "STRESSI"}
    return Field(
        name=name,
        location=NODES,
        width=len(results[0].component_names),
        load=Stepwise(partial(_steps, results, numbering)),
        convention=_CONVENTION,
        component_names=results[0].component_names,
        step_names=tuple(result.step_name for result in results),
        origins=tuple(
            each.origin._replace(analysis=Analysis.HARMONIC) if each.frame in complex_frames else each.origin
            for each in results
        ),
        in_global_axes=True,
        caveats=missing_steps(name, len(results), len(results) + len(lacking)),
    )


def _steps(results: list[Result], numbering: Numbering) -> Iterator[np.ndarray]:
    return (_step(result, results[0].component_names, numbering) for result in results)


def _step(result: Result, names: tuple[str, ...], numbering: Numbering) -> np.ndarray:
    with inside(f"{result.name} of {result.step_name}"):
        if result.component_names != names:
            raise damaged("its components are not those of the first step")
        labels, values = result.rows.labelled_rows(len(names))
        if len(labels) > len(numbering.labels):
            raise InputError(
                f"it has values at {len(labels)} nodes, but the mesh has only {len(numbering.labels)}, as "
                "when *MODEL CHANGE adds elements. Write S in a first step that has all elements."
            )
        return at_nodes(numbering, labels, values)


def _gaps(found: Scan) -> tuple[Caveat, ...]:
    for earlier, later in pairwise(found.results):
        if earlier.serial and later.serial > earlier.serial + 1:
            message = (
                f"result blocks are missing before {later.name} of {later.step_name}: their numbers jump "
                f"from {earlier.serial} to {later.serial}. Read the file as CalculiX wrote it."
            )
            return (Caveat("missing_steps", message, only_as_history=True),)
    return ()
