"""Assessing arrays and models from Python."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..criteria.options import DEFAULT_TOLERANCE, Options
from ..errors import InputError
from ..loading.static import static_array, static_model
from ..loading.steps import Steps, select_steps
from ..loading.stress import real_array, stress_array
from ..loading.superposition import Superposition
from ..material import MaterialLike
from ..mesh.vectors import unit
from ..model import Model
from ..result import Result
from .assessor import Assessor, CriterionLike, Materials, Scope, criteria_named
from .chunks import Loading
from .defects import Defects
from .notches import Notches


def assess(
    stress: Any,
    material: MaterialLike,
    criterion: CriterionLike = "findley",
    amplitude: str | None = None,
    *,
    static: Any = None,
    hold: str | None = None,
    life: bool = False,
    cycles: float | None = None,
    defect_size: Any = None,
    hardness: Any = None,
    allowable_defect: bool = False,
    surface_normal: Any = None,
    off_angle_sense: str = "worse",
    tolerance: float = DEFAULT_TOLERANCE,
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
    if len(kinds := criteria_named(criterion)) > 1 or isinstance(material, Mapping):
        raise InputError("assess takes one criterion and one material. `assess_mesh` takes several.")
    if isinstance(stress, Model):
        raise InputError("assess takes an array, such as model.stress. `assess_mesh` takes a Model.")
    options = Options(
        amplitude=amplitude,
        tolerance=tolerance,
        off_angle_sense=off_angle_sense,
        hold=hold,
        life=life,
        cycles=cycles,
    )
    defects = Defects(defect_size=defect_size, hardness=hardness, allowable_defect=allowable_defect)
    assessor = Assessor.of(material, kinds, options, threads, progress).with_defects(defects)
    is_superposed = isinstance(stress, Superposition)
    stored, loads = (stress.unit_stress, stress.loads) if is_superposed else (stress_array(stress), None)
    nodes = stored.shape[0]
    static = None if static is None else static_array(static, nodes)
    normals = None if surface_normal is None else _unit_normals(surface_normal, nodes)
    (result,) = assessor.on_stress(Loading(stored, loads, static, normals)).values()
    return result


def assess_mesh(
    model: Model,
    material: Materials,
    criterion: CriterionLike | Iterable[CriterionLike] = "findley",
    amplitude: str | None = None,
    *,
    steps: Steps | None = None,
    loads: Any = None,
    static: Any = None,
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
    tcd: str | None = None,
    critical_distance: float | None = None,
    critical_distance_torsion: float | None = None,
    modes: str | Iterable[str] = (),
    paths: Iterable[Mapping[str, Any]] = (),
    symmetry: str | Iterable[str] = (),
    formulation: str | None = None,
    off_angle_sense: str = "worse",
    tolerance: float = DEFAULT_TOLERANCE,
    threads: int | None = None,
    progress: bool = False,
) -> dict[str, Result]:
    """Assess a model from `read` by one or several criteria, and return their results by name.

    material: one for all nodes, or a mapping from the names of sets, with "*" for the rest.
    steps: which of the model's steps to use, counted from 1, such as "2-9" or [1, 3].
    loads: an array shaped (instants, cases). It makes the steps unit load cases.
    static: an array as for `assess`, or a Model of one step on the same mesh.
    pores: to rank by danger: the path of a table, or rows of x, y and z in mm and the size in µm.
    failure_probability: whether to find it, from the material's populations of defects.
    sets, surface: assess only the nodes in these sets, or on the free surface.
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
    options = Options(
        amplitude=amplitude,
        tolerance=tolerance,
        off_angle_sense=off_angle_sense,
        hold=hold,
        life=life,
        cycles=cycles,
    )
    defects = Defects(
        defect_size=defect_size,
        hardness=hardness,
        allowable_defect=allowable_defect,
        pores=pores,
        failure_probability=failure_probability,
    )
    assessor = Assessor.of(material, criterion, options, threads, progress).with_defects(defects)
    notches = Notches.of(
        tcd,
        critical_distance,
        symmetry,
        [zone.material for zone in assessor.zones.values()],
        critical_distance_torsion=critical_distance_torsion,
        modes=modes,
        paths=paths,
        formulation=formulation,
    )
    notches = notches.scaled(model.length_scale)
    model = model if steps is None else select_steps(model, steps)
    loads = None if loads is None else Superposition(model.stress, loads).loads
    scope = Scope((sets,) if isinstance(sets, str) else tuple(sets), bool(surface))
    return assessor.on_model(
        model, loads, None if static is None else static_model(static, model), notches, scope
    )


def _unit_normals(given: Any, nodes: int) -> np.ndarray:
    normals = np.asarray(real_array(given, "surface_normal"), float)
    if normals.shape not in ((3,), (nodes, 3)) or not np.isfinite(normals).all():
        raise InputError(
            f"surface_normal must be finite and shaped ({nodes}, 3) or (3,), not {normals.shape}."
        )
    return np.broadcast_to(unit(normals), (nodes, 3))
