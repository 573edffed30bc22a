"""The tables of `critplane calibrate`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from .tables import aligned

if TYPE_CHECKING:
    from ..notch.calibration.study import Study

_PERCENTILES = (5, 50, 95)
_FEW_UNSOLVED = 0.05


def calibration_report(study: "Study") -> Iterator[str]:
    problem = study.problem
    fitted = f"{problem.criterion} {2 + len(problem.torsion)}p" if problem.criterion else "Intrinsic limits"
    yield f"{fitted}, by the {problem.method} method. MPa and mm; strengths and limits are amplitudes."
    rows = [[each.name, f"{each.kt:.3f}", f"{each.strength:g}"] for each in problem.specimens]
    yield from ("", *aligned([["specimen", "Kt", "strength"], *rows], left=[0]), "")
    if study.defect_size:
        yield f"Rescaled from defects of {study.plan.defect_size:g} µm to {study.defect_size:g} µm:"
    yield from _values(study)
    if study.lives:
        rows = [
            [f"{cycles:.3g}", *(f"{found[key]:#.4g}" for key in study.values)]
            for cycles, found in study.lives.items()
        ]
        yield from ("", *aligned([["cycles", *study.values], *rows]))


def _values(study: "Study") -> Iterator[str]:
    rows = [["", "value"], *([key, f"{value:#.4g}"] for key, value in study.values.items())]
    if (scatter := study.scatter) and scatter.unsolved < 1:
        rows[0] += ["mean", "deviation", *(f"{share} %" for share in _PERCENTILES)]
        for row in rows[1:]:
            drawn = scatter.values[row[0]]
            row += [
                f"{figure:#.4g}"
                for figure in (drawn.mean(), drawn.std(), *np.percentile(drawn, _PERCENTILES))
            ]
    yield from aligned(rows, left=[0])
    if scatter:
        yield f"{scatter.unsolved:.1%} of {scatter.draws} draws (seed {scatter.seed}) have no solution."
        if scatter.unsolved > _FEW_UNSOLVED:
            yield "The figures leave those out, so they understate the scatter."
