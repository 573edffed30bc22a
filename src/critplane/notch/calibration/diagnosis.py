"""Why a calibration has no root, and what to doubt about one that has."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..bisector_stress import reach_of
from .problem import DISTANCE_KEYS, Problem, Search, Solution
from .roots import trial_distances
from .specimen import Specimen, circle_of

_SENSITIVE = 0.25  # the change in a distance, for 1 % in a strength
_DISTINCT = 1.05  # a ratio of Kt. Notches that differ only in size may rank either way.
_STEEP = 0.1  # the change in stress between two points of a path, over that at the surface


def no_root(problem: Problem, search: Search) -> str:
    sharp, blunt = problem.under(search.loading)
    by_criterion = problem.criterion if search.loading == "axial" else None
    subject = f"{by_criterion} {2 + len(problem.torsion)}p" if by_criterion else DISTANCE_KEYS[search.loading]
    start = f"{subject} has no solution by the {problem.method} method"
    cure = "Use another criterion" + ", or add a second specimen in torsion (4p)" * (
        len(problem.torsion) == 1
    )
    if search.is_root.any():
        faults = search.trial(search.distances[:, :1]).faults
        reason = next(reason for reason, holds in faults.items() if np.any(holds))
        return (
            f"{start}. The axial specimens agree at L = {search.distances[0, 0]:.3g} mm, but there "
            f"{reason}, which the criterion cannot describe. {cure}."
        )
    trials = trial_distances(search.longest)
    ratios = sharp.stress(trials, problem.method) / blunt.stress(trials, problem.method)
    if by_criterion and ratios.min() < 1 < ratios.max():
        side = "over" if search.trial(trials).miss.min() > 0 else "under"
        return (
            f"{start}. At every distance up to {search.longest:.3g} mm, the constants that fit the other "
            f"specimens leave {sharp.name} {side} the limit. {cure}."
        )
    measured = blunt.strength / sharp.strength
    if ratios.min() < 1:
        why = f"{sharp.name} is too weak for any of them. Check the strengths and the root radii"
    else:
        why = (
            f"{sharp.name} is too strong for any of them. Check that the strengths are not swapped, "
            "and that the stress paths go deep enough"
        )
    return (
        f"{start}. The strengths of {blunt.name} (Kt {blunt.kt:.3g}) and {sharp.name} (Kt {sharp.kt:.3g}) "
        f"have the ratio {measured:.4g}, but distances up to {search.longest:.3g} mm give only "
        f"{measured * ratios.min():.4g} to {measured * ratios.max():.4g}, so {why}."
    )


def doubts(problem: Problem, solution: Solution) -> Iterator[str]:
    for search in solution.searches:
        key = DISTANCE_KEYS[search.loading]
        (sharp, blunt), distance = problem.under(search.loading), solution.values[key].item()
        if others := [f"{other:.3g}" for other in search.distances[search.is_valid][1:]]:
            yield f"{key} could also be {' or '.join(others)} mm. The shortest, {distance:.3g}, is taken."
        if sharp.kt > _DISTINCT * blunt.kt and sharp.strength >= blunt.strength:
            yield (
                f"{sharp.name} has the higher Kt, yet is no weaker than {blunt.name}. Only the gradient "
                f"across the section explains that, so {key} may not carry over to other parts."
            )
        if _is_sensitive(problem, sharp, key, distance):
            yield (
                f"1 % in the strength of {sharp.name} changes {key} by more than {_SENSITIVE:.0%}. "
                "Test notches that differ more."
            )
    for specimen in problem.specimens:
        distance = solution.values.get(
            DISTANCE_KEYS[specimen.loading], solution.values.get("critical_distance")
        )
        assert distance is not None
        if _is_coarse(specimen, reach_of(problem.method) * distance.item()):
            yield (
                f"the stress of {specimen.name} changes by more than {_STEEP:.0%} between two points of "
                "its path, which is taken as linear there. Give more points near the surface."
            )


def _is_sensitive(problem: Problem, sharp: Specimen, key: str, distance: float) -> bool:
    nudged = replace(sharp, strength=sharp.strength * np.array([[0.99], [1.01]]))
    distances = (
        problem.changed(lambda specimen: nudged if specimen is sharp else specimen).solve().values[key]
    )
    return not (np.abs(distances / distance - 1) <= _SENSITIVE).all()


def _is_coarse(specimen: Specimen, reach: float) -> bool:
    stress = specimen.path.stress[: np.searchsorted(specimen.path.depth, reach) + 1]
    return bool(circle_of(np.diff(stress, axis=0)).principal.max() > _STEEP * specimen.kt)
