"""What SfePy, OpenRadioss and FreeCAD mean by their arrays, in whichever format those are saved."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..model import COMPONENTS, Caveat
from .components import ORDERS, Convention
from .contents import AnyField, Contents, Field
from .history import Stepwise, each_step

_SFEPY_ARRAYS = {"node_groups", "mat_id"}
_SFEPY = Convention(ORDERS["abaqus"], "SfePy's convention")
_RADIOSS_SOLIDS = Convention(
    COMPONENTS,
    "as the matrix has them",
    caveat=Caveat(
        "component_order",
        "some versions of OpenRadioss's anim_to_vtk exchange yz and xz, which changes every critical plane. "
        "Check one element against the solver's output. Then give --components vtk if they are in their "
        "places, or --components abaqus if they are exchanged.",
    ),
)
_RADIOSS_SHELLS = Caveat(
    "local_axes",
    "OpenRadioss gives a shell's stress for one surface and in each element's own axes, so averaging it at "
    "the nodes can hide a peak. Export both surfaces in global axes.",
)
_FREECAD_ARRAYS = {f"Stress {component} component" for component in COMPONENTS}
_MOST_MEGAPASCALS = 1e4


def in_solvers_terms(fields: Sequence[AnyField]) -> list[AnyField]:
    is_sfepy = {field.name for field in fields} >= _SFEPY_ARRAYS
    return [_in_solvers_terms(field, is_sfepy) if isinstance(field, Field) else field for field in fields]


def _in_solvers_terms(field: Field, is_sfepy: bool) -> Field:
    if is_sfepy:
        return replace(field, convention=_SFEPY)
    if field.name.startswith("3DELEM_") and field.width == 9:  # as six columns, which --components can order
        load = Stepwise(partial(_six_of_nine, field))
        return replace(field, width=6, load=load, component_names=(), convention=_RADIOSS_SOLIDS)
    if field.name.startswith("2DELEM_"):
        return replace(field, caveats=(*field.caveats, _RADIOSS_SHELLS))
    return field


def _six_of_nine(field: Field) -> Iterator[np.ndarray]:
    return (step[:, [0, 4, 8, 1, 5, 2]] for step in each_step(field.load))


def with_freecad_units(contents: Contents) -> Contents:
    """FreeCAD writes pascals, but its older versions wrote MPa under the same names."""
    arrays = [each for each in contents.fields if isinstance(each, Field) and each.name in _FREECAD_ARRAYS]
    steps = (step for field in arrays for step in each_step(field.load))
    peak = max((np.nan_to_num(np.abs(step)).max(initial=0) for step in steps), default=0)
    if peak > _MOST_MEGAPASCALS:
        return replace(contents, units=("Pa", None))
    if peak > 0:
        warning = f"FreeCAD's stress reaches only {peak:.4g}. It is MPa, unless --stress-unit Pa is given."
        return replace(contents, warnings=(*contents.warnings, warning))
    return contents
