"""The pictures of one node's damage. Each function draws on Matplotlib axes that it is given."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..result.counted import CountedPlane

_MARKED, _LOOPS, _CLASSES = 3, 12, 16
_MARKS = ("#c8102e", "#e07b00", "#7a3e9d")


def damage_plots(plane: CountedPlane) -> list[Callable[[Any], None]]:
    plots = [partial(_signal, plane)]
    if len(plane.damages):
        plots += [partial(_matrix, plane), partial(_spectrum, plane)]
    for title, shares in (("Events", plane.event_shares), ("Load channels", plane.channel_shares)):
        if shares:
            plots.append(partial(_shares, title, shares))
    if plane.masing and len(plane.damages):
        plots.append(partial(_loops, plane))
    return list(plots)


def _unit(plane: CountedPlane) -> str:
    return "" if plane.signal_name.endswith("strain") else ", MPa"


def _signal(plane: CountedPlane, axes: Any) -> None:
    axes.plot(np.arange(len(plane.signal)) + 1, plane.signal, color="0.45", linewidth=0.7, label="signal")
    for name, row in plane.events.items():
        axes.axvline(row + 0.5, color="0.7", linewidth=0.8)
        axes.text(
            row + 1, 0.01, f" {name}", transform=axes.get_xaxis_transform(), rotation=90, va="bottom", size=8
        )
    for cycle, colour in zip(range(min(_MARKED, len(plane.damages))), _MARKS, strict=False):
        tips = np.array([plane.first[cycle], plane.second[cycle]])
        rows = np.abs(plane.signal - tips[:, None]).argmin(axis=1)
        axes.plot(rows + 1, tips, "o--", color=colour, markersize=9 - 2 * cycle, label=f"cycle {cycle + 1}")
    axes.set(title="On the worst plane", xlabel="instant", ylabel=plane.signal_name + _unit(plane))


def _matrix(plane: CountedPlane, axes: Any) -> None:
    reach, middle = plane.amplitudes.max(), (plane.signal.max() + plane.signal.min()) / 2
    spans = 1.02 * reach * np.array([[-1, 1], [0, 1]]) + [[middle], [0]]
    *_, image = axes.hist2d(
        plane.means,
        plane.amplitudes,
        _CLASSES,
        spans,
        weights=plane.counts,
        cmin=1e-300,
        norm="log",
        cmap="cividis",
    )
    bar = axes.figure.colorbar(image, ax=axes, shrink=0.9, pad=0.02, format="%.0e")
    bar.ax.tick_params(labelsize=7)
    bar.minorticks_off()
    axes.plot(plane.means[0], plane.amplitudes[0], "o", color=_MARKS[0], label="cycle 1")
    axes.set(title="Rainflow matrix: cycles", xlabel=f"mean{_unit(plane)}", ylabel=f"amplitude{_unit(plane)}")


def _spectrum(plane: CountedPlane, axes: Any) -> None:
    series = {"equivalent, fully reversed": plane.equivalent}
    if _unit(plane):
        series["as counted"] = plane.amplitudes
    for label, amplitudes in series.items():
        falling = np.argsort(-amplitudes)
        cycles, heights = plane.counts[falling].cumsum(), amplitudes[falling]
        axes.step([min(1, cycles[0] / 2), *cycles], [heights[0], *heights], where="pre", label=label)
    lives, strengths = plane.curve
    is_shown = lives <= max(1e7, 10 * plane.counts.sum())
    axes.plot(lives[is_shown], strengths[is_shown], "k", label="S-N curve")
    top = np.nanmax(
        [strengths[lives >= 1e3][0], *(np.nan_to_num(each, posinf=0).max() for each in series.values())]
    )
    axes.set(
        title="Spectrum",
        xlabel="cycles at or above",
        ylabel="amplitude, MPa",
        xscale="log",
        ylim=(0, 1.2 * top),
    )
    axes.xaxis.set_major_formatter("{x:.0e}")  # the page sets no formulas, since a name may hold a $
    axes.tick_params(axis="x", labelsize=8)


def _shares(title: str, shares: dict[str, float], axes: Any) -> None:
    places = np.arange(len(shares))
    axes.barh(places, 100 * np.array(list(shares.values())), 0.3, label="share of the damage")
    for place, name in enumerate(shares):
        axes.text(0.02, place - 0.3, name[:40], transform=axes.get_yaxis_transform(), size=9, va="center")
    axes.set_yticks([])
    axes.set(title=title, xlabel="%", ylim=(len(shares) - 0.6, -0.6))


def _loops(plane: CountedPlane, axes: Any) -> None:
    """Between its tips, a branch is the cyclic curve doubled."""
    assert plane.masing
    modulus, exponent = plane.masing
    share = np.linspace(0, 1, 40)
    upper, lower, upper_strain, lower_strain = (values[:_LOOPS] for values in plane.details.values())
    for cycle in reversed(range(len(upper))):
        rise, stretch = upper[cycle] - lower[cycle], upper_strain[cycle] - lower_strain[cycle]
        elastic = min(rise / modulus, abs(stretch)) * np.sign(stretch)
        way = elastic * share + (stretch - elastic) * share ** (1 / exponent)
        strain = np.append(lower_strain[cycle] + way, upper_strain[cycle] - way)
        stress = np.append(lower[cycle] + rise * share, upper[cycle] - rise * share)
        style = (
            {"color": _MARKS[cycle], "label": f"cycle {cycle + 1}"} if cycle < _MARKED else {"color": "0.6"}
        )
        axes.plot(100 * strain, stress, linewidth=1, **style)
    axes.set(title="The worst loops", xlabel="strain, %", ylabel="stress, MPa")
