"""`critplane info`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from ..options import ReadingOptions
from .flags import given, with_flags


@with_flags(ReadingOptions)
def info(
    results: Annotated[list[Path], Argument(metavar="RESULTS...", help="One result file, or a series.")],
    **flags: Any,
) -> None:
    """Show a result file's fields, mesh, sets and steps, as a run would read them."""
    from .. import formats
    from ..report.contents import contents

    print(*formats.describe(results, abaqus=flags["abaqus"]), sep="\n")
    model = formats.read(results, **given(flags))
    print(*contents(model), sep="\n")
