"""The colours of a map, alike in ParaView and in the report."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..result import FatigueMap

# Up to the limit, from cool and pale to warm. Beyond it the colour jumps, also in lightness.
_BELOW = ("#dfe6ee", "#9cc3e0", "#5fb3b3", "#b5d66b", "#ffe04d", "#ff9d2e")
_ABOVE = ("#d1001c", "#5c0030")
# Other quantities have no limit, and colours of their own. What is dark is critical.
_STRESS = ("#eef2f7", "#a9c8e6", "#4a8bc9", "#173f85")
_DEFECTS = ("#3f0a6b", "#a3289c", "#ef6f9c", "#fbc5b4", "#f4f1ec")
NO_RESULT = "#6b6b6b"
STEPS = 840
"""So many colours put the limit between two of them, on every scale."""


@dataclass(frozen=True)
class Scale:
    ticks: tuple[float, ...]
    """From its one end to its other."""
    is_logarithmic: bool
    palette: tuple[str, ...] = ()
    """For a quantity without a limit."""

    @classmethod
    def for_maps(cls, maps: list[FatigueMap]) -> Self:
        """One for all maps of a run, so that they compare. A singular peak does not wash out the rest."""
        peak = float(np.nan_to_num(np.fmax.reduce([each.peak for each in maps]), posinf=1e9)) or 1.0
        if maps[0].exponent > 1:
            top = 1 if peak > 1e-2 else int(np.ceil(np.log10(max(peak, 1e-30))))
            return cls(tuple(10.0**power for power in range(top - 7, top + 1)), True)
        if peak < 0.3:
            return cls(_round_ticks(peak), False)
        return cls(
            (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2)[: int(np.clip(np.ceil(4 * peak), 5, 8)) + 1], False
        )

    @classmethod
    def for_stress(cls, values: np.ndarray) -> Self:
        """Without the highest thousandth, where a singular peak would wash out the rest."""
        finite = values[np.isfinite(values)]
        top = np.quantile(finite, 0.999) if len(finite) else 0
        return cls(_round_ticks(top if top > 0 else 1), False, _STRESS)

    @classmethod
    def for_defects(cls, sizes: np.ndarray) -> Self:
        """From the smallest size, over less than two decades: far larger defects are of no interest."""
        least = sizes.min(where=sizes > 0, initial=1e6)
        ticks = np.outer(10.0 ** (np.floor(np.log10(least)) + np.arange(3)), [1, 2, 5]).ravel()
        first = max(int((ticks <= least).sum()) - 1, 0)
        return cls(tuple(ticks[first : first + 6].tolist()), True, _DEFECTS)

    def place(self, values: np.ndarray | float) -> np.ndarray:
        """From 0 to 1 along the scale."""
        low, high = self.ticks[0], self.ticks[-1]
        values = np.clip(values, low, high)
        return np.log(values / low) / np.log(high / low) if self.is_logarithmic else values / high

    @property
    def labels(self) -> list[str]:
        if self.palette:
            return [*(f"{tick:.9g}" for tick in self.ticks[:-1]), f"≥ {self.ticks[-1]:.9g}"]
        return ["1 limit" if tick == 1 else f"{tick:g}" for tick in self.ticks]

    @property
    def remark(self) -> str:
        return "" if self.palette or self.ticks[-1] > 1 else "the limit, 1, is above this scale"

    @property
    def stops(self) -> list[tuple[float, str]]:
        """Rising values and their colours."""
        low, high = self.ticks[0], self.ticks[-1]
        spaced = np.geomspace if self.is_logarithmic else np.linspace
        if self.palette or high <= 1:
            palette = self.palette or _BELOW[:3]  # without the warm colours, which say "near the limit"
            return list(zip(spaced(low, high, len(palette)).tolist(), palette, strict=True))
        below = zip(spaced(low, 1, len(_BELOW)).tolist(), _BELOW, strict=True)
        return [*below, (1 + 1e-6, _ABOVE[0]), (high, _ABOVE[1])]

    def colours(self, places: np.ndarray) -> np.ndarray:
        """(..., 3) bytes, for places along the scale."""
        values, colours = zip(*self.stops, strict=True)
        middles, stops = (np.arange(STEPS) + 0.5) / STEPS, self.place(np.array(values))
        table = np.transpose([np.interp(middles, stops, each) for each in np.transpose([*map(rgb, colours)])])
        table = np.rint(255 * np.r_[table, [rgb(NO_RESULT)]]).astype(np.uint8)
        steps = np.where(np.isnan(places), STEPS, np.ceil(places * STEPS - 1).clip(0, STEPS - 1))
        return table.take(steps.astype(int), axis=0)


def _round_ticks(top: float) -> tuple[float, ...]:
    steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(top / 5))
    step = steps[5 * steps >= top][0]
    return tuple(float(f"{step * count:.3g}") for count in range(int(np.ceil(top / step)) + 1))


def rgb(colour: str) -> list[float]:
    return [round(byte / 255, 4) for byte in bytes.fromhex(colour[1:])]
