"""Options that several commands take."""

from typing import Annotated

import typer

Field = Annotated[str | None, typer.Option(metavar="NAME", help="The stress field, if there are several.")]
Components = Annotated[
    str | None,
    typer.Option(
        metavar="ORDER", help="The stored order: abaqus, vtk, xdmf, or a list like xx,yy,zz,xy,xz,yz."
    ),
]
