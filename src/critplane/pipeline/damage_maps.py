"""Damage maps of arrays and models, from Python."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InputError
from ..life.damage_result import DamageResult
from ..loading.duty_cycle import DutyCycle, Event
from ..loading.static import static_array, static_model
from ..loading.steps import Steps, select_steps
from ..loading.stress import stress_array
from ..loading.superposition import Superposition
from ..material import MaterialLike
from ..model import Model
from .assessor import Materials, Scope
from .chunks import Loading
from .damage_assessor import DamageAssessor
from .notches import Notches


def damage(
    stress: Any,
    material: MaterialLike,
    method: str = "tension",
    *,
    events: Iterable[Event] | None = None,
    repeats: float = 1,
    miner: str | None = None,
    mean_stress_rule: str | None = None,
    strain: str | None = None,
    static: Any = None,
    threads: int | None = None,
    progress: bool = False,
) -> DamageResult:
    """Count a repeating history on the planes of every node, and give the damage on the worst.

    stress: an array shaped (nodes, steps, 6), or a `Superposition`. With `events`, the unit load cases.
    method: "tension" counts the normal stress, "shear" the resolved shear with its normal stress,
        and "downing" finds continuum damage in cast iron.
    events: the duty cycle, in its order.
    repeats: of the history or the duty cycle, to give the damage for.
    miner: "elementary" (the default), "haibach" or "original".
    mean_stress_rule: a rule of `allowable_amplitude`, "swt" or "none". The default is the card's.
    strain: for "downing", "tensor" or "engineering" if `stress` holds strain with that kind of shear.
    static: stress to add at every instant, shaped (nodes, 6) or (6,).

    >>> tension = [[[173, 0, 0, 0, 0, 0], [-173, 0, 0, 0, 0, 0]]]
    >>> damage(tension, "EN-GJS-400-18").repeats_to_failure.round()
    array([2000000.])
    """
    if (
        not isinstance(method, str)
        or "," in method
        or isinstance(material, Mapping)
        or isinstance(stress, Model)
    ):
        raise InputError("damage takes an array, one material and one method. `damage_mesh` takes a Model.")
    assessor = DamageAssessor.counting(
        material, method, miner=miner, mean_stress_rule=mean_stress_rule, strain=strain, repeats=repeats,
        threads=threads, progress=progress,
    )  # fmt: skip
    is_superposed = isinstance(stress, Superposition)
    stored, loads = (stress.unit_stress, stress.loads) if is_superposed else (stress_array(stress), None)
    duty = DutyCycle.of(stored, loads, events)
    static = None if static is None else static_array(static, stored.shape[0])
    (result,) = assessor.damage_on_stress(Loading(stored, duty.loads, static), duty).values()
    return result


def damage_mesh(
    model: Model,
    material: Materials,
    method: str | Iterable[str] = "tension",
    *,
    steps: Steps | None = None,
    loads: Any = None,
    events: Iterable[Event] | None = None,
    repeats: float = 1,
    miner: str | None = None,
    mean_stress_rule: str | None = None,
    strain: str | None = None,
    static: Any = None,
    sets: str | Iterable[str] = (),
    surface: bool = False,
    tcd: str | None = None,
    critical_distance: float | None = None,
    critical_distance_torsion: float | None = None,
    modes: str | Iterable[str] = (),
    paths: Iterable[Mapping[str, Any]] = (),
    symmetry: str | Iterable[str] = (),
    formulation: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> dict[str, DamageResult]:
    """The damage of a model from `read`, by method. The arguments are those of `damage` and `assess_mesh`."""
    if not isinstance(model, Model):
        raise InputError("damage_mesh takes a Model, as `read` returns it. For an array, use `damage`.")
    assessor = DamageAssessor.counting(
        material, method, miner=miner, mean_stress_rule=mean_stress_rule, strain=strain, repeats=repeats,
        threads=threads, progress=progress,
    )  # fmt: skip
    notches = Notches.of(
        tcd,
        critical_distance,
        symmetry,
        [zone.material for zone in assessor.zones.values()],
        critical_distance_torsion=critical_distance_torsion,
        modes=modes,
        paths=paths,
        formulation=formulation,
    ).scaled(model.length_scale)
    model = model if steps is None else select_steps(model, steps)
    static = None if static is None else static_model(static, model)
    scope = Scope((sets,) if isinstance(sets, str) else tuple(sets), bool(surface))
    return assessor.damage_on_model(model, DutyCycle.of(model.stress, loads, events), static, notches, scope)
