"""Continuum damage over levels of loading that follow each other: Downing's Eqs 40 and 46 to 51.

A level has a life, were it applied alone, and a damage rate parameter P.
"""

from math import exp, log
from typing import Any, NamedTuple

import numpy as np

from critplane_kernels.counting.continuum import damage_sequence

from ..errors import InputError
from ..loading.signal import finite_array
from ..loading.stress import real_array


def damage_after(cycles: Any, lives: Any, rates: Any, start: float = 0.0) -> np.ndarray:
    """Follow the damage D through load levels that act one after the other.

    Parameters
    ----------
    cycles, lives, rates : float or array (levels,)
        For each level: the cycles applied, its life in cycles if it acted alone, and its damage rate
        parameter P.
    start : float
        D before the first level, from 0 to 1.

    Returns
    -------
    array (levels,)
        D after each level. It stays at 1 after failure.

    Examples
    --------
    >>> cp.cast_iron.damage_after([226, 80000], [1e3, 1e6], [2, 29]).round(4)
    array([0.0818, 1.    ])
    """
    try:
        cycles, lives, rates = np.broadcast_arrays(finite_array(cycles, "cycles"), *_levels(lives, rates))
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError("cycles, lives and rates differ in length. Give one of each per level.") from None
    if (cycles < 0).any() or not 0 <= start <= 1:
        raise InputError("cycles must be 0 or more, and start must lie from 0 to 1.")
    found = np.empty(cycles.size)
    damage_sequence((cycles / lives).ravel(), rates.ravel() + 1, float(start), found)
    return found


def cycles_left(damage: float, life: float, rate: float) -> float:
    """Find how many cycles of one load level a damaged part still bears.

    Parameters
    ----------
    damage : float
        The damage D so far, from 0 to 1.
    life : float
        The cycles to failure at this level alone.
    rate : float
        The damage rate parameter P of this level.

    Returns
    -------
    float
        The cycles to failure.

    Examples
    --------
    >>> cp.cast_iron.cycles_left(0.5, life=1000, rate=2)
    125.0
    """
    _levels(life, rate)
    if not 0 <= damage <= 1:
        raise InputError(f"damage = {damage!r}: give a number from 0 to 1.")
    return float(life * (1 - damage) ** (rate + 1)) if damage < 1 else 0.0


class TwoLevels(NamedTuple):
    """A sequence of two load levels that ends in failure."""

    first_cycles: float
    """Applied at the first level."""
    second_cycles: float
    """Then borne at the second."""
    miner_sum: float
    """Of both levels, at failure."""


def critical_sequence(lives: tuple[float, float], rates: tuple[float, float]) -> TwoLevels:
    """Find the failing sequence of two load levels whose Miner sum is farthest from 1.

    That is the least sum if the second rate is the greater, as from high to low load, and else the greatest.

    Parameters
    ----------
    lives : pair of float
        The cycles to failure at each level alone.
    rates : pair of float
        The damage rate parameter P of each level.

    Returns
    -------
    TwoLevels
        The cycles at each level, and their Miner sum.

    Examples
    --------
    >>> [round(value, 2) for value in cp.cast_iron.critical_sequence((1e3, 1e6), (2, 29))]
    [225.74, 77426.37, 0.3]
    """
    if any(values.shape != (2,) for values in _levels(lives, rates)):
        raise InputError("give two lives and two rates.")
    ratio = (rates[1] + 1) / (rates[0] + 1)
    left = exp(-1.0 if ratio == 1 else log(ratio) / (1 - ratio))
    return TwoLevels(lives[0] * (1 - left), lives[1] * left**ratio, 1 - left + left**ratio)


def _levels(lives: Any, rates: Any) -> tuple[np.ndarray, np.ndarray]:
    lives, rates = np.asarray(real_array(lives, "lives"), float), finite_array(rates, "rates")
    if not ((lives > 0).all() and (rates >= 0).all()):
        raise InputError("each life must be above 0, and each rate 0 or more.")
    return lives, rates
