"""`critplane point` on a signal that is counted."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from ..material import Material
    from ..pipeline.signals import Counted
    from ..report.point import Rows

Miner = Annotated[
    str | None, Option(metavar="RULE", help="With --damage: elementary (the default), haibach or original.")
]
MeanStressRule = Annotated[
    str | None,
    Option(metavar="RULE", help="With --damage: goodman, gerber, swt, none and more. Default: the card's."),
]


def show_cycles(counted: "Counted", material: "Material", plot: Path | None, saves: bool) -> "Rows":
    from ..files import replacing
    from ..fitting.plots import picture
    from ..report.cycle_plots import plots_of
    from ..report.cycles import cycle_report, cycle_rows

    print("", *cycle_report(counted), sep="\n")
    if plot:
        content = picture(plots_of(counted, material), plot)
        with replacing(plot) as scratch:
            scratch.write_bytes(content)
        print(f"\nWrote {plot}")
    return cycle_rows(counted) if saves else []
