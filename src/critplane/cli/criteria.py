"""`critplane criteria`."""

from inspect import getdoc
from typing import Annotated

from typer import Argument


def criteria(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The criterion to describe.")] = None,
) -> None:
    """List the criteria, or print one with its equation."""
    from ..criteria.criterion import CRITERIA, find
    from ..report.tables import aligned

    if name is not None:
        print(getdoc(find(name)))
        return
    rows = [[key, str(getdoc(kind)).splitlines()[0]] for key, kind in sorted(CRITERIA.items())]
    print(*aligned(rows, left=[0, 1]), sep="\n")
