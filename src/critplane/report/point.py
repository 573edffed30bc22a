"""The tables of `critplane point`, as rows of text with the header first."""

import csv
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..files import replacing
from ..formats.csv import inert
from ..result import MEANINGS, Flag, Result

if TYPE_CHECKING:
    from ..loading.fatigue_tests import FatigueTest
    from ..pipeline.comparing import Prediction

Rows = list[list[str]]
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


def result_rows(results: Mapping[str, Result]) -> Rows:
    """A row for each criterion on one load."""
    shown = [
        name for name in _FORMATS if any(getattr(result, name) is not None for result in results.values())
    ]
    rows = [["criterion", *shown, "flags"]]
    for criterion, result in results.items():
        cells = [_cell(getattr(result, name), _FORMATS[name]) for name in shown]
        rows.append([criterion, *cells, Flag(int(result.flags[0])).name or ""])
    return rows


def _cell(values: np.ndarray | None, spec: str) -> str:
    return "" if values is None else " ".join(format(value, spec) for value in np.ravel(values))


def rows_by_test(tests: Sequence["FatigueTest"], predictions: Mapping[str, "Prediction"]) -> tuple[str, Rows]:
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


def ranking_rows(scores: Mapping[str, Mapping[str, float]], flags: Mapping[str, np.ndarray]) -> Rows:
    """Best first, by the first score and then by the next."""
    ranked = sorted(scores, key=lambda name: [round(abs(score), 9) for score in scores[name].values()])
    rows = [["rank", "criterion", *scores[ranked[0]], "flagged tests"]]
    for rank, name in enumerate(ranked, 1):
        cells = [_score(key, score) for key, score in scores[name].items()]
        rows.append([str(rank), name, *cells, str(np.count_nonzero(flags[name]))])
    return rows


def _score(key: str, score: float) -> str:
    return f"{score:.3g}" if key == "T_RMS" else f"{score:z.1f}" if key.endswith("%") else f"{score:.0f}"


def flag_legend(flags: Sequence[np.ndarray]) -> list[str]:
    raised = np.bitwise_or.reduce(np.concatenate(flags))
    return [f"{flag.name}: {meaning}" for flag, meaning in MEANINGS.items() if raised & flag]


def write_rows(path: Path, rows: Rows) -> None:
    """As CSV. The first row and column hold names, which a spreadsheet must not run as formulas."""
    guarded = [[inert(name), *rest] for name, *rest in rows]
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(guarded)
