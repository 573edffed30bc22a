"""The input file of `critplane calibrate`: specimens, their strengths, and what to fit."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, StrictInt, model_validator

from ...errors import InputError, located
from ...files.schema import Number, Positive, Schema, as_key
from ...files.text import read_toml
from ...material import Key, Material
from ...material.sn_curve import SNCurve
from ..bar import LOADINGS
from .fitting import STATIC_KEYS
from .specimen import PLAIN

BAR_KEYS = ("outer_diameter", "net_diameter", "root_radius", "angle")
_PATH_KEYS = ("path", "nominal_stress")

Spread = Annotated[Number, Field(ge=0)]


class Entry(Schema):
    """One kind of specimen under one loading."""

    strength: Positive
    """The fully reversed nominal amplitude."""
    strength_deviation: Spread | None = None
    curve: SNCurve | None = None
    outer_diameter: Positive | None = None
    net_diameter: Positive | None = None
    root_radius: Positive | None = None
    angle: Number | None = None
    path: str | None = None
    nominal_stress: Positive | None = None
    """That under which the path's stress was computed."""
    step: Annotated[StrictInt, Field(ge=1)] | None = None
    threshold_range: Positive | None = None
    threshold_deviation: Spread | None = None

    @model_validator(mode="after")
    def _check_curve(self) -> Self:
        if self.curve and self.curve.cycles and self.strength <= self.curve.asymptote:
            raise ValueError("the curve's asymptote must be below the strength")
        return self

    def check_shape(self, is_plain: bool) -> None:
        needed: tuple[str, ...]
        allowed: tuple[str, ...]
        if is_plain:
            kind, needed, allowed = "a plain specimen", (), ("threshold_range", "threshold_deviation")
        elif self.path is not None:
            kind, needed, allowed = "a stress path", _PATH_KEYS, ("step",)
        else:
            kind, needed, allowed = "a notched bar", BAR_KEYS, ()
        common = {"strength", "strength_deviation", "curve"}
        for key in sorted(self.model_fields_set - {*common, *needed, *allowed}):
            raise InputError(f"{key} does not go with {kind}. Remove it.")
        for key in needed:
            if getattr(self, key) is None:
                raise InputError(
                    f"{key} is missing. Give {', '.join(BAR_KEYS)} for a bar, or {' and '.join(_PATH_KEYS)} "
                    f"for a stress path. Call a specimen without a notch {PLAIN}."
                )
        if self.threshold_deviation is not None and self.threshold_range is None:
            raise InputError("threshold_deviation needs threshold_range. Add it.")


class Plan(Schema):
    """docs/calibration.md describes the keys."""

    name: str = ""
    description: str = ""
    method: Key
    criterion: Annotated[
        Key | None, BeforeValidator(lambda name: None if as_key(name) == "none" else name)
    ] = None
    ultimate_strength: Positive | None = None
    yield_strength: Positive | None = None
    youngs_modulus: Positive | None = None
    poisson_ratio: Number | None = None
    defect_size: Positive | None = None
    """In µm, of the defects from which the specimens failed."""
    lives: list[Annotated[Number, Field(ge=1)]] = Field(default_factory=list)
    draws: Annotated[StrictInt, Field(ge=100, le=1_000_000)] = 5000
    seed: Annotated[StrictInt, Field(ge=0)] = 0
    axial: dict[str, Entry] = Field(default_factory=dict)
    torsion: dict[str, Entry] = Field(default_factory=dict)
    sources: dict[Key, str] = Field(default_factory=dict)
    """Of the static properties, and of the tests as `specimens`."""

    @classmethod
    def load(cls, file: Path, overrides: dict[str, Any]) -> Self:
        document = read_toml(file)
        with located(file):
            keys = {"name": file.stem, **cls._keys_of(document), **overrides}
            for loading in keys.keys() & set(LOADINGS):
                keys[loading] = _entries(loading, keys[loading])
            plan = cls(**keys)
            plan._check()
        return plan

    @property
    def entries(self) -> dict[str, Entry]:
        """By the names of their tables, such as axial.sharp."""
        return {
            f"{loading}.{name}": entry
            for loading in LOADINGS
            for name, entry in getattr(self, loading).items()
        }

    @property
    def material(self) -> Material:
        return Material(name=self.name, **self.model_dump(include=STATIC_KEYS))

    @property
    def has_scatter(self) -> bool:
        return any(entry.strength_deviation or entry.threshold_deviation for entry in self.entries.values())

    def _check(self) -> None:
        if len(set(self.lives)) == 1:
            raise InputError("lives has one value. Give two or more, such as [1e5, 1e6, 5e6].")
        for key in self.sources.keys() - {"specimens", *(self.model_fields_set & STATIC_KEYS)}:
            raise InputError(
                f"[sources] names {key}, which is neither specimens nor a given property. Remove it."
            )
        for name, entry in self.entries.items():
            with located(f"[{name}]"):
                if entry.root_radius and self.poisson_ratio is None:
                    raise InputError("a bar needs poisson_ratio. Add it at the top of the file.")
                if self.lives and entry.threshold_range:
                    raise InputError(
                        "a threshold holds at the fatigue limit only. Give a notch, or no lives."
                    )
                if self.lives and entry.curve is None:
                    raise InputError("lives needs each specimen's S-N curve. Add curve, or leave out lives.")
                deviations = [
                    entry.strength_deviation,
                    entry.threshold_deviation if entry.threshold_range else 0,
                ]
                if self.has_scatter and None in deviations:
                    key = "strength_deviation" if deviations[0] is None else "threshold_deviation"
                    raise InputError(f"{key} is missing, and the scatter needs all. Add it, even if it is 0.")


def _entries(loading: str, tables: Any) -> dict[str, Entry]:
    if not (isinstance(tables, dict) and all(isinstance(table, dict) for table in tables.values())):
        raise InputError(f"give each specimen a table with a name of its own, such as [{loading}.sharp].")
    entries = {}
    for name, table in tables.items():
        with located(f"[{loading}.{name}]"):
            entries[name] = Entry(**Entry._keys_of(table))
            entries[name].check_shape(as_key(name) == PLAIN)
    return entries
