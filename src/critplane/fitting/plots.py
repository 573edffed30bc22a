"""A picture of each fit. Matplotlib is imported only when one is wanted."""

from collections.abc import Callable, Sequence
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..defects.gumbel_fit import GumbelFit, bounds_at, plotting_variates
from ..errors import InputError

if TYPE_CHECKING:
    from .curves import CurveFit
    from .staircase import Staircase

BANDS = (0.1, 0.5, 0.9)
_FORMATS = (".png", ".svg", ".pdf")


def picture(plots: Sequence[Callable[[Any], None]], path: Path) -> bytes:
    """The content of a file with a panel for each plot."""
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: cannot draw this kind of file. Use one of: {', '.join(_FORMATS)}.")
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError("a plot needs Matplotlib. Install it with: pip install matplotlib") from None
    columns = min(len(plots), 2)
    rows = -(-len(plots) // columns)
    figure, content = Figure(figsize=(6 * columns, 4.6 * rows), layout="constrained"), BytesIO()
    for number, draw in enumerate(plots, 1):
        axes = figure.add_subplot(rows, columns, number)
        draw(axes)
        axes.title.set_parse_math(False)  # a series may have a $ in its name
        axes.grid(alpha=0.3, which="both")
        axes.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.15), ncols=3, frameon=False)
    figure.savefig(content, format=path.suffix[1:].lower(), dpi=150)
    return content.getvalue()


def staircase(stairs: "Staircase", limit: float, title: str, axes: Any) -> None:
    tests = np.arange(1, len(stairs.levels) + 1)
    axes.plot(tests, stairs.levels, color="0.75")
    _outcomes(axes, tests, stairs.levels, stairs.failed)
    axes.plot(tests[-1] + 1, stairs.next_level, "s", color="0.5", fillstyle="none", label="next level")
    if len(odd := stairs.breaks):
        ring = {"color": "C3", "markersize": 15, "fillstyle": "none"}
        axes.plot(tests[odd], stairs.levels[odd], "o", label="breaks the rule", **ring)
    axes.axhline(limit, label=f"limit {limit:.1f} MPa")
    axes.xaxis.get_major_locator().set_params(integer=True)
    axes.set(title=title, xlabel="test", ylabel="amplitude, MPa")


def curve(fit: "CurveFit", title: str, axes: Any) -> None:
    cycles = np.geomspace(fit.cycles.min() / 1.5, fit.cycles.max() * 1.5, 100)
    low, middle, high = (fit.amplitude(cycles, share) for share in BANDS)
    axes.fill_between(cycles, low, high, alpha=0.2, label="10 to 90 % failed")
    axes.plot(cycles, middle, label="50 % failed")
    _outcomes(axes, fit.cycles, fit.amplitudes, fit.failed)
    axes.set(title=title, xlabel="cycles", ylabel="amplitude, MPa", xscale="log")


def gumbel(fit: GumbelFit, confidence: float, title: str, axes: Any) -> None:
    variates = plotting_variates(len(fit.sizes))
    span = np.linspace(variates[~fit.censored][0] - 0.3, variates[-1] + 2, 50)
    label = f"{100 * confidence:g} % confidence"
    axes.fill_betweenx(span, *bounds_at(fit, span, confidence), alpha=0.2, label=label)
    axes.plot(fit.location + fit.scale * span, span, label=f"{fit.location:.1f} + {fit.scale:.2f} y")
    axes.plot(fit.sizes[~fit.censored], variates[~fit.censored], "k.", label="measured")
    axes.set(title=title, xlabel="largest defect in a field, µm", ylabel="y = -ln(-ln F)")


def origins(sizes: np.ndarray, mean: float, title: str, axes: Any) -> None:
    axes.ecdf(sizes, color="k", label="measured")
    axes.axvline(mean, label=f"root of the mean area, {mean:.0f} µm")
    axes.set(title=title, xlabel="defect size, µm", ylabel="share of the specimens")


def _outcomes(axes: Any, x: np.ndarray, y: np.ndarray, failed: np.ndarray) -> None:
    axes.plot(x[failed], y[failed], "kx", label="failed")
    if not failed.all():
        axes.plot(x[~failed], y[~failed], "ko", fillstyle="none", label="run-out")
