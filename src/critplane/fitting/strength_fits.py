"""From a table of fatigue tests to limits and curves."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from ..errors import InputError, located, unknown, warn
from ..files.schema import as_key
from ..material.defect_limits import positive
from . import plots
from .curves import CurveFit, fit_curve
from .findings import Findings
from .series import LOADINGS, Series, read_series
from .staircase import Staircase, fit_staircase

_ESTIMATES = {"hodge_rosenblatt": "Hodge-Rosenblatt", "dixon_mood": "Dixon-Mood"}
_LIMITS = {0.0: "{}_limit", 1.0: "pulsating_{}_limit"}
_NOT_FOR_CARD = (
    "A card takes axial or torsion tests that are fully reversed, and for limits also those from zero. "
    "If the table does not tell the loading, give --loading."
)


def staircases(path: Path, chosen: Sequence[str], loading: str | None, method: str) -> Findings:
    if (estimate := as_key(method)) not in _ESTIMATES:
        raise InputError(unknown("method", method, _ESTIMATES))
    every, notes = read_series(path, chosen, loading, with_cycles=False)
    findings = Findings([f"Read {path}", *(f"  {note}" for note in notes)], nothing_for_card=_NOT_FOR_CARD)
    for series in every:
        with located(series.place):
            stairs = fit_staircase(series.amplitudes, series.failed)
        limit, doubts = getattr(stairs, estimate), _breaks(series, stairs)
        for doubt in doubts:
            warn(f"{series.place}: {doubt}. Check the order of the rows: the estimates assume the rule.")
        deviation = (
            "unknown: the step is too coarse" if stairs.deviation is None else f"{stairs.deviation:.1f}"
        )
        if stairs.deviation and stairs.deviation > 2 * stairs.step:
            deviation += " (unreliable: it is above two steps)"
        findings.lines += [
            "",
            f"{_title(series)}, in steps of {stairs.step:.4g}. Amplitudes in MPa:",
            f"  Hodge-Rosenblatt  {stairs.hodge_rosenblatt:.2f}",
            f"  Dixon-Mood        {stairs.dixon_mood:.2f}, standard deviation {deviation}",
        ]
        findings.plots.append(partial(plots.staircase, stairs, limit, series.name or path.stem))
        if series.loading in LOADINGS and series.mean_share in _LIMITS:
            source = "; ".join([f"{_ESTIMATES[estimate]}, {_origin(path, series)}", *doubts])
            findings.add(_LIMITS[series.mean_share].format(series.loading), limit, source)
    return findings


def curves(path: Path, chosen: Sequence[str], loading: str | None, form: str, life: float | None) -> Findings:
    """life: the cycles at which the curve gives the card's fatigue limit."""
    life = None if life is None else positive("cycles", life)
    every, notes = read_series(path, chosen, loading, with_cycles=True)
    findings = Findings([f"Read {path}", *(f"  {note}" for note in notes)], nothing_for_card=_NOT_FOR_CARD)
    for series in every:
        assert series.cycles is not None
        with located(series.place):
            fit = fit_curve(series.amplitudes, series.cycles, series.failed, as_key(form))
        first, last = series.cycles.min(), series.cycles.max()
        if life and not first <= life <= last:
            warn(f"{series.place}: {life:g} cycles is outside the tests, which span {first:g} to {last:g}.")
        decades = 10.0 ** np.arange(np.ceil(np.log10(first)), np.floor(np.log10(last)) + 1)
        findings.lines += ["", f"{_title(series)}. Amplitudes in MPa:", *_curve_lines(fit, decades, life)]
        findings.plots.append(partial(plots.curve, fit, series.name or path.stem))
        if series.loading in LOADINGS and series.mean_share == 0:
            source = f"{fit.form} curve at 50 %, {_origin(path, series)}, from {first:g} to {last:g} cycles"
            findings.add(f"{series.loading}_curve", fit.curve.model_dump(exclude_defaults=True), source)
            if life:
                findings.add(
                    f"{series.loading}_limit", fit.amplitude(life), f"at {life:g} cycles on the {source}"
                )
    return findings


def _breaks(series: Series, stairs: Staircase) -> list[str]:
    return [
        f"line {series.lines[test]} breaks the up-and-down rule, with {stairs.levels[test]:g} after a "
        f"{'failure' if stairs.failed[test - 1] else 'run-out'} at {stairs.levels[test - 1]:g}"
        for test in stairs.breaks
    ]


def _curve_lines(fit: CurveFit, decades: np.ndarray, life: float | None) -> list[str]:
    curve = fit.curve
    formula = f"{curve.coefficient:.5g} N^{curve.exponent:.4g}"
    if fit.form == "basquin":
        line = f"{formula}, inverse slope {-1 / curve.exponent:.4g}, deviation of log10 N {fit.deviation:.3g}"
    else:
        line = f"{curve.asymptote:.4g} + {formula}, standard deviation {fit.deviation:.3g}"
    rows = [
        f"  {cycles:8.3g}" + "".join(f"{fit.amplitude(cycles, share):8.1f}" for share in plots.BANDS)
        for cycles in sorted({*decades, life or fit.cycles.max()})
    ]
    return [f"  {line}", "    cycles" + "".join(f"{100 * share:6.0f} %" for share in plots.BANDS), *rows]


def _title(series: Series) -> str:
    means: dict[float | None, str] = {0.0: "fully reversed", 1.0: "from zero"}
    mean = means.get(series.mean_share, "with a mean stress")
    loading = {"combined": "combined load, by its axial part"}.get(series.loading, series.loading)
    kind = ", ".join(filter(None, [loading, mean]))
    counts = f"{series.failed.sum()} failures and {(~series.failed).sum()} run-outs"
    return f"{f'Series {series.name}' if series.name else 'Tests'} ({kind}): {counts}"


def _origin(path: Path, series: Series) -> str:
    return f"{len(series.failed)} tests in {path.name}" + f", series {series.name}" * bool(series.name)
