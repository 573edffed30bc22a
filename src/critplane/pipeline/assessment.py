"""Assessing arrays and models."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any, Self

from .._version import __version__
from ..criteria.registry import DEFAULT_TOLERANCE, Calibrated, Options, calibrate, canonical
from ..errors import InputError
from ..loading import Superposition
from ..loading.steps import Steps, select_steps
from ..loading.stress import stress_array
from ..material import Material
from ..model import Model
from ..result import Result
from .averaged import AveragedStress, spread_beneath_surface
from .chunks import assess_in_chunks, thread_count
from .notches import CriticalDistance
from .plausibility import warn_of_doubts

MaterialLike = Material | str | PathLike[str]


@dataclass(frozen=True)
class Assessor:
    """Criteria that are calibrated and checked, before any large file is read."""

    material: Material
    criteria: dict[str, Calibrated]
    threads: int
    progress: bool

    @classmethod
    def of(
        cls,
        material: MaterialLike,
        criteria: str | Iterable[str],
        options: Options,
        threads: int | None,
        progress: bool,
    ) -> Self:
        if isinstance(material, str | PathLike):
            material = Material.load(material)
        if not isinstance(material, Material):
            raise InputError(f"material must be a Material, a name or a path, not {type(material).__name__}.")
        listed = [criteria] if isinstance(criteria, str) else criteria
        names = dict.fromkeys(canonical(name) for entry in listed for name in str(entry).split(","))
        if not names:
            raise InputError("no criterion is given. Name one, such as findley.")
        calibrated = {name: calibrate(name, material, options) for name in names}
        return cls(material, calibrated, thread_count(threads), progress)

    def on_stress(self, stress: Any) -> dict[str, Result]:
        if isinstance(stress, Superposition):
            stored, loads = stress.unit_stress, stress.loads
        else:
            stress = stored = stress_array(stress)
            loads = None
        evaluators = [criterion.evaluate for criterion in self.criteria.values()]
        gathered = assess_in_chunks(stored, loads, evaluators, self.threads, self.progress)
        common = {"critplane_version": __version__, "material": self.material.model_dump(exclude_none=True)}
        results = {
            name: Result(criterion=name, settings={**common, **criterion.settings}, **arrays)
            for (name, criterion), arrays in zip(self.criteria.items(), gathered, strict=True)
        }
        warn_of_doubts(next(iter(results.values())), self.material, stress.shape[1])
        return results

    def on_model(
        self,
        model: Model,
        loads: Any,
        distance: CriticalDistance | None,
        tell: Callable[[str], None] = lambda _: None,
    ) -> dict[str, Result]:
        """Averaging is linear, so it comes before superposition and meets only the unit load cases."""

        def loaded(stress: Any) -> Any:
            return stress if loads is None else Superposition(stress, loads)

        if distance is None:
            return self.on_stress(loaded(model.stress))
        averaging = distance.averaging(model, self.threads)
        for note in averaging.notes:
            tell(note)
        results = self.on_stress(loaded(AveragedStress(model.stress, averaging)))
        return {
            name: replace(
                spread_beneath_surface(result, averaging), settings=result.settings | distance.settings
            )
            for name, result in results.items()
        }


def assess(
    stress: Any,
    material: MaterialLike,
    criterion: str = "findley",
    amplitude: str | None = None,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool = False,
) -> Result:
    """Assess one repeating load cycle at every node.

    stress: any array shaped (nodes, steps, 6), also one on disk, or a `Superposition`.
        The components are xx, yy, zz, xy, yz, xz, in the unit of the material's limits.
    material: a `Material`, a built-in name, or the path of a card.
    amplitude: "mcc" or "mrh". The default is "mrh" for Carpinteri and "mcc" for the others.
    tolerance: how far below its maximum over all planes the searched parameter may be.
    threads: all cores by default.

    >>> torsion = [[[0, 0, 0, 89, 0, 0], [0, 0, 0, -89, 0, 0]]]
    >>> assess(torsion, "EN-GJS-700-2", "findley").safety_factor.round(3)
    array([2.])
    """
    if not isinstance(criterion, str) or "," in criterion:
        raise InputError(f"assess takes one criterion, not {criterion!r}. `assess_mesh` takes several.")
    assessor = Assessor.of(material, criterion, Options(amplitude, tolerance), threads, progress)
    (result,) = assessor.on_stress(stress.stress if isinstance(stress, Model) else stress).values()
    return result


def assess_mesh(
    model: Model,
    material: MaterialLike,
    criteria: str | Iterable[str] = "findley",
    amplitude: str | None = None,
    *,
    steps: Steps | None = None,
    loads: Any = None,
    tcd: str | None = None,
    critical_distance: float | None = None,
    symmetry: str | Iterable[str] = (),
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool = False,
) -> dict[str, Result]:
    """Assess a model from `read` by one or several criteria, and return their results by name.

    steps: which of the model's steps to use, counted from 1, such as "2-9" or [1, 3].
    loads: an array shaped (instants, cases). It makes the steps unit load cases.
    tcd: "line" or "point", to average by the theory of critical distances.
    critical_distance: L, in place of the material's.
    symmetry: planes that are not free surface, such as "z=0".

    The other arguments are those of `assess`.
    """
    if not isinstance(model, Model):
        raise InputError("assess_mesh takes a Model, as `read` returns it. For an array, use `assess`.")
    assessor = Assessor.of(material, criteria, Options(amplitude, tolerance), threads, progress)
    distance = CriticalDistance.of(tcd, critical_distance, symmetry, assessor.material)
    return assessor.on_model(model if steps is None else select_steps(model, steps), loads, distance)
