"""Gumbel's law, fitted to the largest defect of each inspected field."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError, unknown, warn
from ..material.defect_limits import positive
from ..material.gumbel import Gumbel
from .extremes import checked_size, reduced_variate, require_share

FEWEST_SIZES = 5
_DRAWS = 2000
_MM_PER_MICROMETRE = 1e-3


@dataclass(frozen=True, eq=False)
class GumbelFit:
    """Gumbel's law, as fitted to inspected fields. Sizes are in µm, areas in mm² and volumes in mm³."""

    location: float
    """The most likely size of a field's largest defect."""
    scale: float
    """The spread of that size."""
    method: str
    """Either "likelihood" or "paper"."""
    sizes: np.ndarray
    """Ascending, after those that are censored."""
    censored: np.ndarray
    """True for each of `sizes` that is only an upper bound."""
    area: float | None
    """Of one field on a section."""
    volume: float | None
    """Of one field. That of a section is its area times its thickness."""

    @property
    def population(self) -> Gumbel:
        """As a card holds it."""
        if self.volume is None:
            raise InputError("the size of an inspected field is not known. Give its area or volume.")
        return Gumbel(location=self.location, scale=self.scale, volume=self.volume)

    def largest(
        self, *, area: float | None = None, volume: float | None = None, probability: float | None = None
    ) -> float:
        """Predict the largest defect: by default, the size that returns once in the area or volume.

        Parameters
        ----------
        area, volume : float
            In mm² or mm³. Give one. With a probability alone, it is that of one inspected field.
        probability : float
            Gives instead the size that is not exceeded with this probability.

        Returns
        -------
        float
            The √area, in µm.
        """
        return checked_size(self.location + self.scale * self._variate(area, volume, probability))

    def bounds(
        self,
        *,
        area: float | None = None,
        volume: float | None = None,
        probability: float | None = None,
        confidence: float = 0.95,
    ) -> tuple[float, float]:
        """Find the two-sided confidence interval of `largest`.

        Parameters
        ----------
        area, volume, probability : float
            As for `largest`.
        confidence : float
            Between 0 and 1.

        Returns
        -------
        pair of float
            The lower and the upper size, in µm.
        """
        low, high = bounds_at(self, np.array([self._variate(area, volume, probability)]), confidence)
        return max(float(low[0]), 0.0), float(high[0])

    def _variate(self, area: float | None, volume: float | None, probability: float | None) -> float:
        if area is not None and volume is not None:
            raise InputError("give an area or a volume, not both.")
        period = 1.0
        if volume is not None:
            period = positive("volume", volume) / self.population.volume
        elif area is not None:
            if self.area is None:
                raise InputError("a return period by area needs the area of an inspected field. Give it.")
            period = positive("area", area) / self.area
        return reduced_variate(period, probability)

    @cached_property
    def _refits(self) -> tuple[np.ndarray, np.ndarray]:
        """The locations and scales of seeded samples of the standard law, censored like this one."""
        floor = (self.sizes[self.censored].max(initial=-np.inf) - self.location) / self.scale
        draws = np.sort(np.random.default_rng(0).gumbel(size=(_DRAWS, len(self.sizes))), axis=1)
        draws = draws[(draws > floor).sum(axis=1) >= FEWEST_SIZES]
        return _METHODS[self.method](np.maximum(draws, floor), draws > floor)


def fit_gumbel(
    sizes: Any,
    censored: Any = None,
    *,
    method: str = "likelihood",
    area: float | None = None,
    thickness: float | None = None,
    volume: float | None = None,
) -> GumbelFit:
    """Fit Gumbel's law to the largest defect of each of some equal inspected fields.

    Parameters
    ----------
    sizes : array (fields,)
        The √area, in µm.
    censored : array (fields,) of bool
        True where the largest defect is only known to be below its entry in `sizes`.
    method : str
        "likelihood", or "paper" for least squares on probability paper, at the positions j / (n + 1).
    area : float
        Of one field on a section, in mm².
    thickness : float
        Of the slice that a section stands for, in mm. By default the mean of the fitted law.
    volume : float
        Of one field of a CT scan or one specimen, in mm³, in place of area and thickness.

    Returns
    -------
    GumbelFit
        The law, which predicts the largest defect in a part.

    Examples
    --------
    >>> fit = cp.defects.fit_gumbel([52, 58, 61, 63, 67, 70, 74, 85], area=0.5)
    >>> round(fit.location, 1), round(fit.scale, 1), round(fit.largest(volume=1410))
    (61.7, 8.1, 148)
    """
    if method not in _METHODS:
        raise InputError(unknown("method", method, _METHODS))
    if volume is not None and (area is not None or thickness is not None):
        raise InputError("give the volume of an inspected field, or its area and thickness, not both.")
    if thickness is not None and area is None:
        raise InputError("a thickness needs the area of an inspected field. Give it.")
    values, below = _ordered(sizes, censored)
    if method == "paper" and values[below].max(initial=0) > values[~below].min():
        raise InputError("a censored size is above a measured one, so they have no order. Fit by likelihood.")
    location, scale = (float(found[0]) for found in _METHODS[method](values[None], ~below[None]))
    if area is not None:
        area = positive("area", area)
        if thickness is None:
            thickness = (location + np.euler_gamma * scale) * _MM_PER_MICROMETRE
            if thickness <= 0:
                raise InputError("so many sizes are censored that their mean is unknown. Give the thickness.")
        elif positive("thickness", thickness) > 10 * values.max() * _MM_PER_MICROMETRE:
            warn(f"a thickness of {thickness:g} mm is far above any of the sizes. Is it in mm?")
        volume = area * thickness
    volume = None if volume is None else float(positive("volume", volume))
    return GumbelFit(location, scale, method, values, below, area, volume)


def bounds_at(fit: GumbelFit, variates: np.ndarray, confidence: float) -> np.ndarray:
    """(2, variates). The error over the fitted scale has one law for every Gumbel, so it can be drawn."""
    require_share("confidence", confidence)
    locations, scales = (found[:, None] for found in fit._refits)
    errors = (variates - locations) / scales
    return fit.location + fit.scale * np.quantile(
        errors, [(1 - confidence) / 2, (1 + confidence) / 2], axis=0
    )


def plotting_variates(count: int) -> np.ndarray:
    return -np.log(-np.log(np.arange(1, count + 1) / (count + 1)))


def _ordered(sizes: Any, censored: Any) -> tuple[np.ndarray, np.ndarray]:
    values = np.atleast_1d(positive("size", sizes))
    below = np.zeros(values.shape, bool) if censored is None else np.asarray(censored)
    if values.ndim != 1 or below.shape != values.shape or below.dtype != bool:
        raise InputError("give a list of sizes, and for `censored` as many values of True or False.")
    if (count := np.count_nonzero(~below)) < FEWEST_SIZES:
        raise InputError(f"there are {count} measured sizes. A fit needs {FEWEST_SIZES} or more.")
    if np.ptp(values[~below]) == 0:
        raise InputError("all measured sizes are equal, so they have no scatter to fit. Check the column.")
    order = np.lexsort((values, ~below))
    return values[order], below[order]


def _by_likelihood(sizes: np.ndarray, measured: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each row. The scale is the mean measured size, less the mean of all weighted by exp(-x / scale)."""
    least = sizes.min(axis=1, keepdims=True)
    above = sizes - least
    mean = np.mean(above, axis=1, where=measured, keepdims=True)
    scale = mean / 2
    for _ in range(200):
        weights = np.exp(-above / scale)
        total = weights.sum(axis=1, keepdims=True)
        centre = (weights * above).sum(axis=1, keepdims=True) / total
        spread = (weights * (above - centre) ** 2).sum(axis=1, keepdims=True) / total
        step = (mean - centre - scale) / (1 + spread / scale**2)
        if (np.abs(step) <= 1e-12 * scale).all():
            break
        scale = scale + np.clip(step, -scale / 3, scale / 2)
    location = least + scale * np.log(measured.sum(axis=1, keepdims=True) / total)
    return location[:, 0], scale[:, 0]


def _on_paper(sizes: np.ndarray, measured: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each ascending row. Censored sizes take up the lowest ranks, but are not drawn."""
    variates = np.broadcast_to(plotting_variates(sizes.shape[1]), sizes.shape)
    centre = np.mean(variates, axis=1, where=measured)
    offsets = (variates - centre[:, None]) * measured
    scale = (offsets * sizes).sum(axis=1) / (offsets**2).sum(axis=1)
    return np.mean(sizes, axis=1, where=measured) - scale * centre, scale


_METHODS = {"likelihood": _by_likelihood, "paper": _on_paper}
