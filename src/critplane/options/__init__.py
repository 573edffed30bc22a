"""Every option of a run, declared once. The keys of a job, the flags and their checks follow from here.

This module imports nothing heavy, since `critplane --help` needs it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError
from . import kinds
from .kinds import Kind, choice, number, several, text

DEFAULT_TOLERANCE = 1e-3
GroupType = TypeVar("GroupType", bound="Group")


class Option(NamedTuple):
    kind: Kind
    help: str
    default: Any
    flags: tuple[str, ...]
    """Only where the flag is not the option's name with hyphens."""


def option(kind: Kind, help: str, default: Any = None, flags: tuple[str, ...] = ()) -> Any:
    return field(default=default, metadata={"option": Option(kind, help, default, flags)})


def declared(group: type["Group"]) -> dict[str, Option]:
    """The options of a group, by name."""
    return {each.name: each.metadata["option"] for each in fields(group) if each.metadata}


@dataclass(frozen=True, kw_only=True)
class Group:
    """Options that belong together. Making one checks its values."""

    def __post_init__(self) -> None:
        for name, each in declared(type(self)).items():
            given = getattr(self, name)
            if given is None:
                given = each.default
            if given is not None:
                object.__setattr__(self, name, checked(name, given, each.kind))

    def only(self, group: type[GroupType]) -> GroupType:
        return group(**{name: getattr(self, name) for name in declared(group)})


def checked(name: str, given: Any, kind: Kind) -> Any:
    try:
        return kind.check(given)
    except InputError:
        raise
    except ValueError as cure:
        raise InputError(f"{name} = {given!r}: {cure}.") from None


@dataclass(frozen=True, kw_only=True)
class ReadingOptions(Group):
    """The keywords of `read`."""

    field: str | None = option(text("NAME"), "The stress field, if there are several.")
    components: str | None = option(
        kinds.LISTING, "The stored order of the stress: abaqus, vtk, xdmf, or a list like xx,yy,zz,xy,xz,yz."
    )
    mesh: Path | None = option(kinds.FILE, "An input deck that supplies the mesh or the sets.")
    stress_unit: str | None = option(text("UNIT"), "Pa, kPa, MPa, GPa, psi or ksi. Default: MPa.")
    length_unit: str | None = option(text("UNIT"), "um, mm, cm, m, in or ft. Default: mm.")
    abaqus: str | None = option(text("NAME"), "The launcher that exports an .odb file, such as abq2024.")


@dataclass(frozen=True, kw_only=True)
class BodyOptions(Group):
    """What a mesh does not tell of the part's shape."""

    symmetry: list[Any] = option(
        Kind(kinds.as_list, list[str], "PLANE"),
        "A symmetry plane, such as z=0, which is not free surface. May be repeated.",
        (),
    )
    formulation: str | None = option(
        choice("formulation", "plane_stress", "plane_strain", "axisymmetric"),
        "For a flat model: plane_stress, plane_strain or axisymmetric.",
    )


@dataclass(frozen=True, kw_only=True)
class ScopeOptions(Group):
    sets: list[str] = option(
        kinds.NAMES, "Assess only this node or element set. May be repeated.", (), flags=("--set",)
    )
    surface: bool = option(kinds.SWITCH, "Assess only the free surface.", False)


@dataclass(frozen=True, kw_only=True)
class LoadingOptions(Group):
    steps: str | None = option(
        kinds.LISTING, "The steps to use, counted from 1, such as 1,4-8,12-last. Default: all."
    )
    loads: Any = option(kinds.FILE, "A load table, which makes the steps unit load cases.")
    channels: Any = option(
        Kind(kinds.DATA.check, str, "A,B"), "The table's column for each load case, by name or number."
    )
    static: Any = option(kinds.FILE, "A preload or residual stress, added to every instant.")
    static_step: str | None = option(
        kinds.LISTING, "The static case's step, in --static or else in the results."
    )


@dataclass(frozen=True, kw_only=True)
class DistanceOptions(Group):
    """The theory of critical distances."""

    tcd: str | None = option(
        choice("critical-distance method", "line", "point"),
        "Average over the critical distance, by the line or point method.",
    )
    critical_distance: float | None = option(kinds.LENGTH, "In mm. Default: the card's.")
    critical_distance_torsion: float | None = option(kinds.LENGTH, "In mm, for torsion. Default: the card's.")
    modes: list[str] = option(
        several(choice("mode", "axial", "torsion")),
        "axial or torsion for each load case, to choose its length.",
        (),
    )
    paths: list[Any] = option(kinds.ENTRIES, "Paths in place of the automatic ones at their starts.", ())


@dataclass(frozen=True, kw_only=True)
class CriterionOptions(Group):
    """What reaches a criterion."""

    amplitude: str | None = option(
        choice("shear amplitude", "mcc", "mrh"),
        "Measure shear amplitude by a circle (mcc) or a rectangle (mrh). "
        "Default: mcc, but mrh for carpinteri.",
    )
    off_angle_sense: str = option(
        choice("sense of the off-angle", "worse", "milder"),
        "Turn Carpinteri's plane the worse or the milder way. Default: worse.",
        "worse",
    )
    hold: str | None = option(
        choice("part to hold", "static", "mean"),
        "The part that the safety factor does not multiply: static or mean.",
    )
    tolerance: float = option(
        number("give a share from 1e-5 to 0.1, such as 0.001", "SHARE", least=1e-5, most=0.1),
        "The plane search's error bound, from 1e-5 to 0.1. Default: 0.001.",
        DEFAULT_TOLERANCE,
    )

    @property
    def hull(self) -> bool:
        return self.amplitude == "mrh"


@dataclass(frozen=True, kw_only=True)
class LimitOptions(CriterionOptions):
    criterion: list[Any] = option(
        kinds.CRITERIA,
        "auto, a name from `critplane criteria`, or your own FILE.py. Default: findley.",
        ("findley",),
    )
    life: bool = option(kinds.SWITCH, "Find cycles to failure, from the S-N curves.", False)
    cycles: float | None = option(
        number("give a number above 0, such as 1e6"), "Also find the damage after this many cycles."
    )

    @property
    def wants_life(self) -> bool:
        return self.life or self.cycles is not None


@dataclass(frozen=True, kw_only=True)
class FactorOptions(Group):
    """From a polished specimen to the part. Each multiplies the fatigue limits and the S-N curves."""

    roughness: Any = option(
        kinds.FIELD, "Rz in micrometres, such as 200 for cast skin. May be repeated, by set."
    )
    temperature: Any = option(kinds.FIELD, "In degrees Celsius.")
    survival: Any = option(
        kinds.FIELD, "The probability of survival to design for, such as 0.975. Default: 0.5."
    )
    support: str | None = option(
        choice("kind of support", "gradient"),
        "gradient gives credit for the stress gradient, in place of --tcd.",
    )
    strength_factor: Any = option(kinds.FIELD, "Your own multiplier on the fatigue strength, as for peening.")

    @property
    def has_factors(self) -> bool:
        return any(getattr(self, name) is not None for name in declared(FactorOptions))


@dataclass(frozen=True, kw_only=True)
class DefectOptions(Group):
    defect_size: Any = option(kinds.FIELD, "In micrometres. Default: the card's.")
    hardness: Any = option(kinds.FIELD, "Vickers hardness. Default: the card's.")
    allowable_defect: bool = option(kinds.SWITCH, "Map the largest defect that each node can bear.", False)
    pores: Any = option(kinds.FILE, "Positions and sizes from a CT scan, to rank by danger.")
    failure_probability: bool = option(kinds.SWITCH, "Find it from the card's populations of defects.", False)

    @property
    def has_defect_field(self) -> bool:
        return self.defect_size is not None or self.hardness is not None

    @property
    def asks_of_whole_part(self) -> bool:
        return self.pores is not None or self.failure_probability

    @property
    def needs_allowable_size(self) -> bool:
        return self.allowable_defect or self.asks_of_whole_part


@dataclass(frozen=True, kw_only=True)
class DamageOptions(Group):
    damage: list[str] = option(
        several(kinds.WORD),
        "Count cycles by tension, shear, findley, modified_swt, strain_life or downing.",
        (),
    )
    events: list[Any] = option(kinds.ENTRIES, "A duty cycle: load tables, each with its repeats.", ())
    repeats: float = option(
        number("give a number above 0, such as 1000"),
        "How often the history repeats, for --damage. Default: 1.",
        1,
    )
    miner: str | None = option(
        kinds.WORD, "Miner's rule for --damage: elementary, haibach or original. Default: elementary."
    )
    mean_stress_rule: str | None = option(
        kinds.WORD, "For --damage: goodman, gerber, swt, none and more. Default: the card's."
    )
    strain: str | None = option(
        choice("kind of shear strain", "tensor", "engineering"),
        "For --damage downing: the field is strain, with tensor or engineering shear.",
    )
    screen: float | None = option(
        number("give a share of the greatest damage of at most 0.01, such as 1e-4", "SHARE", most=0.01),
        "For --damage: only bound the nodes that are proven to be below this share of the greatest damage.",
    )


@dataclass(frozen=True, kw_only=True)
class VerdictOptions(Group):
    fail_above: float | None = option(
        number("give a number above 0, such as 1", "U"),
        "Exit with status 3 if a utilization, counted damage or pore's danger is above this, or unknown.",
    )
    strict: bool = option(
        kinds.SWITCH,
        "Exit with status 4 if the verdict is doubtful. Implies --fail-above 1, unless that is given.",
        False,
    )
    exclude: list[str] = option(
        kinds.NAMES, "Leave this set out of the verdict and the hot spots. May be repeated.", ()
    )
    exclude_within: float | None = option(
        kinds.LENGTH, "Also leave out everything within this many mm of those sets."
    )
    hot_spots: int = option(kinds.COUNT, "How many hot spots to list. Default: 5.", 5)

    @property
    def own_limit(self) -> float | None:
        """Above which the exit status is 3."""
        return self.fail_above or (1 if self.strict else None)


@dataclass(frozen=True, kw_only=True)
class EngineOptions(Group):
    threads: int | None = option(kinds.COUNT, "How many threads to use. Default: all cores.")
    scheduler: str | None = option(text("ADDRESS"), "Assess on this Dask cluster, such as tcp://HOST:8786.")


@dataclass(frozen=True, kw_only=True)
class JobOptions(Group):
    results: list[Path] = option(
        kinds.FILES._replace(flag_type=None), "The result files, or a pattern such as `step*.vtu`.", ()
    )
    material: Any = option(
        Kind(kinds.DATA.check, list[str], "[SET=]NAME|FILE"),
        "A built-in name or a TOML card. May be repeated, by set.",
    )
    materials: dict[str, Any] = option(kinds.TABLE, "A material for each set.", ())
    output: list[Path] = option(
        kinds.FILES,
        "A map (.vtu, .vtkhdf, .xdmf, .h5, .csv), a report (.html) or a ParaView script (.py). "
        "May be repeated.",
        (),
        flags=("--output", "-o"),
    )


# A dataclass lists the fields of its last base first, and --help follows that order.
@dataclass(frozen=True, kw_only=True)
class Options(
    EngineOptions,
    VerdictOptions,
    DistanceOptions,
    BodyOptions,
    ReadingOptions,
    ScopeOptions,
    DefectOptions,
    FactorOptions,
    DamageOptions,
    LoadingOptions,
    LimitOptions,
    JobOptions,
):
    """The whole question."""

    surface_normal: Any = None
    """Only Python can give this, for stress without a mesh."""


def refuse_idle_options(given: Mapping[str, Any]) -> None:
    """A run answers by criteria or by counted damage. Refuse what it would pass over."""
    if not given.get("damage"):
        for name in declared(DamageOptions):
            if name in given and name != "damage":
                raise InputError(
                    f'{name} needs a damage method. Give --damage tension, or damage = "tension".'
                )
        return
    for name in declared(LimitOptions) | declared(DefectOptions):
        if given.get(name):
            cure = "Give repeats instead" if name == "cycles" else "Leave it out, or make it a run of its own"
            raise InputError(
                f"{name} does not go with damage, which takes the place of the criteria. {cure}."
            )
    if given.get("strain") and given.get("stress_unit"):
        raise InputError("a strain has no stress_unit. Leave it out.")
