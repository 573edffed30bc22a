"""The steps of a calibration that have a closed form."""

from math import isfinite, pi
from numbers import Real
from typing import Any

from ...errors import InputError

_MM_PER_M = 1000


def threshold_distance(limit: float, threshold_range: float) -> float:
    """Find the critical distance from the threshold of crack growth: L = (ΔKth / Δσ)² / π.

    Parameters
    ----------
    limit : float
        The plain fatigue limit in MPa, as an amplitude. Δσ is twice that.
    threshold_range : float
        The whole range ΔKth at the same load ratio, in MPa √m. For torsion, that of mode III.

    Returns
    -------
    float
        L in mm, for the line and the point method alike.

    Examples
    --------
    >>> round(cp.notch.threshold_distance(limit=160, threshold_range=15.9), 3)
    0.786
    """
    require_positive(limit=limit, threshold_range=threshold_range)
    return crack_distance(limit, threshold_range)


def crack_distance(limit: Any, threshold_range: Any) -> Any:
    """The same for arrays, unchecked."""
    return _MM_PER_M * (threshold_range / (2 * limit)) ** 2 / pi


def rescale_limit(limit: float, *, from_size: float, to_size: float) -> float:
    """Carry a fatigue limit over to another size of defect, by Benedetti et al. (2022), Eq. 8.

    Parameters
    ----------
    limit : float
        In MPa.
    from_size, to_size : float
        The size that set this limit, and the new one, in µm.

    Returns
    -------
    float
        limit (from_size / to_size)^(1/6), in MPa. Unlike `size_factor`, it takes the sixth root at any size.

    Examples
    --------
    >>> round(cp.notch.rescale_limit(260.5, from_size=156, to_size=2388), 1)
    165.3
    """
    require_positive(limit=limit, from_size=from_size, to_size=to_size)
    return float(limit * (from_size / to_size) ** (1 / 6))


def require_positive(**values: Any) -> None:
    for key, value in values.items():
        if isinstance(value, bool) or not (isinstance(value, Real) and isfinite(value) and float(value) > 0):
            raise InputError(f"{key} = {value!r}: give a number above 0.")
