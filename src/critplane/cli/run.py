"""`critplane run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

from ..errors import InputError
from .options import Amplitude, Components, Field, LengthUnit, Mesh, OffAngleSense, StressUnit
from .signals import MeanStress, Miner

if TYPE_CHECKING:
    from ..life.damage_result import DamageResult
    from ..pipeline.job import Job
    from ..result import Result

OVER_LIMIT = 3


def run(
    results: Annotated[
        list[Path], Argument(metavar="JOB.toml | RESULTS...", help="A job file, or result files.")
    ],
    material: Annotated[
        list[str] | None,
        Option(metavar="[SET=]NAME|FILE", help="A built-in name or a TOML card. May be repeated, by set."),
    ] = None,
    criterion: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="Default: findley. `critplane criteria` lists them. Or your own FILE.py."),
    ] = None,
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help=".vtu, .vtkhdf, .xdmf, .h5 or .csv. May be repeated."),
    ] = None,
    amplitude: Amplitude = None,
    loads: Annotated[
        Path | None, Option(metavar="FILE", help="A load table, which makes the steps unit load cases.")
    ] = None,
    steps: Annotated[
        str | None, Option(metavar="LIST", help="The steps to use, counted from 1, such as 1,4-8,12-last.")
    ] = None,
    static: Annotated[
        Path | None, Option(metavar="FILE", help="A preload or residual stress, added to every instant.")
    ] = None,
    static_step: Annotated[
        str | None, Option(metavar="N", help="The static case's step: in --static, or else in RESULTS.")
    ] = None,
    hold: Annotated[
        str | None, Option(metavar="static|mean", help="The part that the safety factor does not multiply.")
    ] = None,
    life: Annotated[
        bool | None, Option("--life", help="Find cycles to failure, from the S-N curves.")
    ] = None,
    cycles: Annotated[
        float | None, Option(metavar="N", help="Find the life, and the damage at N cycles.")
    ] = None,
    damage: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="Count cycles, in place of a criterion: tension, shear or downing."),
    ] = None,
    repeats: Annotated[
        float | None, Option(metavar="N", help="With --damage: the repeats to give it for. Default: 1.")
    ] = None,
    miner: Miner = None,
    mean_stress: MeanStress = None,
    strain: Annotated[
        str | None,
        Option(
            metavar="tensor|engineering", help="With --damage downing: the field is strain, with this shear."
        ),
    ] = None,
    allowable_defect: Annotated[
        bool | None, Option("--allowable-defect", help="Map the largest defect that each node can bear.")
    ] = None,
    defect_size: Annotated[
        str | None,
        Option(metavar="N|[FILE:]FIELD", help="Defect sizes in micrometres, in place of the card's."),
    ] = None,
    hardness: Annotated[
        str | None, Option(metavar="N|[FILE:]FIELD", help="Vickers hardness, in place of the card's.")
    ] = None,
    pores: Annotated[
        Path | None, Option(metavar="TABLE", help="Positions and sizes from a CT scan, to rank by danger.")
    ] = None,
    failure_probability: Annotated[
        bool | None, Option("--failure-probability", help="From the card's populations of defects.")
    ] = None,
    sets: Annotated[
        list[str] | None, Option("--set", metavar="NAME", help="Assess only this set. May be repeated.")
    ] = None,
    surface: Annotated[bool | None, Option("--surface", help="Assess only the free surface.")] = None,
    field: Field = None,
    components: Components = None,
    mesh: Mesh = None,
    stress_unit: StressUnit = None,
    length_unit: LengthUnit = None,
    tcd: Annotated[
        str | None, Option(metavar="line|point", help="Average over the critical distance.")
    ] = None,
    critical_distance: Annotated[
        float | None, Option(metavar="L", help="In mm, in place of the card's.")
    ] = None,
    critical_distance_torsion: Annotated[
        float | None, Option(metavar="L", help="In mm, in place of the card's.")
    ] = None,
    modes: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="axial or torsion for each load case, to choose its length."),
    ] = None,
    formulation: Annotated[
        str | None,
        Option(metavar="NAME", help="Of a flat model: plane_stress, plane_strain or axisymmetric."),
    ] = None,
    symmetry: Annotated[
        list[str] | None, Option(metavar="PLANE", help="Not free surface, such as z=0. May be repeated.")
    ] = None,
    off_angle_sense: OffAngleSense = None,
    tolerance: Annotated[
        float | None, Option(metavar="SHARE", help="The plane search's error bound. Default: 0.001.")
    ] = None,
    threads: Annotated[int | None, Option(metavar="N", help="Default: all cores.")] = None,
    fail_above: Annotated[
        float | None,
        Option(metavar="U", help="Exit with status 3 if a utilization or damage is above U, or unknown."),
    ] = None,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only warnings and errors.")] = False,
) -> None:
    """Make a fatigue map. Flags overrule a job file's keys."""
    flags = {key: value for key, value in locals().items() if value not in (None, []) and key != "quiet"}
    from ..pipeline.job import Job

    file = next((path for path in results if path.suffix.lower() == ".toml"), None)
    if file and len(results) > 1:
        raise InputError(f"{file}: a job file names its own results. Give it alone, or give only results.")
    if file:
        del flags["results"]
    flags.pop("material", None)
    run_job(Job.gather(file, flags | _material_keys(material or [])), quiet)


def _material_keys(entries: list[str]) -> dict[str, Any]:
    """The job's keys for entries such as `iron.toml` and `HUB=steel.toml`."""
    cards: dict[str, str] = {}
    for entry in entries:
        name, _, card = ("", "", entry) if Path(entry).is_file() else entry.rpartition("=")
        if cards.setdefault(name, card) != card:
            raise InputError(
                f"two materials are given for {name or 'the whole model'}. Write SET=NAME for each."
            )
    rest = {"material": cards.pop("")} if "" in cards else {}
    return rest | ({"materials": cards} if cards else {})


def run_job(job: "Job", quiet: bool = False) -> None:
    from ..pipeline.running import execute
    from ..report.damage import damage_summary
    from ..report.defects import defect_summary, pore_table_path
    from ..report.summary import summary

    model, results = execute(job, (lambda _: None) if quiet else print, progress=not quiet)
    if not quiet:
        for result in results.values():
            reports: list[Any] = [damage_summary] if job.damage else [summary, defect_summary]
            print("", *(line for report in reports for line in report(model, result)), sep="\n")
        written = [*job.output, *([pore_table_path(job.output[0])] if job.pores else [])]
        print(f"\nWrote {', '.join(map(str, written))}")
    if job.fail_above is not None:
        failed = [name for name, result in results.items() if not _passes(result, job.fail_above)]
        if failed:
            quantity = "Damage" if job.damage else "Utilization"
            print(
                f"{quantity} is above {job.fail_above:g}, or unknown: {', '.join(failed)}.", file=sys.stderr
            )
            raise typer.Exit(OVER_LIMIT)


def _passes(result: "Result | DamageResult", limit: float) -> bool:
    from ..life.damage_result import DamageResult
    from ..result import Flag

    is_left_out = result.flags == Flag.NOT_ASSESSED
    if isinstance(result, DamageResult):
        return bool(((result.damage <= limit) | is_left_out).all())
    if (pores := result.pores) and ((pores.danger > limit) | (pores.location == "outside")).any():
        return False
    return bool(((result.utilization <= limit) | is_left_out).all())
