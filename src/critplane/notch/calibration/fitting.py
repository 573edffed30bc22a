"""Calibrations that either meet every specimen's strength, or raise InputError and say why not."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...criteria.criterion import find
from ...errors import InputError, warn
from ...files.schema import as_key
from ...material import Material, MaterialLike, as_material
from ...model import Histories
from ...options import CriterionOptions
from ..bar import check_loading
from .diagnosis import doubts, no_root
from .problem import DISTANCE_KEYS, Problem
from .specimen import Shape, Specimen

STATIC_KEYS = {"ultimate_strength", "yield_strength", "youngs_modulus", "poisson_ratio"}
_CLOSURE = 0.01  # of an index. The rule for tied planes adds 0.001 times the weight on normal stress.

Test = tuple[Shape, float]
Values = dict[str, float]


@dataclass(frozen=True)
class NotchFit:
    """What two specimens tell of their material."""

    critical_distance: float
    """L in mm."""
    intrinsic_limit: float
    """The amplitude in MPa that the method finds in either specimen, at that specimen's strength."""


def double_notch(first: Test, second: Test, *, loading: str = "axial", method: str = "line") -> NotchFit:
    """Find the distance at which two specimens bear the same stress, each at its own fatigue strength.

    Parameters
    ----------
    first, second : pair
        A `VNotchBar`, a `BisectorStress` or "plain", and its fully reversed nominal amplitude in MPa.
    loading : str
        "axial" compares the greatest principal stress, and "torsion" the greatest shear.
    method : str
        "line" or "point".

    Returns
    -------
    NotchFit
        The critical distance and the intrinsic limit.

    Examples
    --------
    >>> bar = dict(outer_diameter=20, net_diameter=14, angle=60, poisson_ratio=0.27)
    >>> sharp, blunt = (cp.notch.VNotchBar(root_radius=radius, **bar) for radius in (0.3, 1))
    >>> fit = cp.notch.double_notch((sharp, 94.6), (blunt, 118))
    >>> round(fit.critical_distance, 3), round(fit.intrinsic_limit)
    (0.13, 273)
    """
    check_loading(loading)
    groups = {"axial": (), "torsion": (), loading: _specimens(loading, [first, second])}
    values = solved(Problem(groups["axial"], groups["torsion"], method, None, Material()))
    return NotchFit(values[DISTANCE_KEYS[loading]], values[f"{loading}_limit"])


def calibrate(
    *,
    axial: Sequence[Test] = (),
    torsion: Sequence[Test] = (),
    criterion: str | None = None,
    method: str = "line",
    material: MaterialLike | None = None,
) -> Material:
    """Fit a material whose distances and constants bring each specimen to the limit at its strength.

    Parameters
    ----------
    axial : list of pairs
        Two specimens, each with its strength in MPa, as for `double_notch`.
    torsion : list of pairs
        Two specimens for a distance of its own (4p), or one that shares the axial distance (3p).
    criterion : str
        "carpinteri", "fatemi_socie", "mwcm" or "modified_swt". None gives the intrinsic limits.
    method : str
        "line" or "point".
    material : Material, str or path
        Where to take the static strengths and elastic constants from. Nothing else is kept.

    Returns
    -------
    Material
        The calibrated card.

    Examples
    --------
    >>> bar = dict(outer_diameter=20, net_diameter=14, angle=60, poisson_ratio=0.27)
    >>> sharp, blunt = (cp.notch.VNotchBar(root_radius=radius, **bar) for radius in (0.3, 1))
    >>> round(cp.notch.calibrate(axial=[(sharp, 94.6), (blunt, 118)]).critical_distance, 3)
    0.13
    """
    static = Material() if material is None else as_material(material)
    groups = _specimens("axial", axial), _specimens("torsion", torsion)
    problem = Problem(*groups, method, as_key(criterion), static)
    return Material(**card_keys(problem, solved(problem)))


def solved(problem: Problem, place: str = "") -> Values:
    """`place` opens each warning."""
    solution = problem.solve()
    for search in solution.searches:
        if not search.is_valid.any():
            raise InputError(no_root(problem, search))
    values = {key: value.item() for key, value in solution.values.items()}
    if problem.criterion:
        _confirm(problem, values)
    for doubt in doubts(problem, solution):
        warn(f"{place}, {doubt}" if place else doubt)
    return values


def split_constants(values: Values) -> tuple[Values, Values]:
    """Those that are keys of a card, and those that belong in a criterion's table."""
    own = {key: values[key] for key in Material.model_fields if key in values}
    return own, {key: value for key, value in values.items() if key not in own}


def card_keys(problem: Problem, values: Values) -> dict[str, Any]:
    own, constants = split_constants(values)
    return {
        **own,
        **problem.material.model_dump(include=STATIC_KEYS, exclude_none=True),
        **({"constants": {problem.criterion: constants}} if constants else {}),
        "calibration": {"method": problem.method, "criterion": problem.criterion},
    }


def _specimens(loading: str, tests: Any) -> tuple[Specimen, ...]:
    if not (
        isinstance(tests, Sequence) and all(isinstance(test, Sequence) and len(test) == 2 for test in tests)
    ):
        raise InputError(f"give each {loading} specimen as a pair with its strength, such as (bar, 94.6).")
    return tuple(
        Specimen.of(f"{loading} specimen {number}", loading, *test) for number, test in enumerate(tests, 1)
    )


def _confirm(problem: Problem, values: Values) -> None:
    """Assess the specimens as a run would, so that no closed form can drift from its criterion."""
    assert problem.criterion
    kind, keys = find(problem.criterion), card_keys(problem, values)
    del keys["calibration"]
    # Not validated, since at a short life an elastic limit may exceed the ultimate strength.
    criterion = kind.for_material(Material().model_copy(update=keys))
    for specimen in problem.specimens:
        distance = values.get(DISTANCE_KEYS[specimen.loading], values["critical_distance"])
        if specimen.loading == "axial":
            peak = specimen.strength * specimen.path.averaged(distance, problem.method)
        else:
            peak = specimen.stress(distance, problem.method) * np.array([0, 0, 0, 0, 1, 0])
        histories = Histories(np.array([[peak, -peak]]), np.empty((0, 0)))
        index = criterion.index(
            criterion.measure(histories, CriterionOptions(amplitude=kind.amplitude))
        ).item()
        if not abs(index - 1) <= _CLOSURE:
            raise InputError(
                f"{kind.name} has no solution: the constants that fit best give {specimen.name} an index of "
                f"{index:.4f} at its strength, not 1. Check its stress path, or use another criterion."
            )
