"""Material constants, from keywords, a TOML card or a built-in card."""

from itertools import pairwise
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from ..errors import InputError, located, unknown
from ..files import DATA
from ..files.schema import Number, Positive, Schema, as_key
from ..files.text import read_toml
from .cast_iron_constants import CastIronConstants
from .defect_limits import TORSION_RATIO, TRANSITION, borsato_limit, murakami_limit, relative_limit
from .grades import grade_named
from .groups import group_named
from .gumbel import Gumbel
from .sn_curve import SNCurve
from .strain_life import StrainLifeConstants

MeanStressRule = Literal["goodman", "gerber", "soderberg", "dietmann", "elliptic"]
MEAN_STRESS_RULES = get_args(MeanStressRule)
# A card of that release may have a source under one of these names, which meant something else.
_FREE_IN_FIRST_RELEASE = {
    "group",
    "scatter",
    "mean_stress_sensitivity",
    "compressive_strength",
    "plain_axial_limit",
    "plain_torsion_limit",
    "strain_life",
}
Key = Annotated[str, BeforeValidator(as_key)]
_BY_LIFE = ("axial_limit", "torsion_limit", "critical_distance", "critical_distance_torsion")


class CalibratedLife(Schema):
    """The values that take the place of a card's own, at one life."""

    cycles: Annotated[Number, Field(ge=1)]
    axial_limit: Positive | None = None
    torsion_limit: Positive | None = None
    critical_distance: Positive | None = None
    critical_distance_torsion: Positive | None = None
    constants: dict[Key, Number] = Field(default_factory=dict)
    """Of the criterion that the card was calibrated for."""


class Calibration(Schema):
    """What a card's distances and limits were fitted with. A run that uses them otherwise draws a warning."""

    method: Annotated[Literal["line", "point"], BeforeValidator(as_key)]
    criterion: Key | None = None
    lives: tuple[CalibratedLife, ...] = ()

    @model_validator(mode="after")
    def _check_lives(self) -> Self:
        if len(self.lives) == 1 or any(a.cycles >= b.cycles for a, b in pairwise(self.lives)):
            raise ValueError("give two lives or more, in the order of rising cycles")
        return self


class Material(Schema):
    """A material card, in MPa and mm. It needs only the keys that its criteria use.

    Examples
    --------
    >>> cp.Material(axial_limit=197, torsion_limit=178, ultimate_strength=689).axial_limit
    197.0
    >>> cp.Material.load("EN-GJS-700-2").torsion_limit
    178.0
    """

    name: str = ""
    """The name in reports. For a card in a file, it defaults to the file's."""
    description: str = ""
    """Free text, such as the casting and the specimens that were tested."""
    group: Annotated[str, BeforeValidator(group_named)] | None = None
    """Such as GJS, GJL or steel. It selects the constants of the strength factors."""
    axial_limit: Positive | None = None
    """The fatigue limit in fully reversed tension, as an amplitude."""
    torsion_limit: Positive | None = None
    """The fatigue limit in fully reversed torsion, as an amplitude."""
    plain_axial_limit: Positive | None = None
    """Of smooth specimens, on a card whose limits hold at notch roots only. Only the verdict uses it."""
    plain_torsion_limit: Positive | None = None
    """The same in torsion."""
    pulsating_axial_limit: Positive | None = None
    """The fatigue limit in tension from zero, as an amplitude: half the peak."""
    pulsating_torsion_limit: Positive | None = None
    """The same in torsion."""
    mean_stress_sensitivity: Number | None = None
    """M, which gives the pulsating axial limit as axial_limit / (1 + M)."""
    scatter: Number | None = None
    """The fatigue strength at 10 % survival over that at 90 %."""
    case_b_limit: Positive | None = None
    """McDiarmid's limit of shear amplitude for a crack that runs inwards from the surface."""
    mean_stress_rule: Annotated[MeanStressRule, BeforeValidator(as_key)] = "goodman"
    """Estimates `pulsating_axial_limit` where it is needed and not given."""
    ultimate_strength: Positive | None = None
    """The tensile strength."""
    compressive_strength: Positive | None = None
    """The von Mises stress that breaks the material. By default the ultimate strength."""
    yield_strength: Positive | None = None
    """The yield or proof strength."""
    youngs_modulus: Positive | None = None
    """E, in MPa."""
    poisson_ratio: Annotated[Number, Field(gt=-1, le=0.5)] | None = None
    """Above -1, and at most 0.5."""
    critical_distance: Positive | None = None
    """L: the line method averages over 2 L, and the point method reads at L / 2."""
    critical_distance_torsion: Positive | None = None
    """L_T, for the shear along a notch root."""
    hardness: Positive | None = None
    """Vickers, of the matrix."""
    defect_size: Positive | None = None
    """The √area in µm of the defects that set the limits. Without limits, they are estimated from it."""
    defect_location: Annotated[Literal["surface", "subsurface", "interior"], BeforeValidator(as_key)] = (
        "subsurface"
    )
    """Where those defects lie: "surface", "subsurface" or "interior"."""
    defect_model: Annotated[Literal["murakami", "borsato"], BeforeValidator(as_key)] = "murakami"
    """Estimates the limits: from hardness, or from the ultimate and the yield strength."""
    defect_transition: Positive | None = None
    """The size from which limits fall with the square root. By default 1000 µm."""
    intrinsic_defect_size: Positive | None = None
    """Of the defects that are everywhere, such as graphite nodules. A smaller one raises no limit."""
    defects: dict[str, Gumbel] = Field(default_factory=dict)
    """The populations that compete, by name."""
    axial_curve: SNCurve | None = None
    """The S-N curve in fully reversed tension, as a dict of its keys."""
    torsion_curve: SNCurve | None = None
    """The same in torsion."""
    constants: dict[Key, dict[Key, Number]] = Field(default_factory=dict)
    """By criterion, in place of those that it would derive from the limits."""
    calibration: Calibration | None = None
    """The method and criterion that the distances were calibrated with, and their values at other lives."""
    cast_iron: CastIronConstants | None = None
    """The constants of Downing's model."""
    strain_life: StrainLifeConstants | None = None
    """The constants of the strain-life method."""
    sources: dict[str, str] = Field(default_factory=dict)
    """Where each value comes from, by key."""

    @model_validator(mode="after")
    def _estimate_limits(self) -> Self:
        """Only where the card has neither limit, so that a test and an estimate never set their ratio."""
        size, transition = self.defect_size, self.defect_transition or TRANSITION
        if size and self.intrinsic_defect_size and self.intrinsic_defect_size > size:
            raise ValueError(
                f"intrinsic_defect_size = {self.intrinsic_defect_size:g} exceeds defect_size = {size:g}, "
                "so it would have set the limits. Give both in µm"
            )
        if self.axial_limit or self.torsion_limit or not size:
            return self
        if self.defect_model == "borsato":
            ultimate, proof = require(self, "Borsato's model", "ultimate_strength", "yield_strength")
            limit = borsato_limit(ultimate, proof, size, self.defect_location)
        elif self.hardness:
            limit = murakami_limit(self.hardness, size, self.defect_location)
        else:
            return self
        limit *= relative_limit(size, transition) * (size / transition) ** (1 / 6)  # 1 for a small defect
        vars(self).update(axial_limit=float(limit), torsion_limit=float(TORSION_RATIO * limit))
        return self

    @model_validator(mode="after")
    def _check_strengths(self) -> Self:
        for key in ("axial_limit", "torsion_limit", "yield_strength"):
            value = getattr(self, key)
            if value and self.ultimate_strength and value > self.ultimate_strength:
                raise ValueError(
                    f"{key} = {value:g} exceeds ultimate_strength = {self.ultimate_strength:g}. "
                    "Give both in the same unit, and fatigue limits as amplitudes"
                )
        for loading in ("axial", "torsion"):
            limit, pulsating = getattr(self, f"{loading}_limit"), getattr(self, f"pulsating_{loading}_limit")
            if limit and pulsating and pulsating > limit:
                raise ValueError(
                    f"pulsating_{loading}_limit = {pulsating:g} exceeds {loading}_limit = {limit:g}. "
                    "Give it as an amplitude, which is half the peak"
                )
            curve = getattr(self, f"{loading}_curve")
            if curve and curve.cycles and not (limit and limit > curve.asymptote):
                raise ValueError(
                    f"[{loading}_curve] gives cycles, so it needs a {loading}_limit above its asymptote"
                )
        for key in (self.sources.keys() & type(self).model_fields.keys()) - _FREE_IN_FIRST_RELEASE:
            if getattr(self, key) is None:
                raise ValueError(f"[sources] names {key}, which has no value. Put the value above [sources]")
        return self

    @model_validator(mode="after")
    def _check_ratios(self) -> Self:
        if self.scatter is not None and not 1 <= self.scatter <= 3:
            raise ValueError(
                f"scatter = {self.scatter:g} must lie between 1 and 3, as in 1.25. It is the fatigue "
                "strength at 10 % survival over that at 90 %, and not a ratio of lives"
            )
        sensitivity = self.mean_stress_sensitivity
        if sensitivity is not None and not 0 <= sensitivity <= 1:
            raise ValueError(
                f"mean_stress_sensitivity = {sensitivity:g} must lie between 0 and 1, as in 0.25"
            )
        if sensitivity is not None and self.axial_limit and self.pulsating_axial_limit:
            implied = self.axial_limit / self.pulsating_axial_limit - 1
            if abs(implied - sensitivity) > 0.01:
                raise ValueError(
                    f"mean_stress_sensitivity = {sensitivity:g}, but pulsating_axial_limit makes it "
                    f"{implied:.3g}. Keep one of the two"
                )
        return self

    @model_validator(mode="after")
    def _check_lives(self) -> Self:
        """A life that lacked a value would silently take that of the fatigue limit."""
        if self.calibration is None:
            return self
        table = self.constants.get(self.calibration.criterion or "", {})
        wanted = {key for key in _BY_LIFE if getattr(self, key)} | {f"constants.{key}" for key in table}
        for life in self.calibration.lives:
            given = {key for key in _BY_LIFE if getattr(life, key)} | {
                f"constants.{key}" for key in life.constants
            }
            if odd := sorted(given ^ wanted):
                raise ValueError(
                    f"{odd[0]} is in only one of the card and its life at {life.cycles:g} cycles. "
                    "Give it in both, or in neither"
                )
        return self

    @classmethod
    def load(cls, name: str | PathLike[str]) -> Self:
        """Load a built-in material or a card.

        Parameters
        ----------
        name : str or path
            The built-in name, in any letter case, or the path of a TOML file.

        Returns
        -------
        Material
        """
        path = card_path(name)
        document = read_toml(path)
        with located(path):
            return cls(**{"name": path.stem, **cls._keys_of(document)})

    def __repr__(self) -> str:
        given = self.model_dump(exclude_defaults=True, exclude={"description", "sources"})
        return f"Material({', '.join(f'{key}={value!r}' for key, value in given.items())})"

    __str__ = __repr__


MaterialLike = Material | str | PathLike[str]


def as_material(material: Any) -> Material:
    if isinstance(material, str | PathLike):
        return Material.load(material)
    if not isinstance(material, Material):
        raise InputError(f"material must be a Material, a name or a path, not {type(material).__name__}.")
    return material


def at_lives(material: Material) -> dict[float, Material]:
    """The material as it was calibrated at each life, by cycles. Empty for most cards."""
    if (calibration := material.calibration) is None:
        return {}
    # Copies are not validated: at a short life, an elastic limit may exceed the ultimate strength.
    return {
        life.cycles: material.model_copy(
            update={
                **{key: getattr(life, key) for key in _BY_LIFE},
                "constants": {calibration.criterion: life.constants} if life.constants else {},
                "calibration": None,
            }
        )
        for life in calibration.lives
    }


def builtin_cards() -> dict[str, Path]:
    return {path.stem: path for path in sorted((DATA / "materials").glob("*.toml"), key=lambda p: p.stem)}


def card_path(name: str | PathLike[str], folder: Path = Path()) -> Path:
    """The file behind a built-in name, or behind a path that starts from `folder`."""
    cards = builtin_cards()
    for builtin, path in cards.items():
        if isinstance(name, str) and name.strip().lower() == builtin.lower():
            return path
    path = folder / Path(name).expanduser()
    if isinstance(name, str) and not path.suffix and len(Path(name).parts) <= 1 and not path.is_file():
        if grade := grade_named(name):
            raise InputError(
                f"there is no tested card of {grade}. Estimate one with `critplane materials {grade} -o "
                "card.toml`, and give that file."
            )
        raise InputError(f"{unknown('material', name, cards)} Or give the path of a TOML card.")
    return path


def called(material: Material) -> str:
    """How a message refers to the material."""
    return f"material {material.name!r}" if material.name else "the material"


def describe(material: Material) -> str:
    """Its name and main strengths."""
    keys = ("axial_limit", "torsion_limit", "ultimate_strength", "hardness", "defect_size")
    values = [f"{key} {value:g}" for key in keys if (value := getattr(material, key))]
    return ", ".join(filter(None, [material.name, *values]))


def require(material: Material, purpose: str, *keys: str) -> list[float]:
    """The values of `keys`, or an InputError that names those that are missing."""
    if missing := [key for key in keys if getattr(material, key) is None]:
        raise InputError(
            f"{purpose} needs {' and '.join(missing)}, which {called(material)} lacks. Add it to the card."
        )
    return [getattr(material, key) for key in keys]


def shear_modulus(material: Material, purpose: str) -> float:
    modulus, ratio = require(material, purpose, "youngs_modulus", "poisson_ratio")
    return modulus / (2 * (1 + ratio))
