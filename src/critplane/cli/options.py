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
Amplitude = Annotated[
    str | None,
    typer.Option(metavar="mcc|mrh", help="The shear measure. Default: mcc, but mrh for carpinteri."),
]
OffAngleSense = Annotated[
    str | None, typer.Option(metavar="worse|milder", help="Of Carpinteri's off-angle. Default: worse.")
]
