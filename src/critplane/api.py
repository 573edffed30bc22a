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
from .options.keywords import with_shared_parameters
from .options.kinds import CRITERIA, as_list
from .result import DamageResult, Result

CriterionLike = str | PathLike[str] | type[Criterion]
Materials = MaterialLike | Mapping[str, MaterialLike]


@with_shared_parameters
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
    """Assess one repeating load cycle at every node of an array, by one criterion.

    Parameters
    ----------
    stress : array (nodes, steps, 6) or Superposition
        In MPa, as xx, yy, zz, xy, yz, xz. The array may be on disk, such as an HDF5 dataset.
    material : Material, str or path
        A card, the name of a built-in one, or the path of a TOML file.
    criterion : str
        "auto", a name from `critplane criteria`, or what `plane_criterion` returns.
    {shared}

    Returns
    -------
    Result
        The utilization, safety factor and critical plane of each node, and the verdict.

    Examples
    --------
    >>> torsion = [[[0, 0, 0, 89, 0, 0], [0, 0, 0, -89, 0, 0]]]
    >>> cp.assess(torsion, "EN-GJS-700-2", "findley").safety_factor.round(3)
    array([2.])
    """
    keywords = dict(locals())
    keywords["criterion"] = criteria_named(CRITERIA.check(criterion))
    if len(keywords["criterion"]) > 1 or isinstance(material, Mapping):
        raise InputError("assess takes one criterion and one material. `assess_mesh` takes several.")
    if isinstance(stress, Model):
        raise InputError("assess takes an array, such as model.stress. `assess_mesh` takes a Model.")
    return _on_array(**keywords)


@with_shared_parameters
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
    """Assess a model by one or several criteria, with all that a mesh allows: sets, notches and pores.

    Parameters
    ----------
    model : Model
        As `read` returns it.
    material : Material, str, path or dict
        A card, its built-in name or its path. A dict gives one for each set, with `"*"` for the rest.
    criterion : str or list of str
        "auto", names from `critplane criteria`, or what `plane_criterion` returns.
    {shared}

    Returns
    -------
    dict of Result
        By the name of the criterion.

    Examples
    --------
    >>> model = cp.read("demo/notched_bar.frd.gz")
    >>> results = cp.assess_mesh(model, "EN-GJS-700-2", loads=[[50, 0], [-50, 0]], surface=True)
    >>> round(float(np.nanmax(results["findley"].utilization)), 1)
    0.7
    """
    if not isinstance(model, Model):
        raise InputError("assess_mesh takes a Model, as `read` returns it. For an array, use `assess`.")
    return _on_model(**locals())


@with_shared_parameters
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
    """Count the cycles of a repeating history on the planes of every node, and find the worst plane.

    Parameters
    ----------
    stress : array (nodes, steps, 6) or Superposition
        In MPa, as xx, yy, zz, xy, yz, xz. With `events`, the steps are the unit load cases.
    material : Material, str or path
        A card, the name of a built-in one, or the path of a TOML file.
    method : str
        "tension", "shear", "findley", "modified_swt", "strain_life" or "downing".
    {shared}

    Returns
    -------
    DamageResult
        The damage, life and worst plane of each node, and the verdict.

    Examples
    --------
    >>> tension = [[[173, 0, 0, 0, 0, 0], [-173, 0, 0, 0, 0, 0]]]
    >>> cp.life.damage(tension, "EN-GJS-400-18").repeats_to_failure.round()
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


@with_shared_parameters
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
    """Find the counted damage of a model, by one or several methods.

    Parameters
    ----------
    model : Model
        As `read` returns it.
    material : Material, str, path or dict
        A card, its built-in name or its path. A dict gives one for each set, with `"*"` for the rest.
    method : str or list of str
        One or more of the methods of `damage`.
    {shared}

    Returns
    -------
    dict of DamageResult
        By the name of the method.

    Examples
    --------
    >>> model = cp.Model(stress=np.array([[[173.0, 0, 0, 0, 0, 0]]]), node_labels=np.array([1]))
    >>> results = cp.life.damage_mesh(model, "EN-GJS-400-18", loads=[[1], [-1]], repeats=1e6)
    >>> results["tension"].damage.round(3)
    array([0.5])
    """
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
