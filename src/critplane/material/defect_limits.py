"""Fatigue limits that a defect of a given size leaves. Sizes are √area, in µm."""

from typing import Any

import numpy as np

from ..errors import InputError, unknown, warn

LOCATION_FACTORS = {"surface": 1.43, "subsurface": 1.41, "interior": 1.56}
"""A subsurface defect lies just beneath the surface, which is the worst place."""
TORSION_RATIO = 0.85
"""Of the torsion limit to the axial limit, for round defects (Endo, Eq. 5)."""
SMALLEST, TRANSITION = 10.0, 1000.0
"""The sizes between which the limit goes with the sixth root."""
HARDNESS_RANGE = (70.0, 720.0)
HARDNESS_OFFSET = 120.0
SOUND_LIMIT_PER_HARDNESS = 1.6
"""The customary estimate for metal without defects."""


def murakami_limit(hardness: Any, sqrt_area: Any, location: str = "subsurface") -> Any:
    """Estimate the axial limit from hardness, by Murakami and Endo (Endo, Eqs 1 and 6)::

        C (HV + 120) / √area^(1/6)

    Parameters
    ----------
    hardness : float or array
        Vickers, of the matrix beside the defect. That of a cast iron's bulk is lower.
    sqrt_area : float or array
        The size of the defect, in µm.
    location : str
        "surface" (C = 1.43), "subsurface" (1.41, the lower bound) or "interior" (1.56).

    Returns
    -------
    float or array
        The fully reversed amplitude, in MPa.

    Examples
    --------
    >>> round(float(cp.defects.murakami_limit(hardness=330, sqrt_area=136, location="subsurface")), 1)
    279.8
    """
    hardness = positive("hardness", hardness)
    warn_outside("hardness", hardness, HARDNESS_RANGE, "HV", "Murakami and Endo's model")
    limit = _sixth_root_limit(hardness + HARDNESS_OFFSET, sqrt_area, location, "Murakami and Endo's model")
    if np.any(limit > SOUND_LIMIT_PER_HARDNESS * hardness):
        warn(
            "Murakami and Endo's model gives more than 1.6 HV, the limit of metal without defects. "
            "A defect this small does not set the limit."
        )
    return limit


def borsato_limit(
    ultimate_strength: Any, yield_strength: Any, sqrt_area: Any, location: str = "subsurface"
) -> Any:
    """Estimate the axial limit of ductile iron, by Borsato et al., as in Benedetti et al. (2022), Eq. 3::

        C (0.62 Su + 0.32 Sy) / √area^(1/6)

    Parameters
    ----------
    ultimate_strength, yield_strength : float or array
        Su and Sy, in MPa.
    sqrt_area : float or array
        The size of the defect, in µm.
    location : str
        Sets C, as for `murakami_limit`.

    Returns
    -------
    float or array
        The fully reversed amplitude, in MPa.

    Examples
    --------
    >>> round(float(cp.defects.borsato_limit(458, 363, sqrt_area=156, location="interior")))
    269
    """
    ultimate = positive("ultimate_strength", ultimate_strength)
    proof = positive("yield_strength", yield_strength)
    if np.any(proof > ultimate):
        raise InputError("yield_strength exceeds ultimate_strength. Give the ultimate strength first.")
    return _sixth_root_limit(0.62 * ultimate + 0.32 * proof, sqrt_area, location, "Borsato's model")


def size_factor(from_size: Any, to_size: Any, transition: float = TRANSITION) -> Any:
    """Find what multiplies a fatigue limit when the defect that sets it changes its size.

    Parameters
    ----------
    from_size, to_size : float or array
        The √area, in µm.
    transition : float
        In µm. The limit goes with size^(-1/6) up to here, and then with size^(-1/2), like a crack's.

    Returns
    -------
    float or array
        The limit at `to_size` over that at `from_size`.

    Examples
    --------
    >>> cp.defects.size_factor(1000, [1000 / 64, 4000]).round(3)
    array([2. , 0.5])
    """
    start, end = positive("from_size", from_size), positive("to_size", to_size)
    transition = positive("transition", transition)
    if np.any(start < SMALLEST) or np.any(end < SMALLEST):
        warn(f"the size law is not established below {SMALLEST:g} µm. Are the sizes in µm?")
    return relative_limit(end, transition) / relative_limit(start, transition)


def relative_limit(size: Any, transition: float) -> Any:
    """The size law, as a multiple of the limit at the transition."""
    with np.errstate(divide="ignore"):
        return np.minimum(np.power(size / transition, -1 / 6), np.power(size / transition, -1 / 2))


def size_at(limit: Any, transition: float) -> Any:
    """The inverse of `relative_limit`."""
    with np.errstate(divide="ignore", over="ignore"):
        square = 1 / np.square(limit)
        return transition * np.minimum(square * square * square, square)


def positive(name: str, given: Any) -> Any:
    """A number or an array as floats, all finite and above 0."""
    values = np.asarray(given)
    if values.dtype.kind not in "fiu":
        raise InputError(f"{name} = {given!r}: give a number above 0.")
    if (bad := values[~(np.isfinite(values) & (values > 0))]).size:
        raise InputError(f"{name} = {bad[0]:g}: give a number above 0.")
    return values.astype(float)[()]


def warn_outside(name: str, values: Any, span: tuple[float, float], unit: str, model: str) -> None:
    if (odd := np.extract((values < span[0]) | (values > span[1]), values)).size:
        warn(f"{model} is established for a {name} of {span[0]:g} to {span[1]:g} {unit}, not {odd[0]:.4g}.")


def _sixth_root_limit(strength: Any, sqrt_area: Any, location: str, model: str) -> Any:
    if location not in LOCATION_FACTORS:
        raise InputError(unknown("location", location, LOCATION_FACTORS))
    size = positive("sqrt_area", sqrt_area)
    warn_outside("defect size", size, (SMALLEST, TRANSITION), "µm", model)
    return LOCATION_FACTORS[location] * strength / size ** (1 / 6)
