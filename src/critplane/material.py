"""Material constants, from keywords, a TOML card or a built-in card."""

from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from .errors import InputError, located, unknown
from .files import DATA
from .schema import Number, Positive, Schema, as_key
from .sn_curve import SNCurve
from .text import read_toml

MeanStressRule = Literal["goodman", "gerber", "soderberg", "dietmann", "elliptic"]
MEAN_STRESS_RULES = get_args(MeanStressRule)
Key = Annotated[str, BeforeValidator(as_key)]


class Material(Schema):
    """Constants in MPa and mm. Each criterion says which of them it needs.

    >>> Material(axial_limit=197, torsion_limit=178, ultimate_strength=689).axial_limit
    197.0
    >>> Material.load("EN-GJS-700-2").torsion_limit
    178.0
    """

    name: str = ""
    description: str = ""
    axial_limit: Positive | None = None
    """The fatigue limit in fully reversed tension, as an amplitude."""
    torsion_limit: Positive | None = None
    """The fatigue limit in fully reversed torsion, as an amplitude."""
    pulsating_axial_limit: Positive | None = None
    """The fatigue limit in tension from zero, as an amplitude: half the peak."""
    pulsating_torsion_limit: Positive | None = None
    case_b_limit: Positive | None = None
    """McDiarmid's limit of shear amplitude for a crack that runs inwards from the surface."""
    mean_stress_rule: Annotated[MeanStressRule, BeforeValidator(as_key)] = "goodman"
    """Estimates `pulsating_axial_limit` where it is needed and not given."""
    ultimate_strength: Positive | None = None
    yield_strength: Positive | None = None
    youngs_modulus: Positive | None = None
    poisson_ratio: Annotated[Number, Field(gt=-1, le=0.5)] | None = None
    critical_distance: Positive | None = None
    """L: the line method averages over 2 L, and the point method reads at L / 2."""
    critical_distance_torsion: Positive | None = None
    axial_curve: SNCurve | None = None
    torsion_curve: SNCurve | None = None
    constants: dict[Key, dict[Key, Number]] = Field(default_factory=dict)
    """By criterion, in place of those that it would derive from the limits."""
    sources: dict[str, str] = Field(default_factory=dict)
    """Where each value comes from, by key."""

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
        for key in self.sources.keys() & type(self).model_fields.keys():
            if getattr(self, key) is None:
                raise ValueError(f"[sources] names {key}, which has no value. Put the value above [sources]")
        return self

    @classmethod
    def load(cls, name: str | PathLike[str]) -> Self:
        """A built-in material by its name, in any letter case, or a TOML card by its path."""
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
        raise InputError(f"{unknown('material', name, cards)} Or give the path of a TOML card.")
    return path


def called(material: Material) -> str:
    """How a message refers to the material."""
    return f"material {material.name!r}" if material.name else "the material"


def describe(material: Material) -> str:
    """Its name and main strengths."""
    keys = ("axial_limit", "torsion_limit", "ultimate_strength")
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
