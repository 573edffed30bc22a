"""Options that several commands take."""

from pathlib import Path
from typing import Annotated

import typer

Field = Annotated[str | None, typer.Option(metavar="NAME", help="The stress field, if there are several.")]
Components = Annotated[
    str | None,
    typer.Option(
        metavar="ORDER", help="The stored order: abaqus, vtk, xdmf, or a list like xx,yy,zz,xy,xz,yz."
    ),
]
Mesh = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE.inp", help="The input deck: the mesh for a report, or sets for other results."
    ),
]
StressUnit = Annotated[
    str | None,
    typer.Option(metavar="UNIT", help="In the results: Pa, kPa, MPa, GPa, psi or ksi. Default: MPa."),
]
LengthUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="In the results: um, mm, cm, m, in or ft. Default: mm.")
]
Amplitude = Annotated[
    str | None,
    typer.Option(metavar="mcc|mrh", help="The shear measure. Default: mcc, but mrh for carpinteri."),
]
OffAngleSense = Annotated[
    str | None, typer.Option(metavar="worse|milder", help="Of Carpinteri's off-angle. Default: worse.")
]
