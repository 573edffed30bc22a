"""The groups of materials in the FKM guideline (2012), with its constants as pyLife 2.3 tabulates them."""

from typing import Any, NamedTuple

from ..errors import InputError, unknown
from ..files.schema import as_key


class Heat(NamedTuple):
    """Above `onset` the factor is 1 - rate ((T - origin) / 1000)^power. Temperatures are in °C."""

    rate: float
    origin: float
    power: int
    onset: float
    coldest: float
    hottest: float


class Group(NamedTuple):
    axial_ratio: float
    """fW: the axial limit over the tensile strength."""
    torsion_ratio: float
    """fWτ: the torsion limit over the axial one."""
    gradient: tuple[float, float]
    """aG, and bG in MPa."""
    roughness: tuple[float, float]
    """aR, and Rmin in MPa."""
    mean_stress: tuple[float, float]
    """aM and bM."""
    heat: Heat
    youngs_modulus: float

    def sensitivity(self, tensile_strength: float) -> float:
        """To mean stress: M, which makes the pulsating limit f / (1 + M)."""
        return max(self.mean_stress[0] * tensile_strength / 1000 + self.mean_stress[1], 0.0)


_STEEL = Group(0.45, 0.577, (0.5, 2700), (0.22, 400), (0.35, -0.1), Heat(1.4, 100, 1, 100, -40, 500), 210e3)
_ALUMINIUM_HEAT = Heat(1.2, 50, 1, 50, -25, 200)
GROUPS = {
    "GJS": Group(0.34, 0.65, (0.05, 3200), (0.16, 400), (0.35, 0.08), Heat(1.6, 0, 2, 100, -25, 500), 170e3),
    "GJM": Group(0.3, 0.75, (-0.05, 3200), (0.12, 350), (0.35, 0.13), Heat(1.3, 0, 2, 100, -25, 500), 180e3),
    "GJL": Group(0.34, 1.0, (-0.05, 3200), (0.06, 100), (0.0, 0.5), Heat(1.0, 0, 2, 100, -25, 500), 100e3),
    "GS": Group(0.34, 0.577, (0.25, 2000), (0.2, 400), (0.35, 0.05), Heat(1.2, 100, 1, 100, -40, 500), 210e3),
    "steel": _STEEL,
    "forged_steel": _STEEL._replace(axial_ratio=0.4),
    "case_hardening_steel": _STEEL._replace(axial_ratio=0.4),
    "stainless_steel": _STEEL._replace(
        axial_ratio=0.4, gradient=(0.4, 2400), heat=Heat(0, 0, 1, 100, -40, 100)
    ),
    "wrought_aluminium": Group(0.3, 0.577, (0.05, 850), (0.22, 133), (1.0, -0.04), _ALUMINIUM_HEAT, 70e3),
    "cast_aluminium": Group(0.3, 0.75, (-0.05, 3200), (0.2, 133), (1.0, 0.2), _ALUMINIUM_HEAT, 70e3),
}
IRONS = ("GJS", "GJM", "GJL")
STEELS = ("GS", *(name for name in GROUPS if name.endswith("steel")))


def group_named(name: Any) -> str:
    """As GROUPS spells it."""
    for known in GROUPS:
        if as_key(name) == known.lower():
            return known
    raise InputError(unknown("group", name, GROUPS))
