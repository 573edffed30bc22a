"""Which of a file's steps are the instants of a load cycle, and what the others lack."""

from collections.abc import Iterator, Mapping, Sequence
from enum import Enum
from typing import NamedTuple

from ..model import Caveat

UNKNOWN = -1
TIME_ROUNDING = 1e-6


class Analysis(Enum):
    INSTANT = "instants"
    PERTURBATION = "linear perturbations, which leave out the stress that was there before them"
    MODE = "mode shapes, whose scale is arbitrary"
    BUCKLING = "from a buckling analysis, whose modes have an arbitrary scale"
    HARMONIC = "one part of a complex response to a frequency"
    SPECTRUM = "peaks or statistics from a spectrum, which have no sign"


class SolverStep(NamedTuple):
    """A step of the analysis, as a deck or a database states it. It may give many steps of stress."""

    name: str
    is_general: bool
    """Whether it changes the state of the model, as perturbations and eigenvalue steps do not."""
    nlgeom: bool = False
    in_local_axes: bool = False
    """Whether CalculiX was asked for local components."""
    end_time: float | None = None
    """CalculiX's total time at its end, if that is known."""
    inherits_loads: bool = False
    """Whether a general step has left distributed loads or displacements, other than forces at nodes."""


class Origin(NamedTuple):
    """Where one step of the stress came from."""

    analysis: Analysis = Analysis.INSTANT
    step: int = 0
    """The number of the solver's step, or 0 if the file does not give it."""
    step_name: str = ""
    total_time: float | None = None
    job: str = ""
    is_nonlinear: bool = False
    """Whether there is any sign that the part may turn."""
    nlgeom: bool = False
    """Whether the solver is known to have allowed for large rotation."""
    from_calculix: bool = False
    base_step: int | None = None
    """For a perturbation: the solver's step that it starts from, 0 for the unloaded model, or UNKNOWN.
    None if nothing shows that any step came before it."""


def described(origins: Sequence[Origin], steps: Mapping[int, SolverStep], is_sure: bool) -> list[Origin]:
    """One file's origins, with what the solver's steps add. Unless `is_sure`, those only raise doubt."""
    is_general = {origin.step: origin.analysis is Analysis.INSTANT for origin in origins if origin.step}
    is_general |= {number: step.is_general for number, step in steps.items()}
    bases = {number: _general_step_before(number, is_general) for number in is_general}
    has_preloaded = any(bases[number] for number, step in steps.items() if not step.is_general)
    any_nlgeom = any(step.nlgeom for step in steps.values())
    found = []
    for origin in origins:
        number = origin.step or _step_number(origin, steps)
        if steps:
            nlgeom = steps[number].nlgeom if number in steps else any_nlgeom
            origin = origin._replace(is_nonlinear=nlgeom, nlgeom=nlgeom and is_sure)
        if origin.analysis is Analysis.INSTANT and not is_general.get(number, not has_preloaded):
            origin = origin._replace(analysis=Analysis.PERTURBATION)
        base = bases[number] if number else (UNKNOWN if has_preloaded else None)
        # A report names its steps, but holds only the frames that the user picked from them.
        is_untold = origin.step_name or (steps and not is_sure) or _repeats_loads(origin, number, steps)
        found.append(origin._replace(step=number, base_step=UNKNOWN if base and is_untold else base))
    return found


def analysis_caveats(origins: Sequence[Origin]) -> Iterator[Caveat]:
    for kind in (Analysis.MODE, Analysis.BUCKLING, Analysis.HARMONIC, Analysis.SPECTRUM):
        if steps := tuple(index for index, origin in enumerate(origins) if origin.analysis is kind):
            has_sign = kind is not Analysis.SPECTRUM
            yield Caveat(
                "not_instants",
                f"{len(steps)} of {len(origins)} steps are {kind.value}. They are not instants of a load "
                f"cycle: leave them out with --steps{', or scale them with --loads' if has_sign else ''}.",
                steps,
                only_as_history=has_sign,
            )


def perturbations(origins: Sequence[Origin]) -> tuple[list[Caveat], dict[int, int]]:
    """The caveats of perturbations that follow a load, and for each the last instant before it, if any."""
    has_instants, latest = any(origin.analysis is Analysis.INSTANT for origin in origins), None
    bases, told, untold = {}, [], []
    for index, origin in enumerate(origins):
        if origin.analysis is Analysis.INSTANT:
            latest = index
        is_preloaded = has_instants if origin.base_step is None else origin.base_step != 0
        if origin.analysis is not Analysis.PERTURBATION or not is_preloaded:
            continue
        if latest is not None:
            bases[index] = latest
        if latest is not None and (origins[latest].job, origins[latest].step) == (
            origin.job,
            origin.base_step,
        ):
            told.append(index)
        else:
            untold.append(index)
    messages = {
        "perturbation": f"some steps are {Analysis.PERTURBATION.value}. That stress is added only if there "
        "is no other static case. Name it with --static-step, or scale the steps with --loads.",
        "unknown_base": f"some steps may be {Analysis.PERTURBATION.value}, and the file does not tell which "
        "stress that was. Give the deck with --mesh, name that stress with --static-step or --static, or "
        "scale the steps with --loads.",
    }
    caveats = [
        Caveat(kind, messages[kind], tuple(steps), only_as_history=True)
        for kind, steps in (("perturbation", told), ("unknown_base", untold))
        if steps
    ]
    return caveats, bases


def repeated_load_caveats(origins: Sequence[Origin], steps: Mapping[int, SolverStep]) -> Iterator[Caveat]:
    if concerned := tuple(
        index for index, each in enumerate(origins) if _repeats_loads(each, each.step, steps)
    ):
        yield Caveat(
            "repeated_loads",
            "CalculiX applies the distributed loads and displacements of earlier steps again in a "
            "perturbation step, whose stress is then neither a total nor a change. In that step, write "
            "*DLOAD, OP=NEW and set those displacements to zero.",
            concerned,
        )


def local_axes_caveats(origins: Sequence[Origin], steps: Mapping[int, SolverStep]) -> Iterator[Caveat]:
    """For stress that CalculiX has brought to the nodes. Nothing in it shows which axes it is in."""
    local = {number for number, step in steps.items() if step.in_local_axes}
    if concerned := tuple(index for index, each in enumerate(origins) if local and each.step in {0, *local}):
        yield Caveat(
            "local_axes",
            "its deck asks for results in local axes, with GLOBAL=NO, and CalculiX averages those across "
            "unlike axes. Solve again without GLOBAL=NO.",
            concerned,
        )


def _repeats_loads(origin: Origin, number: int, steps: Mapping[int, SolverStep]) -> bool:
    is_concerned = origin.from_calculix and origin.analysis is Analysis.PERTURBATION
    return is_concerned and number in steps and steps[number].inherits_loads


def _general_step_before(number: int, is_general: Mapping[int, bool]) -> int:
    for earlier in range(number - 1, 0, -1):
        if earlier not in is_general:
            return UNKNOWN
        if is_general[earlier]:
            return earlier
    return 0


def _step_number(origin: Origin, steps: Mapping[int, SolverStep]) -> int:
    """For a file that gives only the name of the solver's step, or only the total time."""
    for number, step in steps.items():
        if origin.step_name.upper() == step.name:
            return number
        if step.end_time and origin.total_time and origin.total_time <= step.end_time * (1 + TIME_ROUNDING):
            return number
    return 0
