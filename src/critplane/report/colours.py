"""The colours of a map, alike in ParaView and in the report."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..result import FatigueMap

# Up to the limit, from cool and pale to warm. Beyond it the colour jumps, also in lightness.
_BELOW = ("#dfe6ee", "#9cc3e0", "#5fb3b3", "#b5d66b", "#ffe04d", "#ff9d2e")
_ABOVE = ("#d1001c", "#5c0030")
NO_RESULT = "#6b6b6b"


@dataclass(frozen=True)
class Scale:
    ticks: tuple[float, ...]
    """From its one end to its other."""
    is_logarithmic: bool

    @classmethod
    def for_maps(cls, maps: list[FatigueMap]) -> Self:
        """One for all maps of a run, so that they compare. A singular peak does not wash out the rest."""
        peak = float(np.nan_to_num(np.fmax.reduce([each.peak for each in maps]), posinf=1e9)) or 1.0
        if maps[0].exponent > 1:
            top = 1 if peak > 1e-2 else int(np.ceil(np.log10(max(peak, 1e-30))))
            return cls(tuple(10.0**power for power in range(top - 7, top + 1)), True)
        if peak < 0.3:
            steps = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(peak / 5))
            return cls(
                tuple(float(f"{tick:.3g}") for tick in np.arange(6) * steps[5 * steps >= peak][0]), False
            )
        return cls(
            (0, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2)[: int(np.clip(np.ceil(4 * peak), 5, 8)) + 1], False
        )

    def place(self, values: np.ndarray | float) -> np.ndarray:
        """From 0 to 1 along the scale."""
        low, high = self.ticks[0], self.ticks[-1]
        values = np.clip(values, low, high)
        return np.log(values / low) / np.log(high / low) if self.is_logarithmic else values / high

    @property
    def labels(self) -> list[str]:
        return ["1 limit" if tick == 1 else f"{tick:g}" for tick in self.ticks]

    @property
    def remark(self) -> str:
        return "" if self.ticks[-1] > 1 else "the limit, 1, is above this scale"

    @property
    def stops(self) -> list[tuple[float, str]]:
        """Rising values and their colours."""
        low, high = self.ticks[0], self.ticks[-1]
        spaced = np.geomspace if self.is_logarithmic else np.linspace
        if high <= 1:  # without the warm colours, which say "near the limit"
            return list(zip(spaced(low, high, 3).tolist(), _BELOW, strict=False))
        below = zip(spaced(low, 1, len(_BELOW)).tolist(), _BELOW, strict=True)
        return [*below, (1 + 1e-6, _ABOVE[0]), (high, _ABOVE[1])]

    def colours(self, places: np.ndarray) -> np.ndarray:
        """(..., 3) from 0 to 1, for places along the scale."""
        values, colours = zip(*self.stops, strict=True)
        channels = np.transpose([rgb(colour) for colour in colours])
        found = np.stack(
            [np.interp(places, self.place(np.array(values)), each) for each in channels], axis=-1
        )
        return np.where(np.isnan(places)[..., None], rgb(NO_RESULT), found)


def rgb(colour: str) -> list[float]:
    return [round(byte / 255, 4) for byte in bytes.fromhex(colour[1:])]
