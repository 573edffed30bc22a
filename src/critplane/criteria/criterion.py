"""What a criterion is, and the list of them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from inspect import Parameter, signature
from math import inf
from typing import Any, ClassVar, NamedTuple, Self, dataclass_transform

import numpy as np

from ..errors import InputError, located, unknown, warn
from ..files.schema import as_key
from ..material import Material, called
from ..model import Histories
from ..options import CriterionOptions
from .strengths import ANY_RATIO, Strengths

CRITERIA: dict[str, type["Criterion"]] = {}


class Choice(NamedTuple):
    """What a criterion's name stands for, with one material."""

    kind: type["Criterion"]
    material: Material
    reason: str = ""
    """Why, if it stands for another."""


@dataclass_transform(frozen_default=True)
class Criterion(ABC):
    """A subclass's fields are its constants, and its methods work on arrays over nodes."""

    name: ClassVar[str]
    amplitude: ClassVar[str | None] = "mcc"
    """The default shear measure, or None if there is no choice."""
    ratios: ClassVar[tuple[float, float]] = ANY_RATIO
    """The range of torsion_limit / axial_limit in which the constants exist."""
    meant_for: ClassVar[tuple[float, float]] = ANY_RATIO
    """The range of that ratio outside which the criterion draws a warning."""
    signed: ClassVar[tuple[str, ...]] = ()
    """The constants that may be negative."""
    measures_with_constants: ClassVar[bool] = False
    """Whether the constants choose the plane or instant, which then changes with the life."""
    has_utilization: ClassVar[bool] = True
    """False if the multiplier that brings the index to 1 has to be searched for."""
    uses_surface: ClassVar[bool] = False
    follows_peak: ClassVar[bool] = False
    """Whether the direction of the stress at its peak counts, which needs finer steps than its size."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True)(cls)
        if not hasattr(cls, "name"):
            cls.name = cls.__module__.rpartition(".")[2]
            CRITERIA[cls.name] = cls

    @classmethod
    @abstractmethod
    def from_strengths(cls, strengths: Strengths) -> Self: ...

    @abstractmethod
    def measure(self, histories: Histories, options: CriterionOptions) -> Any:
        """The stresses that the criterion needs, as a named tuple of arrays that includes `flags`."""

    @abstractmethod
    def index(self, measured: Any, /) -> np.ndarray:
        """The equivalent stress over its limit."""

    def utilization(self, measured: Any, /) -> np.ndarray:
        """For an index in proportion to the load. Where it is negative, no multiplier can fail the node."""
        return np.maximum(self.index(measured), 0.0)

    def flags(self, measured: Any, /) -> np.ndarray:
        return measured.flags

    def at_life(self, strengths: Strengths) -> Self:
        return self.from_strengths(strengths)

    def at_scale(self, strengths: Strengths) -> Self:
        """With all fatigue limits multiplied alike, by a factor for each node."""
        return self.from_strengths(strengths)

    def at_nodes(self, nodes: np.ndarray) -> Self:
        """For some of the nodes over which its constants vary."""
        varying = {key: value[nodes] for key, value in vars(self).items() if np.ndim(value)}
        return replace(self, **varying) if varying else self  # type: ignore[type-var]

    @classmethod
    def from_card(cls, material: Material, constants: dict[str, float]) -> Self:
        """From the card's table for this criterion, whose keys are the fields unless this says otherwise."""
        return call_with(cls, constants)

    @classmethod
    def choice_for(cls, material: Material) -> Choice:
        return Choice(cls, material)

    @classmethod
    def for_material(cls, material: Material) -> Self:
        if cls.name not in material.constants:
            cls._check_ratio(material)
            return cls.from_strengths(Strengths(material, cls.name))
        with located(f"{called(material)}, [constants.{cls.name}]"):
            for key, value in material.constants[cls.name].items():
                if key not in cls.signed and (
                    value < 0 or (value == 0 and key.endswith(("limit", "beta", "strength")))
                ):
                    raise InputError(f"{key} = {value:g}: it must be positive.")
            return cls.from_card(material, material.constants[cls.name])

    @classmethod
    def _check_ratio(cls, material: Material) -> None:
        axial, torsion = material.axial_limit, material.torsion_limit
        if not (axial and torsion):
            return
        has = f"{called(material)} has {torsion:g} / {axial:g} = {torsion / axial:.3g}"
        if not cls.ratios[0] <= torsion / axial <= cls.ratios[1]:
            raise InputError(
                f"{cls.name} has constants only for torsion_limit / axial_limit {_span(cls.ratios)}, "
                f"and {has}. Check the limits, or use another criterion, such as auto."
            )
        if not cls.meant_for[0] <= torsion / axial <= cls.meant_for[1]:
            warn(f"{cls.name} is meant for torsion_limit / axial_limit {_span(cls.meant_for)}, and {has}.")

    def surface_notes(self) -> list[str]:
        """What to warn of when the criterion meets a free surface."""
        return []

    def settings(self, options: CriterionOptions) -> dict[str, Any]:
        """What the record of a run says of this criterion."""
        return {"constants": {key: float(value) for key, value in vars(self).items() if value is not None}}


def _span(ratios: tuple[float, float]) -> str:
    return f"of {ratios[0]:g} or more" if ratios[1] == inf else f"from {ratios[0]:g} to {ratios[1]:g}"


def call_with(function: Any, constants: dict[str, float]) -> Any:
    """`function(**constants)`, with a user's error for keys that do not fit."""
    parameters = signature(function).parameters
    for key in constants.keys() - parameters.keys():
        raise InputError(unknown("constant", key, parameters))
    for key, parameter in parameters.items():
        if key not in constants and parameter.default is Parameter.empty:
            raise InputError(f"{key} is missing. Give all of the criterion's constants, or none.")
    return function(**constants)


def find(name: str) -> type[Criterion]:
    """A criterion by its name, in any letter case."""
    spelt = as_key(str(name))
    if spelt not in CRITERIA:
        raise InputError(unknown("criterion", name, sorted(CRITERIA)))
    return CRITERIA[spelt]
