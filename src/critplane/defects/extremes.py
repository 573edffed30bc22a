"""The largest defect to expect in a volume, where populations compete."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from ..errors import InputError
from ..material.defect_limits import murakami_limit, positive
from ..material.gumbel import Gumbel, log_density

Populations = Gumbel | Iterable[Gumbel] | Mapping[str, Gumbel]


def largest_defect(populations: Populations, volume: float, probability: float | None = None) -> float:
    """Predict the largest defect in a volume.

    By default it is the size that returns once in that volume, in the worst population, as Endo takes it.
    The actual largest defect exceeds that size in about 63 % of such volumes.

    Parameters
    ----------
    populations : Gumbel, or list or dict of them
        The kinds of defect that compete.
    volume : float
        In mm³.
    probability : float
        Gives instead the size that no defect of any population exceeds, with this probability.

    Returns
    -------
    float
        The √area, in µm.

    Examples
    --------
    >>> cavities = cp.defects.Gumbel(location=28.4, scale=21.25, volume=0.025)
    >>> [round(cp.defects.largest_defect(cavities, 5 * 1410, each)) for each in (None, 0.99)]
    [295, 393]
    """
    listed, volume = _listed(populations), positive("volume", volume)
    size = max(
        each.location + each.scale * reduced_variate(volume / each.volume, probability) for each in listed
    )
    if probability is not None and len(listed) > 1:
        from scipy.optimize import brentq

        def excess(size: float) -> float:
            density = np.logaddexp.reduce([log_density(each, size) for each in listed])
            return density + np.log(volume) - np.log(-np.log(probability))

        widest = max(each.scale for each in listed)
        size = brentq(excess, size - widest, size + widest * len(listed))
    return checked_size(size)


def lower_bound_limit(
    hardness: float, populations: Populations, volume: float, probability: float | None = None
) -> float:
    """Find Endo's lower bound of the axial limit (Eq. 6), with the largest defect just beneath the surface.

    Parameters
    ----------
    hardness : float
        Vickers, of the matrix.
    populations, volume, probability
        As for `largest_defect`. The volume is in mm³.

    Returns
    -------
    float
        The fully reversed amplitude, in MPa.

    Examples
    --------
    >>> cavities = cp.defects.Gumbel(location=16.5, scale=29.12, volume=0.025)
    >>> round(cp.defects.lower_bound_limit(330, cavities, volume=5 * 1410))
    236
    """
    return float(murakami_limit(hardness, largest_defect(populations, volume, probability), "subsurface"))


def reduced_variate(period: float, probability: float | None) -> float:
    """(size - location) / scale, for the largest defect of `period` inspected fields."""
    if probability is not None:
        require_share("probability", probability)
        return float(np.log(period) - np.log(-np.log(probability)))
    if period <= 1:
        raise InputError(
            f"the return period is {period:.3g}, and must be above 1. "
            "Ask for more than one inspected area or volume, or give a probability."
        )
    return float(-np.log(-np.log1p(-1 / period)))


def require_share(name: str, value: Any) -> None:
    if not (isinstance(value, Real) and 0 < float(value) < 1):
        raise InputError(f"{name} = {value!r}: give a share between 0 and 1, such as 0.95.")


def checked_size(size: float) -> float:
    if size <= 0:
        raise InputError("no defect is expected in so little material. Give areas in mm² and volumes in mm³.")
    return float(size)


def _listed(populations: Any) -> list[Gumbel]:
    if isinstance(populations, Mapping):
        populations = list(populations.values())
    is_several = isinstance(populations, Iterable) and not isinstance(populations, Gumbel)
    listed = list(populations) if is_several else [populations]
    if not listed or not all(isinstance(each, Gumbel) for each in listed):
        raise InputError("give one Gumbel or several, such as a fit's `population` or a card's `defects`.")
    return listed
