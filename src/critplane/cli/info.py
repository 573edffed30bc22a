"""`critplane info`."""

from pathlib import Path
from typing import Annotated

from typer import Argument

from .options import Components, Field


def info(
    results: Annotated[list[Path], Argument(metavar="RESULTS...", help="One result file, or a series.")],
    field: Field = None,
    components: Components = None,
) -> None:
    """Show a result file's fields, mesh and steps, as a run would read them."""
    from .. import formats
    from ..report.contents import contents

    print(*formats.describe(results), sep="\n")
    print(*contents(formats.read(results, field=field, components=components)), sep="\n")
