"""`critplane run`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError
from .options import Amplitude, Components, Field, LengthUnit, Mesh, OffAngleSense, StressUnit
from .signals import MeanStressRule, Miner


def run(
    results: Annotated[
        list[Path], Argument(metavar="JOBS.toml... | RESULTS...", help="Job files, or result files.")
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
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="A map (.vtu, .vtkhdf, .xdmf, .h5, .csv), a report (.html) or a ParaView script (.py). "
            "May be repeated.",
        ),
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
    mean_stress_rule: MeanStressRule = None,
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
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Assess on this Dask cluster, such as tcp://HOST:8786.")
    ] = None,
    fail_above: Annotated[
        float | None,
        Option(metavar="U", help="Exit with status 3 if a utilization or damage is above U, or unknown."),
    ] = None,
    quiet: Annotated[bool, Option("--quiet", "-q", help="Print only warnings and errors.")] = False,
    as_json: Annotated[
        bool, Option("--json", help="Print a report in JSON, and all else to standard error.")
    ] = False,
) -> None:
    """Make a fatigue map, or one for each job file. Flags overrule the files' keys."""
    flags = {key: value for key, value in locals().items() if value not in (None, [])}
    del flags["quiet"], flags["as_json"]
    files = [path for path in results if path.suffix.lower() == ".toml"]
    if files and len(files) < len(results):
        raise InputError(f"{files[0]}: a job file names its own results. Give it alone or with other jobs.")
    if files:
        del flags["results"]
    flags.pop("material", None)
    from .jobs import run_jobs

    run_jobs(files or [None], flags | _material_keys(material or []), quiet, as_json)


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
