"""A user's own critical-plane criterion, from a Python function."""

import re
import runpy
import traceback
from collections import namedtuple
from collections.abc import Callable
from functools import lru_cache
from hashlib import sha256
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self

import numba
import numpy as np

from critplane_kernels.planes.custom import SIGNATURE, call_each, custom_planes

from ..errors import InputError, unknown, warn
from ..files import require_file
from ..material import Material, called
from ..model import Histories
from ..options import CriterionOptions
from .criterion import CRITERIA, Criterion
from .measures.planes import Planes, greatest_shear_plane, planes_from
from .strengths import Strengths

Function = Callable[[Any, Any], float]
_PLANES = ("worst", "greatest_shear")
_SAMPLES, _PROBES = 4096, 16384

_FREE_IN_FIRST_RELEASE = {"auto", "caim"}  # so a user's own criterion may still have such a name


class Plane(NamedTuple):
    """What the user's function sees of a plane."""

    shear_amplitude: float
    normal_stress_amplitude: float
    normal_stress_mean: float
    normal_stress_max: float
    normal_stress_min: float


def plane_criterion(function: Function | None = None, *, plane: str = "worst", amplitude: str = "mcc") -> Any:
    """Turn `function(plane, material)` into a criterion, which is named like the function.

    Parameters
    ----------
    function : callable
        Returns 1 at the fatigue limit, and is compiled by Numba. Its `plane` has `shear_amplitude` and
        `normal_stress_amplitude`, `_mean`, `_max` and `_min`, in MPa. Its `material` has the numbers of the
        card, and those in the card's table `[constants.NAME]`.
    plane : str
        "worst" takes the plane where the function is greatest, and "greatest_shear" takes Matake's.
    amplitude : str
        The default measure of shear amplitude, "mcc" or "mrh".

    Returns
    -------
    criterion
        To give to `assess` or `assess_mesh`. Without `function`, a decorator that makes one.

    Examples
    --------
    >>> @cp.plane_criterion
    ... def stulen(plane, material):
    ...     return (plane.shear_amplitude + 0.3 * plane.normal_stress_max) / material.torsion_limit
    >>> cp.assess(cp.sinusoid({"xy": 100}), "EN-GJS-700-2", stulen).safety_factor.round(3)
    array([1.705])
    """
    if function is None:
        return lambda function: plane_criterion(function, plane=plane, amplitude=amplitude)
    name = getattr(function, "__name__", "")
    if not name.isidentifier() or name in CRITERIA.keys() - _FREE_IN_FIRST_RELEASE:
        raise InputError(
            f"a criterion cannot be called {name!r}. Write it with def, under a name of its own."
        )
    if plane not in _PLANES:
        raise InputError(unknown("plane", plane, _PLANES))
    choices = {
        "amplitude": CriterionOptions(amplitude=amplitude).amplitude,
        "on_worst_plane": plane == "worst",
    }
    return type(name, (Custom,), {"name": name, "function": staticmethod(function), **choices})


def criteria_in(path: Path) -> list[type[Criterion]]:
    """Run a Python file, and return the criteria that it defines."""
    require_file(path)
    try:
        names = runpy.run_path(str(path))
    except (Exception, SystemExit) as error:  # the user's own code may raise anything, or call exit()
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}, line {lines[-1]}" if lines else path  # a SyntaxError names its own line
        reason = str(error).rstrip(".")
        raise InputError(f"{place}: {type(error).__name__}: {reason}. Correct the file.") from None
    if found := [kind for kind in names.values() if isinstance(kind, type) and Custom in kind.__bases__]:
        return list(dict.fromkeys(found))
    raise InputError(f"{path}: it defines no criterion. Put @critplane.plane_criterion above a function.")


class Custom(Criterion):
    compiled: Any
    is_bounded: bool

    name = "custom"
    function: ClassVar[Function]
    on_worst_plane: ClassVar[bool]
    has_utilization = False

    @classmethod
    def for_material(cls, material: Material) -> Self:
        numbers = cls.numbers_of(material)
        try:
            compiled = _compiled(cls.function, tuple(numbers.items()))
        except Exception as error:  # Numba's errors have no common base
            raise InputError(
                f"{_place(cls.function, error)}the criterion {cls.name} does not compile: {_reason(error)}. "
                f"A plane has {', '.join(Plane._fields)}; {called(material)} has {', '.join(numbers)}."
            ) from None
        size = material.axial_limit or material.torsion_limit or 100.0
        criterion = cls(compiled, not cls.on_worst_plane or cls(compiled, False)._seems_bounded(size))
        if not criterion.is_bounded:
            warn(
                f"the search's error bound is not proven for {cls.name}: its safe region is not convex, "
                "or it falls as a stress grows. Compare with a run at a finer tolerance."
            )
        return criterion

    @classmethod
    def numbers_of(cls, material: Material) -> dict[str, float]:
        """What the user's function sees of the material."""
        numbers = {key: value for key, value in material if isinstance(value, float)}
        return numbers | material.constants.get(cls.name, {})

    @classmethod
    def from_strengths(cls, strengths: Strengths) -> Self:
        raise InputError(
            f"a life is not defined for your own criterion {cls.name}. Leave out life and cycles."
        )

    def measure(self, histories: Histories, options: CriterionOptions) -> Planes:
        if not self.on_worst_plane:
            return greatest_shear_plane(histories, options)
        fault = np.full(3, np.nan)
        choices = options.hull, float(options.tolerance)
        planes = planes_from(custom_planes, histories, self.compiled.address, *choices, fault)
        self._values(fault[None])  # raises if there was one
        return planes

    def index(self, planes: Planes) -> np.ndarray:
        return self._values(
            np.c_[planes.shear_amplitude, planes.normal_stress_amplitude, planes.normal_stress_max]
        )

    def settings(self, options: CriterionOptions) -> dict[str, Any]:
        return {"plane": _PLANES[not self.on_worst_plane], "error_bound_holds": self.is_bounded}

    def digest(self, material: Material) -> str:
        """Of its choices, and of its values over a wide range of stress."""
        rng, values = np.random.default_rng(0), np.empty(_PROBES)
        sizes = (material.axial_limit or 100.0) * 10 ** rng.uniform(-2, 1.5, (_PROBES, 1))
        call_each(self.compiled.address, sizes * rng.uniform([0, 0, -1], 1, (_PROBES, 3)), values)
        return sha256(
            f"{self.name} {self.on_worst_plane} {self.amplitude}".encode() + values.tobytes()
        ).hexdigest()

    def _values(self, arguments: np.ndarray) -> np.ndarray:
        values, valid = np.empty(len(arguments)), ~np.isnan(arguments).any(axis=1)
        call_each(self.compiled.address, np.ascontiguousarray(arguments), values)
        for shear, amplitude, peak in arguments[valid & ~(np.abs(values) < np.finfo(np.float32).max)]:
            raise InputError(
                f"the criterion {self.name} is not finite for shear_amplitude = {shear:.6g}, "
                f"normal_stress_amplitude = {amplitude:.6g} and normal_stress_max = {peak:.6g}. "
                "Make it return a number for every plane, and raise no error."
            )
        return np.where(valid, values, np.nan)

    def _seems_bounded(self, size: float) -> bool:
        """Whether samples show the function to rise with each stress, and its safe region to be convex."""
        rng = np.random.default_rng(0)
        first, second = size * rng.uniform([0, 0, -2], 2, (2, _SAMPLES, 3))
        ends = np.maximum(self._values(first), self._values(second))
        rounding = 1e-9 * np.abs(ends).max()
        between, above = self._values((first + second) / 2), self._values(np.maximum(first, second))
        return bool((between <= ends + rounding).all() and (above >= ends - rounding).all())


def _place(function: Function, error: Exception) -> str:
    """The user's file, and the line that Numba blames there, or else that of the function."""
    code = getattr(getattr(function, "py_func", function), "__code__", None)
    if code is None:
        return ""
    blamed = re.search(rf'{re.escape(Path(code.co_filename).name)}", line (\d+)', str(error))
    return f"{code.co_filename}, line {blamed[1] if blamed else code.co_firstlineno}: "


def _reason(error: Exception) -> str:
    if re.search("No conversion from|unify return type", str(error)):
        return "it must return one number, whichever way it goes"
    lines = [line for line in str(error).splitlines() if line.strip() and "Failed in nopython" not in line]
    return (lines or [type(error).__name__])[0].partition(" of type")[0].strip(" .")


@lru_cache(maxsize=64)
def _compiled(function: Function, numbers: tuple[tuple[str, float], ...]) -> Any:
    material = namedtuple("Material", dict(numbers))(**dict(numbers))
    inner = numba.njit(getattr(function, "py_func", function), error_model="numpy", boundscheck=True)

    def on_plane(shear: float, amplitude: float, peak: float) -> float:
        try:
            return inner(Plane(shear, amplitude, peak - amplitude, peak, peak - 2 * amplitude), material)
        except Exception:  # a compiled callback cannot raise, and would return 0, which passes for safe
            return np.nan

    return numba.cfunc(SIGNATURE, error_model="numpy")(on_plane)
