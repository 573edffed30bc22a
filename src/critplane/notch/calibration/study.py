"""Carrying out a calibration file: the fit at the fatigue limit, its scatter, and the fit at each life."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from ...errors import InputError, located, logged, warn
from ...material.sn_curve import amplitude_at
from ..bar import LOADINGS, VNotchBar
from .fitting import Values, solved
from .formulas import require_positive, rescale_limit
from .path_table import read_path
from .plan import BAR_KEYS, Entry, Plan
from .problem import Problem
from .scatter import Deviation, Scatter, scatter
from .specimen import PLAIN, Shape, Specimen

_ON_CURVE = 0.05  # how far a strength may lie above its own curve, at a life


@dataclass(frozen=True)
class Study:
    plan: Plan
    problem: Problem
    """With the strengths as tested."""
    defect_size: float | None
    """That for which the values are rescaled."""
    values: Values
    scatter: Scatter | None
    lives: dict[float, Values]
    doubts: list[str]


def path_files(plan: Plan, file: Path) -> dict[str, Path]:
    """By specimen. They start from the calibration file's folder, and may be written as on Windows."""
    written = {name: entry.path for name, entry in plan.entries.items() if entry.path is not None}
    return {name: file.parent / Path(path.replace("\\", "/")).expanduser() for name, path in written.items()}


def carry_out(plan: Plan, file: Path, defect_size: float | None, tell: Callable[[str], None]) -> Study:
    with located(file), logged() as log:
        factor = _size_factor(plan, defect_size)
        files = path_files(plan, file)
        specimens = [_specimen(plan, name, files.get(name), tell) for name in plan.entries]
        axial, torsion = (
            tuple(each for each in specimens if each.loading == loading) for loading in LOADINGS
        )
        tested = Problem(axial, torsion, plan.method, plan.criterion, plan.material)
        # Scaling every strength scales the limits alike under any criterion, and leaves the distances.
        problem = tested.changed(lambda specimen: _scaled(specimen, factor))
        values = solved(problem)
        if not axial:
            warn(
                "there is no axial specimen. Before a run, add critical_distance and axial_limit to the card."
            )
        deviations = {
            name: Deviation(
                factor * (entry.strength_deviation or 0), factor * (entry.threshold_deviation or 0)
            )
            for name, entry in plan.entries.items()
        }
        spread = scatter(problem, deviations, plan.draws, plan.seed) if plan.has_scatter else None
        lives = {cycles: _at_life(plan, tested, cycles, factor) for cycles in sorted(set(plan.lives))}
        if not lives and any(entry.curve for entry in plan.entries.values()):
            warn("the S-N curves are not used. For finite lives, add a line such as lives = [1e5, 1e6, 5e6].")
    return Study(plan, tested, defect_size, values, spread, lives, list(dict.fromkeys(log.warnings)))


def _size_factor(plan: Plan, defect_size: float | None) -> float:
    if defect_size is None:
        return 1.0
    require_positive(defect_size=defect_size)
    if plan.defect_size is None:
        raise InputError(
            "--defect-size needs the size from which the specimens failed. Add defect_size, in µm."
        )
    if defect_size < plan.defect_size:
        warn(
            f"a defect size of {defect_size:g} µm raises the limits above those tested, with "
            f"{plan.defect_size:g} µm. Check that both are in µm."
        )
    return rescale_limit(1, from_size=plan.defect_size, to_size=defect_size)


def _scaled(specimen: Specimen, factor: float) -> Specimen:
    threshold = specimen.threshold_range and factor * specimen.threshold_range
    return replace(specimen, strength=factor * specimen.strength, threshold_range=threshold)


def _specimen(plan: Plan, name: str, file: Path | None, tell: Callable[[str], None]) -> Specimen:
    entry, loading = plan.entries[name], name.partition(".")[0]
    shape: Shape = PLAIN
    with located(f"[{name}]"):
        if file and entry.nominal_stress:
            shape, notes = read_path(file, entry.nominal_stress, entry.step)
            tell("\n  ".join([f"Read {file}: {len(shape.depth)} points, to {shape.depth[-1]:g} mm", *notes]))
            if plan.criterion and loading == "axial" and shape.stress.any(axis=0).sum() == 1:
                warn(f"{name} has one stress component, but {plan.criterion} also feels the lateral ones.")
        elif entry.root_radius:
            keys = entry.model_dump(include=set(BAR_KEYS))
            keys["poisson_ratio"] = plan.poisson_ratio
            shape = VNotchBar(**keys)
    return replace(Specimen.of(name, loading, shape, entry.strength), threshold_range=entry.threshold_range)


def _at_life(plan: Plan, tested: Problem, cycles: float, factor: float) -> Values:
    def aged(specimen: Specimen) -> Specimen:
        return replace(
            specimen, strength=factor * _strength_at(specimen.name, plan.entries[specimen.name], cycles)
        )

    place = f"at {cycles:g} cycles"
    try:
        return solved(tested.changed(aged), place)
    except InputError as error:
        raise InputError(f"{place}, {error} Or take that value out of lives.") from None


def _strength_at(name: str, entry: Entry, cycles: float) -> float:
    assert entry.curve  # Plan checks it
    strength = float(amplitude_at(entry.curve, entry.strength, cycles))
    if strength < (1 - _ON_CURVE) * entry.strength:
        warn(
            f"at {cycles:g} cycles the curve of {name} gives {strength:.4g}, below its strength of "
            f"{entry.strength:g}. A node within the fatigue limit may then fail within the calibrated lives."
        )
    return strength
