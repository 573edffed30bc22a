"""Parts that turn. A critical plane is a plane of the material, so the stress is turned back with it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import InputError
from ..mesh.extrapolation import ELEMENTS
from ..mesh.rotation import deformation_gradients, degrees_turned, rotations, strain_sizes
from ..model import Caveat
from .analyses import Analysis, Origin
from .contents import NODES, AnyField, Field, Mesh, Remarks, SampledField
from .history import Stepwise, each_step

_SLIGHT_DEGREES = 1.0  # this moves under 2 % of a normal stress into shear
_LARGE_DEGREES = 5.0
_CLEARLY_LESS = 0.5
_SURVEYED_CELLS = 5000
_DISPLACEMENT = re.compile(r"(?:u|displ?|displacements?)(?:_?([xyz]))?", re.IGNORECASE)


def with_displacements(stress: Field | SampledField, fields: Sequence[AnyField]) -> Field | SampledField:
    """The stress, with the file's nodal displacements if it has them as a vector or as its components."""
    found: dict[str, Field] = {}
    for field in fields:
        if (
            isinstance(field, Field)
            and field.location == NODES
            and (name := _DISPLACEMENT.fullmatch(field.name))
        ):
            is_read_by_step = isinstance(field.load, Stepwise) or len(field.step_names) == 1
            if is_read_by_step and field.width in ((1,) if name[1] else (2, 3)):
                found[(name[1] or "").lower()] = field
    axes = "".join(sorted(found))
    if "" not in found and axes not in ("xy", "xyz"):
        return stress
    parts = [found[""]] if "" in found else [found[axis] for axis in axes]
    return replace(stress, displacements=partial(_at_steps, parts, stress.step_names))


def rotations_by_step(
    field: Field | SampledField, mesh: Mesh, origins: Sequence[Origin], remarks: Remarks
) -> Iterator[np.ndarray] | None:
    """(nodes, 3, 3) for each step, or None if the part does not turn."""
    try:
        survey = _Survey(field, mesh, origins)
    except InputError as error:
        message = f"its displacements, which show whether the part turns, cannot be read: {error}"
        remarks.caveats.append(Caveat("no_displacements", message, only_as_history=True))
        return None
    is_turned = survey.degrees > _SLIGHT_DEGREES
    suspects = [step for step in survey.unmeasured if is_turned or origins[step].is_nonlinear]
    if suspects:
        remarks.caveats.append(
            Caveat(
                "no_displacements",
                "the analysis is nonlinear, but the file lacks the displacements that would show whether the "
                "part turns. Write U wherever S is written, to an .odb, .fil or .frd file.",
                tuple(suspects),
                np.flatnonzero(survey.is_unmeasured) if survey.is_unmeasured.any() else None,
                only_as_history=True,
            )
        )
    if not is_turned:
        if survey.unclear_degrees > _LARGE_DEGREES and not mesh.solver_steps:
            message = (
                f"the part turns by {survey.unclear_degrees:.0f}°, and the file does not tell whether the "
                "solver allowed for that. The stress is left in fixed axes. Give the deck with --mesh."
            )
            remarks.caveats.append(Caveat("rotation", message, only_as_history=True))
        return None
    remarks.notes.append(
        "The part turns, so the stress is turned back with each node's rotation. Critical planes are those "
        "of the undeformed part."
    )
    if not field.in_global_axes and not mesh.solver_steps:
        message = (
            "the part turns, and its stress was taken to be in global axes, which the file does not confirm. "
            "Give the deck with --mesh. If the axes turn with the material, export it without displacements."
        )
        remarks.caveats.append(Caveat("rotation", message))
    return _rotations(field, mesh, origins)


class _Survey:
    """How far an even sample of the cells turns. Most parts do not, and need nothing more."""

    def __init__(self, field: Field | SampledField, mesh: Mesh, origins: Sequence[Origin]) -> None:
        self.degrees = self.unclear_degrees = 0.0
        self.unmeasured = [step for step, each in enumerate(origins) if each.analysis is Analysis.INSTANT]
        self.is_unmeasured = np.zeros(mesh.node_count, bool)
        """Marks nodes only if every step has displacements at others."""
        blocks = {kind: block for kind, block in mesh.cells.items() if kind in ELEMENTS}
        if field.displacements is None or mesh.points is None or not blocks:
            return
        sample = {kind: block[:: len(block) // _SURVEYED_CELLS + 1] for kind, block in blocks.items()}
        nodes = np.unique(np.concatenate([block.ravel() for block in sample.values()]))
        sample = {kind: np.searchsorted(nodes, block) for kind, block in sample.items()}
        self.unmeasured, lacks_a_step = [], False
        for step, (origin, shifts) in enumerate(zip(origins, field.displacements(), strict=True)):
            if origin.analysis is not Analysis.INSTANT:
                continue
            if shifts is None or len(shifts) != len(mesh.points):
                self.unmeasured.append(step)
                lacks_a_step = True
                continue
            if (is_blank := np.isnan(shifts).any(axis=1)).any():
                self._add_blanks(step, is_blank, blocks)
            points = mesh.points[nodes]
            self._add(deformation_gradients(points, sample, points + shifts[nodes]), origin)
        if lacks_a_step:
            self.is_unmeasured[:] = False

    def _add_blanks(self, step: int, is_blank: np.ndarray, blocks: dict[str, np.ndarray]) -> None:
        touched = np.concatenate([block[is_blank[block].any(axis=1)].ravel() for block in blocks.values()])
        if len(touched):
            self.is_unmeasured[touched] = True
            self.unmeasured.append(step)

    def _add(self, gradients: np.ndarray, origin: Origin) -> None:
        # No rotation is greater than the whole change of F, which takes less time to find.
        gradients = gradients[
            np.linalg.norm(gradients - np.eye(3), axis=(1, 2)) > np.radians(_SLIGHT_DEGREES)
        ]
        if not len(gradients):
            return
        degrees = degrees_turned(rotations(gradients))
        green, linear = strain_sizes(gradients[degrees >= degrees.max() / 2])
        if origin.nlgeom or green < _CLEARLY_LESS * linear:
            self.degrees = max(self.degrees, degrees.max())
        elif linear > _CLEARLY_LESS * green:
            self.unclear_degrees = max(self.unclear_degrees, degrees.max())


def _rotations(field: Field | SampledField, mesh: Mesh, origins: Sequence[Origin]) -> Iterator[np.ndarray]:
    """A perturbation or a mode keeps the rotation of the state that it starts from."""
    assert field.displacements is not None and mesh.points is not None
    is_stated = any(origin.nlgeom for origin in origins)
    rotation = unturned = np.broadcast_to(np.eye(3), (len(mesh.points), 3, 3))
    for origin, shifts in zip(origins, field.displacements(), strict=True):
        if origin.analysis is Analysis.INSTANT and shifts is not None:
            rotation = unturned
            if origin.nlgeom or not is_stated:
                rotation = rotations(deformation_gradients(mesh.points, mesh.cells, mesh.points + shifts))
        yield rotation


def _at_steps(parts: list[Field], names: Sequence[str]) -> Iterator[np.ndarray | None]:
    """The displacements at the steps with these names. Either field may have steps that the other lacks."""
    stored = zip(*(each_step(part.load) for part in parts), strict=False)
    waiting = list(parts[0].step_names)
    for name in names:
        if name not in waiting:
            yield None
            continue
        while waiting.pop(0) != name:
            next(stored)
        shifts = np.hstack(next(stored))
        yield np.pad(shifts, [(0, 0), (0, 3 - shifts.shape[1])])
