"""The strength factors at each node of a study."""

import numpy as np

from ..errors import InputError, doubt, note, warn
from ..loading.duty_cycle import DutyCycle
from ..material import Material, called
from ..material.factors import group_of, roughness_factor, survival_factor, temperature_factor
from ..options import Options
from .averaged import Averaged
from .fields import over_sides, require_valid
from .geometry import Geometry
from .loading import Loading
from .singular import SingularPlaces

CAST_SKIN, _ROUGHEST = 200.0, 1000.0
_GREATEST_OWN_FACTOR = 10.0


def check_factors(options: Options, materials: list[Material]) -> None:
    """What needs no file."""
    if options.support and options.tcd:
        raise InputError("support and tcd both give credit for the stress gradient. Keep one of the two.")
    if options.survival is not None and options.failure_probability:
        raise InputError(
            "failure_probability follows from the scatter of the defects, which survival would count again. "
            "Keep one of the two."
        )
    for material in materials:
        for name in ("roughness", "temperature", "support"):
            if getattr(options, name) is not None:
                group_of(material, name)
        if options.survival is not None:
            survival_factor(material, np.full(1, 0.5))


class StrengthFactors:
    """The arrays are over sides."""

    def __init__(
        self,
        options: Options,
        materials: list[Material],
        geometry: Geometry,
        loading: Loading,
        singular: SingularPlaces,
        duty: DutyCycle,
    ) -> None:
        self._geometry = geometry
        self._given = {
            key: over_sides(key, getattr(options, key), geometry)
            for key in ("roughness", "temperature", "survival", "strength_factor")
            if getattr(options, key) is not None
        }
        self._gradients = None
        if options.support:
            from .support import SurfaceGradients  # late, since it needs SciPy

            counted = duty if options.damage else None
            self._gradients = SurfaceGradients(geometry, loading, singular, counted, materials)

    def of_region(
        self, material: Material, wanted: np.ndarray, averaged: Averaged | None
    ) -> dict[str, np.ndarray]:
        """Each factor that was asked for. The values must be valid at the `wanted` sides."""
        factors = {}
        if "roughness" in self._given:
            factors["roughness"] = self._roughness(material, wanted, averaged)
        if "temperature" in self._given:
            factors["temperature"] = self._temperature(material, wanted)
        if "survival" in self._given:
            factors["survival"] = self._survival(material, wanted)
        if self._gradients:
            factors["support"] = self._gradients.support(material)
        if (own := self._given.get("strength_factor")) is not None:
            is_valid = (own >= 1 / _GREATEST_OWN_FACTOR) & (own <= _GREATEST_OWN_FACTOR)
            factors["own"] = self._valid("strength_factor", is_valid, wanted, "Give 0.1 to 10, such as 1.1.")
        for name, values in factors.items():
            if wanted.any():
                span = dict.fromkeys(f"{each:.3f}" for each in (values[wanted].min(), values[wanted].max()))
                note(f"Strength factor of {called(material)}, {name}: {' to '.join(span)}")
        return factors

    def _valid(self, key: str, is_valid: np.ndarray, wanted: np.ndarray, cure: str) -> np.ndarray:
        values = self._given[key]
        require_valid(is_valid[wanted], key, values[wanted], self._geometry.labels[wanted], cure)
        return np.where(is_valid, values, np.nan)

    def _roughness(self, material: Material, wanted: np.ndarray, averaged: Averaged | None) -> np.ndarray:
        given, on_skin = self._given["roughness"], self._geometry.on_skin
        # A node that takes the result of the surface above it takes its roughness too.
        sources = np.arange(len(given)) if averaged is None else averaged.averaging.source
        matters = np.isin(np.arange(len(given)), sources[wanted]) & on_skin
        cure = f"Give Rz in µm, such as 6.3 for a fine cut or {CAST_SKIN:g} for cast skin."
        roughness = self._valid("roughness", (given >= 0) & (given <= _ROUGHEST), matters, cure)
        if (roughest := roughness[matters].max(initial=0)) > CAST_SKIN:
            warn(f"the guideline's roughness ends at Rz {CAST_SKIN:g}, so {roughest:g} is an extrapolation.")
        return np.where(on_skin, roughness_factor(material, roughness), 1.0)[sources]

    def _temperature(self, material: Material, wanted: np.ndarray) -> np.ndarray:
        given, heat = self._given["temperature"], group_of(material, "temperature").heat
        cure = (
            f"The guideline covers {material.group} from {heat.coldest:g} to {heat.hottest:g} °C. "
            "Give it in °C, or use a card that was tested at that temperature."
        )
        temperature = self._valid(
            "temperature", (given >= heat.coldest) & (given <= heat.hottest), wanted, cure
        )
        return np.where(np.isnan(temperature), np.nan, temperature_factor(material, temperature))

    def _survival(self, material: Material, wanted: np.ndarray) -> np.ndarray:
        given = self._given["survival"]
        cure = "Give a probability between 0 and 1, such as 0.975."
        survival = self._valid("survival", (given > 0) & (given < 1), wanted, cure)
        if (least := survival[wanted].min(initial=1)) < 0.5:
            doubt(
                "low_survival",
                f"a survival of {least:g} raises the strength above the card's. If that is the probability "
                f"of failure, give {1 - least:g}.",
            )
        return survival_factor(material, survival)
