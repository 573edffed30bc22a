"""`critplane run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from ..errors import InputError
from .options import Components, Field

if TYPE_CHECKING:
    from ..pipeline.job import Job

OVER_LIMIT = 3


def run(
    results: Annotated[
        list[Path], Argument(metavar="JOB.toml | RESULTS...", help="A job file, or result files.")
    ],
    material: Annotated[
        str | None, Option(metavar="NAME|FILE", help="A built-in name or a TOML card.")
    ] = None,
    criterion: Annotated[
        list[str] | None, Option(metavar="A,B", help="findley (default), matake, carpinteri.")
    ] = None,
    output: Annotated[
        list[Path] | None,
        Option("--output", "-o", metavar="FILE", help=".vtu, .h5 or .csv. May be repeated."),
    ] = None,
    amplitude: Annotated[
        str | None, Option(metavar="mcc|mrh", help="The shear measure. Default: mcc, but mrh for carpinteri.")
    ] = None,
    loads: Annotated[
        Path | None, Option(metavar="FILE", help="A load table, which makes the steps unit load cases.")
    ] = None,
    steps: Annotated[
        str | None, Option(metavar="LIST", help="The steps to use, counted from 1, such as 1,4-8,12-last.")
    ] = None,
    field: Field = None,
    components: Components = None,
    tcd: Annotated[
        str | None, Option(metavar="line|point", help="Average over the critical distance.")
    ] = None,
    critical_distance: Annotated[float | None, Option(metavar="L", help="In place of the card's.")] = None,
    symmetry: Annotated[
        list[str] | None, Option(metavar="PLANE", help="Not free surface, such as z=0. May be repeated.")
    ] = None,
    tolerance: Annotated[
        float | None, Option(metavar="SHARE", help="The plane search's error bound. Default: 0.001.")
    ] = None,
    threads: Annotated[int | None, Option(metavar="N", help="Default: all cores.")] = None,
    fail_above: Annotated[
        float | None, Option(metavar="U", help="Exit with status 3 if a utilization is above U, or unknown.")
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
    run_job(Job.gather(file, flags), quiet)


def run_job(job: "Job", quiet: bool = False) -> None:
    from ..pipeline.running import execute
    from ..report.summary import summary

    model, results = execute(job, (lambda _: None) if quiet else print, progress=not quiet)
    if not quiet:
        for result in results.values():
            print("", *summary(model, result), sep="\n")
        print(f"\nWrote {', '.join(map(str, job.output))}")
    if job.fail_above is not None:
        failed = [
            name for name, result in results.items() if not (result.utilization <= job.fail_above).all()
        ]
        if failed:
            print(
                f"Utilization is above {job.fail_above:g}, or unknown: {', '.join(failed)}.", file=sys.stderr
            )
            raise typer.Exit(OVER_LIMIT)
