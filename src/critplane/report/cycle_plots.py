"""Pictures of a counted signal. Each function draws on Matplotlib axes that it is given."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from critplane_kernels.counting.rainflow import reversals

from .. import cast_iron
from ..cast_iron.lives import Life
from ..lives.miner import SignalDamage
from ..lives.signals import Counted
from ..loading.signal_table import Signal
from ..material import Material
from .damage_plots import damage_plots

_POINTS_PER_BRANCH, _MOST_POINTS = 60, 200_000
_MOST_BLOCKS_TIMES_LOOPS = 2e6


def plots_of(counted: Counted, material: Material) -> list[Callable[[Any], None]]:
    signal, found, _, cycles = counted
    if signal is None or isinstance(found, SignalDamage):
        assert cycles is not None
        return damage_plots(cycles)
    plots = [partial(_signal, signal), partial(_loops, signal, material)]
    if isinstance(found, Life) and 3 < found.by_cycles < _MOST_BLOCKS_TIMES_LOOPS / max(len(found.rate), 1):
        plots.append(partial(_damage, found))
    return list(plots)


def _signal(signal: Signal, axes: Any) -> None:
    name = signal.kind.replace("_", " ")
    axes.plot(signal.values, linewidth=0.8, label=name)
    axes.set(title="One repeat", xlabel="sample", ylabel=name if name == "strain" else f"{name}, MPa")


def _loops(signal: Signal, material: Material, axes: Any) -> None:
    points = np.empty(len(signal.values), np.intp)
    turns = signal.values[np.append(points[: reversals(signal.values, points)], 0)]
    between = int(np.clip(_MOST_POINTS // len(turns), 4, _POINTS_PER_BRANCH))
    fine = np.interp(np.arange((len(turns) - 1) * between + 1) / between, np.arange(len(turns)), turns)
    strain, stress, _ = cast_iron.response(material, **{signal.kind: fine})
    axes.plot(100 * strain, stress, linewidth=1, label="hysteresis")
    first = np.linspace(min(strain.min(), 0), max(strain.max(), 0), 200)
    axes.plot(100 * first, cast_iron.monotonic_stress(first, material), "--", color="0.5", label="monotonic")
    axes.set(title="Loops", xlabel="strain, %", ylabel="stress, MPa")


def _damage(life: Life, axes: Any) -> None:
    history = np.append(0, life.damage_history(int(life.by_cycles) + 1))
    axes.plot(history, label="continuum damage")
    axes.plot([0, life.by_miner], [0, 1], "--", color="0.5", label="Miner's sum")
    axes.set(title="Damage", xlabel="repeats", ylabel="damage")
