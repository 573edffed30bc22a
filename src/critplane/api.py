"""The functions that assess. Each hands its keywords to the options of one analysis."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np

from .analysis import Analysis
from .criteria.choosing import criteria_named
from .criteria.criterion import Criterion
from .errors import InputError
from .loading.duty_cycle import Event
from .loading.steps import Steps
from .loading.stress import stress_array
from .loading.superposition import Superposition
from .material import MaterialLike
from .model import Model
from .options import DEFAULT_TOLERANCE, Options
from .options.kinds import CRITERIA, as_list
from .result import DamageResult, Result

CriterionLike = str | PathLike[str] | type[Criterion]
Materials = MaterialLike | Mapping[str, MaterialLike]


def assess(
    stress: Any,
    material: MaterialLike,
    criterion: CriterionLike = "findley",
    amplitude: str | None = None,
    *,
    static: Any = None,
    static_step: int | str | None = None,
    hold: str | None = None,
    life: bool = False,
    cycles: float | None = None,
    defect_size: Any = None,
    hardness: Any = None,
    allowable_defect: bool = False,
    surface_normal: Any = None,
    off_angle_sense: str = "worse",
    tolerance: float = DEFAULT_TOLERANCE,
    roughness: Any = None,
    temperature: Any = None,
    survival: Any = None,
    support: str | None = None,
    strength_factor: Any = None,
    threads: int | None = None,
    progress: bool = False,
) -> Result:
    """Assess one repeating load cycle at every node.

    stress: any array shaped (nodes, steps, 6), also one on disk, or a `Superposition`.
        The components are xx, yy, zz, xy, yz, xz, in the unit of the material's limits.
    material: a `Material`, a built-in name, or the path of a card.
    criterion: a name, or what `plane_criterion` returns.
    amplitude: "mcc" or "mrh". The default is "mrh" for Carpinteri and "mcc" for the others.
    static: stress to add at every instant, shaped (nodes, 6) or (6,).
    static_step: the step of `stress` to take as the static case instead, counted from 1.
    hold: "static" or "mean", to leave that part out of what the safety factor multiplies.
    life: whether to find `cycles_to_failure`, from the material's S-N curves.
    cycles: the number to find `damage` for. It implies `life`.
    defect_size, hardness: √area in µm and HV, in place of the material's: a number, or one for each node.
    allowable_defect: whether to find `allowable_defect_size`.
    surface_normal: shaped (nodes, 3) or (3,), for McDiarmid's cases. Zero means no surface.
    off_angle_sense: "worse" or "milder", for Carpinteri.
    tolerance: how far below its maximum over all planes the searched parameter may be.
    threads: all cores by default.

    >>> torsion = [[[0, 0, 0, 89, 0, 0], [0, 0, 0, -89, 0, 0]]]
    >>> assess(torsion, "EN-GJS-700-2", "findley").safety_factor.round(3)
    array([2.])
    """
    keywords = dict(locals())
    keywords["criterion"] = criteria_named(CRITERIA.check(criterion))
    if len(keywords["criterion"]) > 1 or isinstance(material, Mapping):
        raise InputError("assess takes one criterion and one material. `assess_mesh` takes several.")
    if isinstance(stress, Model):
        raise InputError("assess takes an array, such as model.stress. `assess_mesh` takes a Model.")
    return _on_array(**keywords)


def assess_mesh(
    model: Model,
    material: Materials,
    criterion: CriterionLike | Iterable[CriterionLike] = "findley",
    amplitude: str | None = None,
    *,
    steps: Steps | None = None,
    loads: Any = None,
    channels: Any = None,
    static: Any = None,
    static_step: int | str | None = None,
    hold: str | None = None,
    life: bool = False,
    cycles: float | None = None,
    defect_size: Any = None,
    hardness: Any = None,
    allowable_defect: bool = False,
    pores: Any = None,
    failure_probability: bool = False,
    sets: str | Iterable[str] = (),
    surface: bool = False,
    exclude: str | Iterable[str] = (),
    exclude_within: float | None = None,
    tcd: str | None = None,
    critical_distance: float | None = None,
    critical_distance_torsion: float | None = None,
    modes: str | Iterable[str] = (),
    paths: Iterable[Mapping[str, Any]] = (),
    symmetry: str | Iterable[str] = (),
    formulation: str | None = None,
    off_angle_sense: str = "worse",
    tolerance: float = DEFAULT_TOLERANCE,
    roughness: Any = None,
    temperature: Any = None,
    survival: Any = None,
    support: str | None = None,
    strength_factor: Any = None,
    threads: int | None = None,
    progress: bool = False,
) -> dict[str, Result]:
    """Assess a model from `read` by one or several criteria, and return their results by name.

    material: one for all nodes, or a mapping from the names of sets, with "*" for the rest.
    steps: which of the model's steps to use, counted from 1, such as "2-9" or [1, 3].
    loads: an array shaped (instants, cases), or the path of a load table. It makes the steps unit load cases.
    channels: for each load case, the name or number of its column in that table, or a mapping
        with "column", "scale" and "offset".
    static: an array as for `assess`, or a Model on the same mesh.
    static_step: the static case's step, in `static` or else in the model. It is then no part of the cycle,
        unless `steps` names it.
    pores: to rank by danger: the path of a table, or rows of x, y and z in mm and the size in µm.
    failure_probability: whether to find it, from the material's populations of defects.
    sets, surface: assess only the nodes in these sets, or on the free surface.
    exclude, exclude_within: sets to leave out of the verdict, and a distance round them in mm.
    tcd: "line" or "point", to average by the theory of critical distances.
    critical_distance: L, in place of the material's.
    critical_distance_torsion: L_T, for the shear along a notch root, in place of the material's.
        Give it the value of L to average all components alike.
    modes: "axial" or "torsion" for each load case, and then for the static case, to choose L or L_T by case.
    paths: in place of the automatic ones at their starts, such as {"node": 12, "direction": (-1, 0, 0)}.
        The keys are "node" (a label) or "point", and optionally "direction" and "root".
    symmetry: planes that are not free surface, such as "z=0".
    formulation: "plane_stress", "plane_strain" or "axisymmetric", for a flat model whose file does not tell.

    The other arguments are those of `assess`.
    """
    if not isinstance(model, Model):
        raise InputError("assess_mesh takes a Model, as `read` returns it. For an array, use `assess`.")
    return _on_model(**locals())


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
    screen: float | None = None,
    static: Any = None,
    static_step: int | str | None = None,
    roughness: Any = None,
    temperature: Any = None,
    survival: Any = None,
    support: str | None = None,
    strength_factor: Any = None,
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
    screen: a share of the greatest damage. A node that is proven to be below it keeps that upper bound.
    static: stress to add at every instant, shaped (nodes, 6) or (6,).
    static_step: the step of `stress` to take as the static case instead, counted from 1.

    >>> tension = [[[173, 0, 0, 0, 0, 0], [-173, 0, 0, 0, 0, 0]]]
    >>> damage(tension, "EN-GJS-400-18").repeats_to_failure.round()
    array([2000000.])
    """
    keywords = _of_damage(locals())
    if (
        not isinstance(method, str)
        or "," in method
        or isinstance(material, Mapping)
        or isinstance(stress, Model)
    ):
        raise InputError("damage takes an array, one material and one method. `damage_mesh` takes a Model.")
    return _on_array(**keywords)


def damage_mesh(
    model: Model,
    material: Materials,
    method: str | Iterable[str] = "tension",
    *,
    steps: Steps | None = None,
    loads: Any = None,
    channels: Any = None,
    events: Iterable[Event] | None = None,
    repeats: float = 1,
    miner: str | None = None,
    mean_stress_rule: str | None = None,
    strain: str | None = None,
    screen: float | None = None,
    static: Any = None,
    static_step: int | str | None = None,
    sets: str | Iterable[str] = (),
    surface: bool = False,
    exclude: str | Iterable[str] = (),
    exclude_within: float | None = None,
    tcd: str | None = None,
    critical_distance: float | None = None,
    critical_distance_torsion: float | None = None,
    modes: str | Iterable[str] = (),
    paths: Iterable[Mapping[str, Any]] = (),
    symmetry: str | Iterable[str] = (),
    formulation: str | None = None,
    roughness: Any = None,
    temperature: Any = None,
    survival: Any = None,
    support: str | None = None,
    strength_factor: Any = None,
    threads: int | None = None,
    progress: bool = False,
) -> dict[str, DamageResult]:
    """The damage of a model from `read`, by method. The arguments are those of `damage` and `assess_mesh`."""
    if not isinstance(model, Model):
        raise InputError("damage_mesh takes a Model, as `read` returns it. For an array, use `damage`.")
    return _on_model(**_of_damage(locals()))


def _of_damage(arguments: dict[str, Any]) -> dict[str, Any]:
    """An empty list would otherwise read as an option that was not given."""
    keywords = dict(arguments)
    keywords["damage"] = as_list(keywords.pop("method"))
    if not keywords["damage"]:
        raise InputError("give a damage method, such as tension.")
    if keywords["events"] is not None:
        keywords["events"] = as_list(keywords["events"])
        if not keywords["events"]:
            raise InputError("events must be a list of one Event or more.")
    return keywords


def _on_model(model: Model, progress: bool, **options: Any) -> dict[str, Any]:
    return Analysis(Options(**options), model).run(progress).results


def _on_array(stress: Any, **keywords: Any) -> Any:
    if isinstance(stress, Superposition):
        stress, keywords["loads"] = stress.unit_stress, stress.loads
    stress = stress_array(stress)
    (result,) = _on_model(
        Model(stress=stress, node_labels=np.arange(stress.shape[0]) + 1), **keywords
    ).values()
    return result
