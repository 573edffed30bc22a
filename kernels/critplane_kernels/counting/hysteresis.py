"""Downing's (1984) stress and strain in cast iron, under a repeating signal.

    stress = area (bulk + graphite) + (1 - area) closure

Only the bulk stress has memory. The other terms depend on the strain, and on the outermost loop.
"""

import math
from typing import NamedTuple

import numpy as np

from ..compiling import inline, kernel, lean
from .rainflow import as_index, closes, following, highest, popped, pushed

STRAIN, STRESS, ELASTIC_STRESS = 0, 1, 2
"""What a signal prescribes. Elastic stress goes through Neuber's rule."""
GREATEST_STRAIN = 1.0
_TENSION, _COMPRESSION, _BULK = 0, 1, 2
_MONOTONIC, _OUTERMOST, _BRANCH = 0, 1, 2


class Curves(NamedTuple):
    modulus: float
    unloading_slope: float
    secants: np.ndarray
    """Stress over strain in tension, compression and the bulk, at even steps in the root of the strain."""


class Outer(NamedTuple):
    """What the outermost loop fixes."""

    area: float
    opening: float
    """The strain below which the cracks bear stress."""
    shut: float
    """The strain at which they bear all of it."""
    shut_stress: float
    exponent: float


class Point(NamedTuple):
    strain: float
    stress: float
    bulk: float


@inline
def _on_curve(curves: Curves, curve: int, strain: float) -> float:
    last = curves.secants.shape[1] - 1
    place = math.sqrt(min(abs(strain), GREATEST_STRAIN)) * last
    cell = min(int(place), last - 1)
    below, above = curves.secants[curve, cell], curves.secants[curve, cell + 1]
    return strain * (below + (place - cell) * (above - below))


@inline
def _monotonic(curves: Curves, strain: float) -> float:
    return _on_curve(curves, _TENSION if strain > 0 else _COMPRESSION, strain)


@lean
def _outer(curves: Curves, least: float, greatest: float, damage: float) -> Outer:
    area = 1 + curves.unloading_slope * max(_monotonic(curves, greatest), 0.0) / curves.modulus
    opening, shut = (1 - damage) * greatest, min(least, -greatest)
    shut_stress = _monotonic(curves, shut)
    exponent = curves.modulus * (opening - shut) / -shut_stress if shut_stress < 0 else 1.0
    return Outer((1 - damage) * area, opening, shut, shut_stress, exponent)


@lean
def _point(curves: Curves, outer: Outer, strain: float, bulk: float) -> Point:
    graphite = _monotonic(curves, strain) - _on_curve(curves, _BULK, strain) if strain < 0 else 0.0
    stress = outer.area * (bulk + graphite)
    if outer.area < 1 and strain < outer.opening and outer.shut < outer.opening:
        closed = (outer.opening - strain) / (outer.opening - outer.shut)
        stress += (1 - outer.area) * outer.shut_stress * closed**outer.exponent
    return Point(strain, stress, bulk)


@inline
def _masing(curves: Curves, change: float) -> float:
    return 2 * _on_curve(curves, _BULK, change / 2)


@lean
def _tips(curves: Curves, least: float, greatest: float, damage: float) -> tuple[Outer, Point, Point]:
    """The outermost loop. The tip of the larger strain lies on the monotonic curve."""
    outer, rise = _outer(curves, least, greatest, damage), _masing(curves, greatest - least)
    top = _on_curve(curves, _BULK, greatest) if greatest >= -least else _on_curve(curves, _BULK, least) + rise
    return outer, _point(curves, outer, least, top - rise), _point(curves, outer, greatest, top)


@lean
def _signal_change(
    curves: Curves, outer: Outer, control: int, path: int, start: Point, change: float
) -> float:
    """The size of the change in the signal that moves the strain from `start` by `change`."""
    strain = start.strain + change
    if path == _MONOTONIC:
        rise = _monotonic(curves, strain)
    elif path == _BRANCH:
        rise = _point(curves, outer, strain, start.bulk + _masing(curves, change)).stress - start.stress
    else:
        _, low, high = _tips(curves, min(strain, start.strain), max(strain, start.strain), 0.0)
        rise = high.stress - low.stress
    return abs(rise) if control == STRESS else math.sqrt(abs(rise * change) * curves.modulus)


@lean
def _strain_after(
    curves: Curves, outer: Outer, control: int, path: int, start: Point, change: float, reach: float
) -> float:
    """The strain once the signal has changed so, within `reach` of the start. Secants, kept in a bracket."""
    if change == 0 or reach == 0:
        return start.strain
    sense, target = math.copysign(1.0, change), abs(change)
    low, high, before, miss_before = 0.0, reach, 0.0, -target
    size = min(target / curves.modulus, reach)
    for _ in range(100):
        miss = _signal_change(curves, outer, control, path, start, sense * size) - target
        low, high = (size, high) if miss < 0 else (low, size)
        if abs(miss) <= 1e-9 * target + 1e-14 * curves.modulus * abs(start.strain) or low == high:
            break
        trial = size - miss * (size - before) / (miss - miss_before)
        before, miss_before, size = size, miss, trial if low < trial < high else (low + high) / 2
    return start.strain + sense * size


@lean
def _extreme_strains(curves: Curves, control: int, least: float, greatest: float) -> tuple[float, float]:
    """The extreme that strains more is reached on the monotonic curve, and the other from there."""
    if control == STRAIN:
        return least, greatest
    none, origin, reach = Outer(1.0, 0.0, 0.0, 0.0, 1.0), Point(0.0, 0.0, 0.0), GREATEST_STRAIN
    monotonic = as_index(_MONOTONIC)  # a literal would compile the solver once more
    low = _strain_after(curves, none, control, monotonic, origin, least, reach)
    high = _strain_after(curves, none, control, monotonic, origin, greatest, reach)
    from_top = high >= -low
    start = Point(high if from_top else low, 0.0, 0.0)
    change = least - greatest if from_top else greatest - least
    other = _strain_after(curves, none, control, as_index(_OUTERMOST), start, change, 2 * reach)
    return (other, high) if from_top else (low, other)


@kernel
def walk(
    curves: Curves, control: int, damage: float, signal: np.ndarray, states: np.ndarray, stack: np.ndarray,
    loops: np.ndarray,
) -> int:  # fmt: skip
    """Fill the rows of `states` with strain, stress and bulk stress. `loops` is as in `closed_loops`."""
    point = highest(signal)
    least, greatest = signal[point], signal[point]
    for value in signal:
        least = min(least, value)
    low, high = _extreme_strains(curves, control, least, greatest)
    outer, bottom, top = _tips(curves, low, high, damage)
    states[0, point], states[1, point], states[2, point] = top
    stack[0], depth, count = point, 1, 0
    for _ in range(len(signal)):
        point = following(point, len(signal))
        depth = pushed(signal, stack, depth, point)
        while closes(signal, stack, depth):
            loops[0, count], loops[1, count], loops[2, count] = stack[depth - 3], stack[depth - 2], point
            count += 1
            depth = popped(stack, depth)
        if depth == 1:
            reached = top
        elif signal[point] == least:
            reached = bottom
        else:
            origin, strain = stack[depth - 2], signal[point]
            start = Point(states[0, origin], states[1, origin], states[2, origin])
            if control != STRAIN:
                reach = abs((states[0, stack[depth - 3]] if depth > 2 else low) - start.strain)
                change = signal[point] - signal[origin]
                strain = _strain_after(curves, outer, control, as_index(_BRANCH), start, change, reach)
            reached = _point(curves, outer, strain, start.bulk + _masing(curves, strain - start.strain))
        states[0, point], states[1, point], states[2, point] = reached
    return count
