"""Local strain: Neuber's rule, Masing's loops with memory, and Smith, Watson and Topper's life."""

from functools import partial

import numpy as np

from critplane_kernels.counting.strain_life import TABULATED, StrainLife, strain_life_damage

from ...errors import InputError
from ...material import Material, called, require
from ...material.strain_life import StrainLifeConstants
from ...model import TWICE_SHEAR
from ...options import DamageOptions
from ..miner import MinerSum
from ..plane_damage import LOOP_DETAILS, PlaneDamage

_POISSON_RATIO = 0.3
_YIELDS, _STRAYS = 0.95, 0.1
"""The approximation matters where the stress falls below this share of the elastic one, and some instant lies
this share of the peak off the peak's line."""
_LIVES = np.logspace(
    20, -30, 5001
)  # below one cycle too, so that the search and the load factor have a slope


def for_card(material: Material, options: DamageOptions) -> PlaneDamage:
    if options.miner or options.mean_stress_rule:
        raise InputError("strain_life has its own life law. Leave out miner and mean_stress_rule.")
    constants, modulus = _constants(material)
    poisson_ratio = _POISSON_RATIO if material.poisson_ratio is None else material.poisson_ratio
    arguments = constants.cyclic_strength * np.sqrt(TABULATED)
    secants = _local_stress(constants, modulus, arguments) / arguments
    amplitude_at = partial(constants.elastic_amplitude, modulus=modulus)
    decades = np.interp(np.log(arguments), np.log(amplitude_at(_LIVES)), np.log10(_LIVES), left=np.inf)
    damages = np.append(0, 10 ** -decades[1:])
    slope = -1 / constants.strength_exponent
    return PlaneDamage(
        name="strain_life",
        kernel=strain_life_damage,
        model=StrainLife(modulus, poisson_ratio, constants.cyclic_strength**-2, secants, damages),
        settings={"notch_rule": "Neuber's", "poisson_ratio": poisson_ratio},
        slope=slope,
        amplitude_at=amplitude_at,
        gated_like=MinerSum.of_slope(slope),
        details=LOOP_DETAILS,
        masing=(modulus, constants.cyclic_exponent),
        yielding=partial(_after_yielding, constants, modulus),
        out_of_proportion=partial(
            _yields_out_of_proportion, float(arguments[secants >= _YIELDS].max(initial=0))
        ),
    )


def _constants(material: Material) -> tuple[StrainLifeConstants, float]:
    if (constants := material.strain_life) is None:
        cure = " Its [cast_iron] table serves the method downing." if material.cast_iron else ""
        raise InputError(
            f"the method strain_life needs the table [strain_life], which {called(material)} lacks. "
            f"Add it, with {', '.join(StrainLifeConstants.model_fields)}.{cure}"
        )
    (modulus,) = require(material, "the method strain_life", "youngs_modulus")
    for key in ("cyclic_strength", "fatigue_strength"):
        if not 10 < modulus / getattr(constants, key) < 1e4:
            raise InputError(
                f"{called(material)} has youngs_modulus = {modulus:g} and {key} = "
                f"{getattr(constants, key):g}. "
                "Give both in MPa."
            )
    return constants, modulus


def _local_stress(constants: StrainLifeConstants, modulus: float, elastic: np.ndarray) -> np.ndarray:
    """On first loading, by Neuber's rule."""
    stress = constants.cyclic_strength * np.geomspace(1e-9, 100, 20_000)
    with np.errstate(divide="ignore", over="ignore"):
        known = np.log(np.minimum(constants.elastic_stress(stress, modulus), 1e300))
        return np.exp(np.interp(np.log(elastic), known, np.log(stress), left=-np.inf))


def _after_yielding(
    constants: StrainLifeConstants, modulus: float, principal: np.ndarray, mises: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    local = _local_stress(constants, modulus, mises)
    return principal * np.divide(local, mises, out=np.ones(len(mises)), where=local > 0), local


def _yields_out_of_proportion(yielding_stress: float, history: np.ndarray) -> np.ndarray:
    squares = history**2 @ TWICE_SHEAR
    mises_squares = 1.5 * squares - (history @ [1.0, 1, 1, 0, 0, 0]) ** 2 / 2
    at_peak = np.arange(len(history)), mises_squares.argmax(axis=1)
    along = (history @ (history[at_peak] * TWICE_SHEAR)[:, :, None])[..., 0]
    off_line = (squares * squares[at_peak][:, None] - along**2).max(axis=1)
    return (mises_squares[at_peak] > yielding_stress**2) & (off_line > (_STRAYS * squares[at_peak]) ** 2)
