"""Finding the stress among a file's fields."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import InputError, unknown
from ..model import StressArray
from .components import split_name
from .contents import CELLS, NODES, AnyField, Field, SampledField
from .dialects import in_solvers_terms
from .history import Stepwise, each_step
from .lazy import joined

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_STRESS_WORDS = {"stress", "stresses", "sigma", "sig", "cauchy"}
# Tensors that are named after stress, but are not the stress that the material bears.
_OTHER_MEASURE = re.compile(
    r"\b(dev|back|piola|pk|kirchhoff|green|nominal|rate|err|resid|init|incr|delta|princ|imag|old|prev"
    r"|plast|therm|visc|ampl|mean|range|min|max|local|pre\b)"
)
_UNIT_AT_END = re.compile(r"[ _\[(]([kG]?Pa|[kp]si)[\])]?$")
_STRAIN_NAME = re.compile(r".*strain.*|(e|le|ne|pe|ee|me|ep|eps|epsi|epsilon)([ _].*)?", re.IGNORECASE)


def with_tensors(fields: Sequence[AnyField]) -> list[AnyField]:
    """The fields, followed by one for each family of scalars such as S11, S22, S33..."""
    fields = in_solvers_terms(fields)
    families: dict[tuple[str, str], list[Field]] = {}
    for field in fields:
        if isinstance(field, Field) and field.width == 1 and (parts := split_name(field.name)):
            families.setdefault((parts[0], field.location), []).append(field)
    taken = {"", *(field.name for field in fields)}
    return [*fields] + [
        _tensor(f"{stem}_ij".lstrip("_") if stem in taken else stem, members)
        for (stem, _), members in families.items()
        if len(members) > 1
    ]


def choose(fields: list[AnyField], name: str | None) -> AnyField:
    """The field called `name`, or else the only one that is plainly the stress."""
    field = _obvious(fields) if name is None else _named(fields, name)
    if not _can_reach_nodes(field):
        raise InputError(
            f"{field.name!r} is stored at the {field.location}, which cannot be read from this format. "
            "Export the stress at the nodes."
        )
    if _is_strain(field):
        return replace(
            field, warnings=(*field.warnings, f"{field.name!r} looks like a strain, not a stress.")
        )
    return field


def unit_in_name(field: AnyField) -> str | None:
    """The unit that a name such as `Stress [ksi]` or `stress_Pa` ends in."""
    unit = _UNIT_AT_END.search(field.name)
    return unit[1] if unit else None


def _tensor(name: str, members: list[Field]) -> AnyField:
    is_stepwise = all(isinstance(member.load, Stepwise) for member in members)
    return replace(
        members[0],
        name=name,
        width=len(members),
        component_names=tuple(member.name for member in members),
        load=Stepwise(partial(_steps_side_by_side, members))
        if is_stepwise
        else partial(_load_side_by_side, members),
        warnings=tuple(warning for member in members for warning in member.warnings),
    )


def _load_side_by_side(members: list[Field]) -> StressArray:
    columns = [member.load() for member in members]
    _require_alike(members, columns)
    return joined(columns, axis=2)


def _steps_side_by_side(members: list[Field]) -> Iterator[np.ndarray]:
    readers = [each_step(member.load) for member in members]
    for _ in members[0].step_names:
        columns = [next(reader) for reader in readers]
        _require_alike(members, columns)
        yield np.hstack(columns)


def _require_alike(members: list[Field], columns: Sequence[StressArray]) -> None:
    for member, column in zip(members, columns, strict=True):
        if column.shape != columns[0].shape or member.step_names != members[0].step_names:
            raise InputError(
                f"{member.name!r} and {members[0].name!r} do not cover the same nodes and steps. "
                "Export all six components together."
            )


def _named(fields: list[AnyField], name: str) -> AnyField:
    matches = [field for field in fields if field.name == name]
    if not matches:
        raise InputError(
            unknown("field", name, (field.name for field in fields)) if fields else _no_stress([])
        )
    nodal = [field for field in matches if field.location == NODES]
    if len(nodal) > 1:
        raise InputError(f"{len(nodal)} fields are called {name!r}. Give them different names.")
    return (nodal or matches)[0]


def _obvious(fields: list[AnyField]) -> AnyField:
    stresses = [field for field in fields if _may_be_tensor(field) and _is_stress(field)]
    usable = [field for field in stresses if _is_nodal_tensor(field)]
    if not usable and not _candidates(fields):  # a value for each cell is the last resort
        usable = [field for field in stresses if field.location == CELLS and _is_whole(field)]
    if len(usable) > 1:
        raise InputError(f"several fields may be the stress: {_names(usable)}. Choose one with --field.")
    if usable:
        return usable[0]
    if stresses and not _candidates(fields):
        return stresses[0]  # to be refused for its own fault
    raise InputError(_no_stress(fields))


def _no_stress(fields: list[AnyField]) -> str:
    if candidates := _candidates(fields):
        return f"no field is plainly the stress. If it is one of {_names(candidates)}, name it with --field."
    held = f"only {_names(fields)}" if fields else "no fields at all"
    return (
        f"there is no stress tensor: the file holds {held}. Have the solver write all six components "
        "at the nodes. If they have an unusual name, give it with --field."
    )


def _candidates(fields: list[AnyField]) -> list[AnyField]:
    return [field for field in fields if _is_nodal_tensor(field) and not _is_strain(field)]


def _is_nodal_tensor(field: AnyField) -> bool:
    return isinstance(field, SampledField) or (field.location == NODES and _is_whole(field))


def _is_whole(field: AnyField) -> bool:
    return 6 - len(field.zeros if isinstance(field, Field) else ()) <= field.width <= 9


def _may_be_tensor(field: AnyField) -> bool:
    return isinstance(field, SampledField) or field.width >= 3


def _can_reach_nodes(field: AnyField) -> bool:
    return isinstance(field, SampledField) or field.location in (NODES, CELLS)


def _is_stress(field: AnyField) -> bool:
    if field.is_stress is not None:
        return field.is_stress
    words = [word.lower() for word in _WORD.findall(field.name)]
    named_so = words[:1] == ["s"] or not _STRESS_WORDS.isdisjoint(words)
    return named_so and not _is_strain(field) and not _OTHER_MEASURE.search(" ".join(words))


def _is_strain(field: AnyField) -> bool:
    stems = [parts[0] for parts in map(split_name, field.component_names) if parts]
    return any(_STRAIN_NAME.fullmatch(name) for name in (field.name, *stems))


def _names(fields: list[AnyField]) -> str:
    return ", ".join(dict.fromkeys(repr(field.name) for field in fields))
