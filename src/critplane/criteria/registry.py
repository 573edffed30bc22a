"""What a criterion is, and the list of them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, NamedTuple

from ..errors import InputError, unknown
from ..material import Material
from ..model import Histories
from ..result import Result

AMPLITUDES = ("mcc", "mrh")
DEFAULT_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Options:
    """The choices that criteria share."""

    amplitude: str | None = None
    """None leaves the shear measure to each criterion."""
    tolerance: float = DEFAULT_TOLERANCE

    def __post_init__(self) -> None:
        if self.amplitude not in (None, *AMPLITUDES):
            raise InputError(unknown("shear amplitude", self.amplitude, AMPLITUDES))
        if not (isinstance(self.tolerance, Real) and 1e-5 <= self.tolerance <= 0.1):
            raise InputError(f"tolerance = {self.tolerance!r}: give a share from 1e-5 to 0.1, such as 0.001.")


class Calibrated(NamedTuple):
    """A criterion with a material's constants in it."""

    evaluate: Callable[[Histories], Result]
    settings: dict[str, Any]


Calibration = Callable[[Material, Options], Calibrated]
_CRITERIA: dict[str, tuple[Calibration, str]] = {}


def criterion(*, amplitude: str = "mcc") -> Callable[[Calibration], Calibration]:
    """Register a function under its own name, with its default shear measure."""

    def register(function: Calibration) -> Calibration:
        _CRITERIA[function.__name__] = function, amplitude
        return function

    return register


def canonical(name: str) -> str:
    """A criterion's name as outputs spell it, from any letter case."""
    spelt = str(name).strip().lower().replace("-", "_").replace(" ", "_")
    if spelt not in _CRITERIA:
        raise InputError(unknown("criterion", name, sorted(_CRITERIA)))
    return spelt


def calibrate(name: str, material: Material, options: Options) -> Calibrated:
    function, amplitude = _CRITERIA[name]
    options = replace(options, amplitude=options.amplitude or amplitude)
    evaluate, constants = function(material, options)
    return Calibrated(
        evaluate, {"amplitude": options.amplitude, "tolerance": float(options.tolerance), **constants}
    )
