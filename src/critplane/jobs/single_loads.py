"""How well each criterion predicts a set of fatigue tests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from ..criteria.criterion import CRITERIA, Criterion
from ..errors import InputError
from ..loading.fatigue_tests import FatigueTest
from ..material import at_lives
from .assessing import assess

Found = TypeVar("Found")


@dataclass(frozen=True)
class Prediction:
    """One criterion's verdict on each test."""

    utilization: np.ndarray
    cycles: np.ndarray | None
    flags: np.ndarray

    @property
    def error_index(self) -> np.ndarray:
        """In per cent. At a fatigue limit, a positive error is on the safe side."""
        return 100 * (self.utilization - 1)


def by_criterion(
    kinds: Sequence[type[Criterion]] | None, work: Callable[[type[Criterion]], Found]
) -> tuple[dict[str, Found], dict[str, str]]:
    """What `work` makes of each criterion. Without a choice: of all it can, and why not the rest."""
    found, refused = {}, {}
    for kind in kinds or [CRITERIA[name] for name in sorted(CRITERIA)]:
        try:
            found[kind.name] = work(kind)
        except InputError as error:
            if kinds:
                raise
            refused[kind.name] = str(error)
    if not found:
        raise InputError(refused["findley"])
    return found, refused


def predict(tests: Sequence[FatigueTest], kind: type[Criterion], **options: Any) -> Prediction:
    results = [assess(test.history, test.material, kind, threads=1, **options) for test in tests]
    lives = [result.cycles_to_failure[0] for result in results if result.cycles_to_failure is not None]
    return Prediction(
        np.array([result.utilization[0] for result in results]),
        np.array(lives) if lives else None,
        np.array([result.flags[0] for result in results]),
    )


def compares_lives(tests: Sequence[FatigueTest]) -> bool:
    """Whether some test failed after a stated life, and the materials have curves to predict it."""
    has_curves = all(
        test.material.axial_curve or test.material.torsion_curve or at_lives(test.material) for test in tests
    )
    return has_curves and any(test.failed and test.cycles for test in tests)


def scores(tests: Sequence[FatigueTest], prediction: Prediction) -> dict[str, float]:
    """The figures that fit the kind of tests. The first ranks the criteria, and less is better."""
    if tests[0].failed is None:
        errors = prediction.error_index
        return {
            "RMS error %": _rms(errors),
            "mean %": errors.mean(),
            "least %": errors.min(),
            "greatest %": errors.max(),
            "% within ±10": 100 * np.mean(np.abs(errors) <= 10),
        }
    failed = np.array([test.failed for test in tests])
    if prediction.cycles is None:
        unsafe, wary = failed & (prediction.utilization < 1), ~failed & (prediction.utilization >= 1)
        return {
            "wrong verdicts": unsafe.sum() + wary.sum(),
            "failures missed": unsafe.sum(),
            "false alarms": wary.sum(),
        }
    decades = np.log10(np.array([test.cycles for test in tests], float) / prediction.cycles + 1e-300)[failed]
    return {
        "T_RMS": 10 ** _rms(decades) if _rms(decades) < 20 else np.inf,
        "% within factor 2": 100 * np.mean(np.abs(decades) <= np.log10(2)),
        "% within factor 3": 100 * np.mean(np.abs(decades) <= np.log10(3)),
        "% too long": 100 * np.mean(decades < 0),
    }


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))
