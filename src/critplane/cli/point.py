"""`critplane point`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError, collected_doubts
from ..files import require_writable
from ..options import FactorOptions
from .flags import given, with_flags

Wave = Annotated[str | None, Option(metavar="...", help="Likewise.")]


@with_flags(
    *("criterion", "amplitude", "off_angle_sense", "hold", "life", "cycles"),
    *("damage", "miner", "mean_stress_rule"),
    FactorOptions,
    switches_default_to=False,
)
def point(
    table: Annotated[
        Path | None,
        Argument(metavar="[TABLE]", help="A stress history, a strain signal, or a table of tests."),
    ] = None,
    material: Annotated[
        str | None, Option(metavar="NAME|FILE", help="A built-in name or a TOML card.")
    ] = None,
    xx: Annotated[
        str | None,
        Option(
            metavar="A[,MEAN[,PHASE[,FREQ]]]",
            help="A sinusoid: amplitude, mean, lag in degrees, frequency ratio.",
        ),
    ] = None,
    yy: Wave = None,
    zz: Wave = None,
    xy: Wave = None,
    yz: Wave = None,
    xz: Wave = None,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the counted cycles or loops: .png, .svg or .pdf.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.csv", help="Save the table.")
    ] = None,
    **flags: Any,
) -> None:
    """Assess one load, count a signal, or rank the criteria on a table of tests.

    Without --criterion, it takes all that the material allows, and not only the default.
    """
    from ..material import Material, card_path
    from ..report.tables import write_rows
    from .single_loads import answer

    waves = given({"xx": xx, "yy": yy, "zz": zz, "xy": xy, "yz": yz, "xz": xz})
    if bool(table) == bool(waves):
        raise InputError("give either a table, or a sinusoid such as --xx 200 --xy 100,0,90.")
    if output and output.suffix.lower() != ".csv":
        raise InputError(f"{output}: the table is written as CSV. End the name in .csv.")
    for path in filter(None, [output, plot]):
        require_writable(path, filter(None, [table, card_path(material) if material else None]))
    with collected_doubts():  # so that those of the table reach the verdict
        rows = answer(table, waves, None if material is None else Material.load(material), given(flags), plot)
    if output:
        write_rows(output, rows)
        print(f"\nWrote {output}")
