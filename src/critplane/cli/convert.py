"""`critplane convert`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import warn
from ..options import ReadingOptions
from .flags import given, with_flags


@with_flags(ReadingOptions)
def convert(
    results: Annotated[list[Path], Argument(metavar="RESULTS...", help="One result file, or a series.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE.h5", help="The store to write.")],
    **flags: Any,
) -> None:
    """Read results once, into an HDF5 store that later runs stream from."""
    from ..formats.converting import convert as to_store

    model = to_store(results, output, **given(flags))
    nodes, steps, _ = model.stress.shape
    print(*model.notes, sep="\n")
    for caveat in model._caveats:
        warn(caveat.message)
    print(f"Wrote {output}: {nodes} nodes, {steps} steps, {output.stat().st_size / 1e6:.1f} MB")
