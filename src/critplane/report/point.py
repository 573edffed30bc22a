"""The tables of `critplane point`, as rows of text with the header first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..loading.fatigue_tests import FatigueTest
from ..result import MEANINGS, Flag
from ..verdict.outcome import Outcome
from .summary import verdict_lines
from .tables import Rows

_FORMATS = {
    "utilization": "z.4f",
    "safety_factor": "#.4g",
    "index": "z.4f",
    "cycles_to_failure": ".4g",
    "damage": ".4g",
    "shear_amplitude": "z.1f",
    "normal_stress_max": "z.1f",
    "normal": "z.3f",
}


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


def verdicts(outcomes: Mapping[str, Outcome]) -> Iterator[str]:
    """Of one load by one or several criteria. What they say alike is said once."""
    if len(outcomes) == 1:
        yield from verdict_lines(next(iter(outcomes.values())).verdict)
        return
    names_by_line: dict[str, list[str]] = {}
    for name, outcome in outcomes.items():
        for line in verdict_lines(outcome.verdict):
            if f"by {name}" not in line or "Doubt" in line:  # the table has each one's value
                names_by_line.setdefault(line, []).append(name)
    for line, names in sorted(names_by_line.items(), key=lambda item: item[0].startswith(" ")):
        yield line if len(names) == len(outcomes) else f"{line} ({', '.join(names)})"


def factor_lines(outcome: Outcome) -> Iterator[str]:
    result = next(iter(outcome.results.values()))
    if result.factors and result.strength_factor is not None:
        each = ", ".join(f"{name} {values[0]:.3f}" for name, values in result.factors.items())
        yield f"Strength factor: {result.strength_factor[0]:.3f} ({each})"


def result_rows(outcomes: Mapping[str, Outcome]) -> Rows:
    """A row for each criterion on one load."""
    results = {name: outcome.results[name] for name, outcome in outcomes.items()}
    shown = [name for name in _FORMATS if any(getattr(each, name) is not None for each in results.values())]
    rows = [["criterion", *shown, "flags", "static_utilization", "verdict"]]
    for criterion, result in results.items():
        cells = [_cell(getattr(result, name), _FORMATS[name]) for name in shown]
        flags = Flag(int(result.flags[0])).name or ""
        rows.append([criterion, *cells, flags, _cell(result.static_utilization, ".3f"), result.verdict])
    return rows


def _cell(values: np.ndarray | None, spec: str) -> str:
    return "" if values is None else " ".join(format(value, spec) for value in np.ravel(values))


def rows_by_test(tests: Sequence[FatigueTest], predictions: Mapping[str, Prediction]) -> tuple[str, Rows]:
    """What the criteria's columns hold, and a row for each test."""
    columns = {"test": [test.name for test in tests]}
    if tests[0].failed is not None:
        columns["result"] = ["failed" if test.failed else "run-out" for test in tests]
    if tests[0].cycles is not None:
        columns["cycles"] = [f"{test.cycles:.4g}" for test in tests]
    for name, prediction in predictions.items():
        if prediction.cycles is None:
            title = "Error index: utilization less 1, in %. Above 0 the criterion predicts failure."
            columns[name] = [f"{error:z.1f}" for error in prediction.error_index]
        else:
            title = "Predicted cycles to failure."
            columns[name] = [f"{cycles:.4g}" for cycles in prediction.cycles]
    return title, [list(columns), *map(list, zip(*columns.values(), strict=True))]


def ranking_rows(tests: Sequence[FatigueTest], predictions: Mapping[str, Prediction]) -> Rows:
    """Best first, by the first score and then by the next."""
    scores = {name: scores_of(tests, prediction) for name, prediction in predictions.items()}
    ranked = sorted(scores, key=lambda name: [round(abs(score), 9) for score in scores[name].values()])
    rows = [["rank", "criterion", *scores[ranked[0]], "flagged tests"]]
    for rank, name in enumerate(ranked, 1):
        cells = [_score(key, score) for key, score in scores[name].items()]
        rows.append([str(rank), name, *cells, str(np.count_nonzero(predictions[name].flags))])
    return rows


def _score(key: str, score: float) -> str:
    if key == "T_RMS":
        return f"{score:.3g}"
    return f"{score:z.1f}" if key.endswith("%") else f"{score:.0f}"


def flag_legend(flags: Sequence[np.ndarray]) -> list[str]:
    raised = np.bitwise_or.reduce(np.concatenate(flags))
    return [f"{flag.name}: {meaning}" for flag, meaning in MEANINGS.items() if raised & flag]


def scores_of(tests: Sequence[FatigueTest], prediction: Prediction) -> dict[str, float]:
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
