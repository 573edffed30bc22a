"""A whole card, estimated from a group and a tensile strength."""

from math import log10
from typing import Any

from ..errors import InputError, unknown
from .card import builtin_cards
from .grades import GRADES, grade_named
from .groups import GROUPS, group_named

_FKM = "Estimate by the FKM guideline (2012)"
_KNEE_CYCLES, _SHORT_LIFE, _SHORT_LIFE_SHARE = 1e6, 1e3, 0.75
_COMPRESSION = {"GJS": 1.3, "GJM": 1.5, "GJL": 2.5, "cast_aluminium": 1.5}  # over the tensile strength
_STRENGTHS = (80, 2000)


def card_of_grade(name: str) -> dict[str, Any]:
    """The keys of a card for a grade of GRADES, in any letter case."""
    spelt = grade_named(name)
    if spelt is None:
        raise InputError(
            f"{unknown('material', name, [*builtin_cards(), *GRADES])} Or give the path of a TOML card, or "
            "--group and --tensile-strength."
        )
    grade = GRADES[spelt]
    keys = card_of_group(grade.group, grade.tensile_strength, grade.yield_strength)
    source = f"The least that {grade.standard} asks of a thin section; a thick one has less"
    keys["sources"] |= {key: source for key in ("ultimate_strength", "yield_strength") if keys[key]}
    return keys | {"name": f"{spelt} (estimated)"}


def card_of_group(name: str, strength: float, yield_strength: float | None = None) -> dict[str, Any]:
    """The keys of a card."""
    name = group_named(name)
    if not _STRENGTHS[0] <= strength <= _STRENGTHS[1]:
        raise InputError(
            f"a tensile strength of {strength:g} is outside {_STRENGTHS[0]} to {_STRENGTHS[1]}. "
            "Give it in MPa."
        )
    group = GROUPS[name]
    axial, (rise, base) = round(group.axial_ratio * strength, 2), group.mean_stress
    exponent = log10(_SHORT_LIFE_SHARE / group.axial_ratio) / log10(_SHORT_LIFE / _KNEE_CYCLES)
    curve = {"exponent": round(exponent, 4), "cycles": _KNEE_CYCLES}
    estimates = {
        "axial_limit": (axial, f"{_FKM}: {group.axial_ratio:g} of the tensile strength"),
        "torsion_limit": (
            round(group.torsion_ratio * axial, 2),
            f"{_FKM}: {group.torsion_ratio:g} of the axial limit",
        ),
        "mean_stress_sensitivity": (
            round(group.sensitivity(strength), 4),
            f"{_FKM}: {rise:g} Rm / 1000 {base:+g}",
        ),
        "compressive_strength": (
            round(_COMPRESSION.get(name, 1) * strength, 2),
            f"Estimate: {_COMPRESSION.get(name, 1):g} times the tensile strength, as is usual for the group",
        ),
        "youngs_modulus": (group.youngs_modulus, f"{_FKM}, for the group"),
        "scatter": (1.25, "Estimate: a usual value, which gives 0.84 of the median at 97.5 % survival"),
        "axial_curve": (
            curve,
            "Estimate: from 0.75 of the tensile strength at 1e3 cycles to the limit at 1e6",
        ),
        "torsion_curve": (curve, "Estimate: parallel to the axial curve"),
    }
    return {
        "name": f"{name} {strength:g} (estimated)",
        "description": "Estimated from the tensile strength, and not tested; polished, at room temperature",
        "group": name,
        "ultimate_strength": strength,
        "yield_strength": yield_strength,
        **{key: value for key, (value, _) in estimates.items()},
        "sources": {
            "ultimate_strength": "As given",
            **{key: source for key, (_, source) in estimates.items()},
        },
    }
