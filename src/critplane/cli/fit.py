"""`critplane fit`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, Typer

from ..errors import InputError
from ..files import replacing, require_writable
from .example import copy_example

if TYPE_CHECKING:
    from ..fitting.findings import Findings

fit = Typer(help="Fit a laboratory's tables, and write a material card.", no_args_is_help=True)

Table = Annotated[
    Path, Argument(metavar="TABLE", help="A text table or .xlsx, with a row per test or defect.")
]
Output = Annotated[Path | None, Option("--output", "-o", metavar="CARD.toml", help="Write a material card.")]
Base = Annotated[str | None, Option(metavar="NAME|FILE", help="The card that the new one starts from.")]
Plot = Annotated[Path | None, Option(metavar="FILE", help="Draw the fit: .png, .svg or .pdf.")]
Series = Annotated[list[str] | None, Option(metavar="NAME", help="Fit only this series. May be repeated.")]
Loading = Annotated[str | None, Option(metavar="axial|torsion", help="If the headings do not tell.")]


@fit.command()
def staircase(
    table: Table,
    method: Annotated[
        str, Option(metavar="hodge-rosenblatt|dixon-mood", help="The estimate for the card.")
    ] = "hodge-rosenblatt",
    series: Series = None,
    loading: Loading = None,
    material: Base = None,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Fatigue limits, from up-and-down tests."""
    from ..fitting.strength_fits import staircases

    _finish(staircases(table, series or (), loading, method), table, material, output, plot)


@fit.command()
def curve(
    table: Table,
    form: Annotated[str, Option(metavar="basquin|asymptotic", help="The curve's equation.")] = "basquin",
    cycles: Annotated[float | None, Option(metavar="N", help="Take the fatigue limit at this life.")] = None,
    series: Series = None,
    loading: Loading = None,
    material: Base = None,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """S-N curves, from lives and run-outs."""
    from ..fitting.strength_fits import curves

    _finish(curves(table, series or (), loading, form, cycles), table, material, output, plot)


@fit.command()
def origins(table: Table, material: Base = None, output: Output = None, plot: Plot = None) -> None:
    """The defect size that goes with tested limits, from fracture surfaces."""
    from ..fitting.size_fits import origins

    _finish(origins(table), table, material, output, plot)


@fit.command()
def defects(
    table: Table,
    inspected_area: Annotated[float | None, Option(metavar="MM2", help="Of one field on a section.")] = None,
    thickness: Annotated[
        float | None, Option(metavar="MM", help="That a section stands for. Default: the mean size.")
    ] = None,
    inspected_volume: Annotated[float | None, Option(metavar="MM3", help="Of one field of a scan.")] = None,
    area: Annotated[
        float | None, Option(metavar="MM2", help="Predict the largest defect in this area.")
    ] = None,
    volume: Annotated[float | None, Option(metavar="MM3", help="Predict it in this volume.")] = None,
    probability: Annotated[
        float | None, Option(metavar="SHARE", help="That it is not exceeded. Default: by return period.")
    ] = None,
    confidence: Annotated[float, Option(metavar="SHARE", help="Of the bounds.")] = 0.95,
    hardness: Annotated[
        float | None, Option(metavar="HV", help="Of the matrix, for the lower-bound limit in --volume.")
    ] = None,
    method: Annotated[str, Option(metavar="likelihood|paper", help="How to fit.")] = "likelihood",
    population: Annotated[
        list[str] | None, Option(metavar="NAME", help="Fit only this population. May be repeated.")
    ] = None,
    material: Base = None,
    output: Output = None,
    plot: Plot = None,
) -> None:
    """Gumbel statistics, from the largest defect of each inspected field."""
    given = dict(locals())
    from ..fitting.size_fits import Survey, extremes

    survey = Survey(**{key: given[key] for key in Survey.__dataclass_fields__})
    _finish(extremes(table, population or (), survey), table, material, output, plot)


@fit.command()
def example(
    folder: Annotated[Path, Argument(metavar="[FOLDER]", help="Where to write them.")] = Path("test_tables"),
) -> None:
    """Write ready tables: the staircases and fracture origins of a ductile iron."""
    copy_example("cast_iron_tests", folder)
    print(f"Wrote the tables to {folder}. Start with:\n  critplane fit staircase {folder / 'staircases.csv'}")


def _finish(
    findings: "Findings", table: Path, base: str | None, output: Path | None, plot: Path | None
) -> None:
    from ..fitting.findings import card_with
    from ..fitting.plots import picture
    from ..material import card_path
    from ..material.card_text import require_card_name

    if base and not output:
        raise InputError("--material only starts a new card. Name that with -o CARD.toml.")
    print(*findings.lines, sep="\n")
    contents = {}
    if output:
        require_card_name(output)
        contents[output] = card_with(findings, base, output.stem).encode()
    if plot:
        contents[plot] = picture(findings.plots, plot)
    for path in contents:
        require_writable(path, [table, *([card_path(base)] if base else [])])
    for path, content in contents.items():
        with replacing(path) as scratch:
            scratch.write_bytes(content)
        print(f"\nWrote {path}" + f", with {', '.join(findings.values)}" * (path == output))
