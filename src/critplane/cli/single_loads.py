"""What `critplane point` does with a sinusoid, a history, a signal or a table of tests."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import replacing
from ..fitting.plots import picture
from ..jobs.single_loads import (
    assess_load,
    by_criterion,
    compares_lives,
    count_history,
    count_signal,
    predict,
)
from ..lives.signals import Counted
from ..loading.fatigue_tests import FatigueTest, fatigue_tests, holds_tests
from ..loading.signal_table import signal_in
from ..loading.sinusoid import sinusoid
from ..loading.stress_table import stress_history
from ..material import Material
from ..options import DamageOptions, LimitOptions, Options, declared
from ..report import point
from ..report.cycle_plots import plots_of
from ..report.cycles import cycle_report, cycle_rows
from ..report.summary import verdict_lines
from ..report.tables import Rows, aligned
from ..tables import read_table
from ..verdict.outcome import Outcome

_WAVE_PARTS = ("amplitude", "mean", "phase", "frequency")


def answer(
    path: Path | None, waves: dict[str, str], card: Material | None, flags: dict[str, Any], plot: Path | None
) -> Rows:
    """Print the answer, and return its table."""
    options = Options(material=card, threads=1, **flags)
    if "criterion" not in flags:
        options = replace(options, criterion=[])
    table = read_table(path) if path else None
    if table and holds_tests(table):
        _refuse("a table of tests", flags | {"plot": plot}, [*declared(DamageOptions), "plot"])
        tests, notes = fatigue_tests(table, card)
        print(f"Read {path}: {len(tests)} tests", *notes, sep="\n  ")
        return _compare(tests, options)
    if card is None:
        raise InputError("material is missing: give --material NAME|FILE.")

    signal = signal_in(table) if table else None
    # Only Downing's model takes strain, and a card may offer nothing else.
    is_counted = (
        options.damage or (signal and signal.kind != "stress") or (card.cast_iron and not card.axial_limit)
    )
    if is_counted:
        _refuse("counted cycles", flags, [name for name in declared(LimitOptions) if name != "life"])
    else:
        _refuse("a load without --damage", flags | {"plot": plot}, [*declared(DamageOptions), "plot"])
    if len(options.damage) > 1:
        raise InputError("point counts by one method at a time. Name one with --damage.")
    if signal and is_counted:
        print(f"Read {path}: {len(signal.values)} instants of a repeating signal", *signal.notes, sep="\n  ")
        return _show_cycles(*count_signal(signal, options), card, plot)

    history, notes = stress_history(table) if table else _sinusoid(waves)
    print(
        f"Read {path}: {history.shape[1]} instants of one cycle" if table else "Load, in MPa:",
        *notes,
        sep="\n  ",
    )
    if is_counted:
        return _show_cycles(*count_history(history, options), card, plot)
    outcomes, refused = by_criterion(options, lambda own: assess_load(history, own))
    rows = point.result_rows(outcomes)
    print("", *point.verdicts(outcomes), *point.factor_lines(next(iter(outcomes.values()))), sep="\n")
    if chosen := "auto" in outcomes and outcomes["auto"].results["auto"].settings:
        print(f"auto takes {chosen['chosen']}, since {chosen['reason']}.")
    print("", *aligned(rows, left=[0, rows[0].index("flags")]), sep="\n")
    _print_footnotes([outcome.maps[0].flags for outcome in outcomes.values()], refused)
    return rows


def _refuse(use: str, flags: dict[str, Any], names: list[str]) -> None:
    for name in names:
        if flags.get(name):
            raise InputError(f"--{name.replace('_', '-')} does not apply to {use}. Leave it out.")


def _sinusoid(waves: dict[str, str]) -> tuple[np.ndarray, list[str]]:
    parts: dict[str, Any] = {part: {} for part in _WAVE_PARTS}
    notes = []
    for component, text in waves.items():
        try:
            given = [float(word) for word in text.replace("−", "-").split(",")]
            size, mean, phase, frequency = given + [0.0, 0.0, 0.0, 1.0][len(given) :]
        except ValueError:
            raise InputError(
                f"--{component} {text}: write A[,MEAN[,PHASE[,FREQ]]], such as 100,0,90."
            ) from None
        for part, value in zip(_WAVE_PARTS, (size, mean, phase, frequency), strict=True):
            parts[part][component] = value
        notes.append(
            f"{component}: amplitude {size:g}, mean {mean:g}, lag {phase:g} degrees, frequency {frequency:g}"
        )
    if len(set(parts["frequency"].values())) > 1:
        notes.append("One cycle lasts until all components repeat together.")
    return sinusoid(**parts), notes


def _show_cycles(counted: Counted, outcome: Outcome | None, card: Material, plot: Path | None) -> Rows:
    if outcome:
        print("", *verdict_lines(outcome.verdict), *point.factor_lines(outcome), sep="\n")
    print("", *cycle_report(counted), sep="\n")
    if plot:
        content = picture(plots_of(counted, card), plot)
        with replacing(plot) as scratch:
            scratch.write_bytes(content)
        print(f"\nWrote {plot}")
    return cycle_rows(counted)


def _compare(tests: list[FatigueTest], options: Options) -> Rows:
    if options.wants_life and not any(test.failed and test.cycles for test in tests):
        raise InputError(
            "no test has a life to compare with. Add a column cycles, or leave out --life and --cycles."
        )
    options = replace(options, life=options.wants_life or compares_lives(tests))
    if tests[0].cycles and not options.life:
        print("  There are no S-N curves or no failures, so only failure and run-out are compared.")
    predictions, refused = by_criterion(options, lambda own: predict(tests, own))
    title, rows = point.rows_by_test(tests, predictions)
    ranking = point.ranking_rows(tests, predictions)
    print("", title, *aligned(rows, left=[0]), "", *aligned(ranking, left=[1]), sep="\n")
    _print_footnotes([prediction.flags for prediction in predictions.values()], refused)
    return rows


def _print_footnotes(flags: list[np.ndarray], refused: dict[str, str]) -> None:
    if lines := [
        *point.flag_legend(flags),
        *(f"Left out {name}: {reason}" for name, reason in refused.items()),
    ]:
        print("", *lines, sep="\n")
