"""Steps that are not instants of a load cycle."""

from collections.abc import Sequence
from enum import Enum


class Analysis(Enum):
    INSTANT = "instants"
    PERTURBATION = "linear perturbations, which leave out the stress that was there before them"
    MODE = "mode shapes, whose scale is arbitrary"
    BUCKLING = "from a buckling analysis, whose modes have an arbitrary scale"
    HARMONIC = "one part of a complex response to a frequency"
    SPECTRUM = "peaks or statistics from a spectrum, which have no sign"


def analysis_warnings(steps: Sequence[Analysis]) -> list[str]:
    # Perturbations alone are how load cases are usually solved.
    ordinary = Analysis.INSTANT if Analysis.INSTANT in steps else Analysis.PERTURBATION
    return [
        f"{steps.count(kind)} of {len(steps)} steps are {kind.value}. They are not instants of a load cycle: "
        "leave them out, or scale them with a load table."
        for kind in Analysis
        if kind in steps and kind is not ordinary
    ]
