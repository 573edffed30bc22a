"""`critplane info`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from .options import Components, Field, LengthUnit, Mesh, StressUnit


def info(
    results: Annotated[list[Path], Argument(metavar="RESULTS...", help="One result file, or a series.")],
    field: Field = None,
    components: Components = None,
    mesh: Mesh = None,
    stress_unit: StressUnit = None,
    length_unit: LengthUnit = None,
) -> None:
    """Show a result file's fields, mesh, sets and steps, as a run would read them."""
    from .. import formats
    from ..report.contents import contents

    print(*formats.describe(results), sep="\n")
    model = formats.read(
        results,
        field=field,
        components=components,
        mesh=mesh,
        stress_unit=stress_unit,
        length_unit=length_unit,
    )
    print(*contents(model), sep="\n")
