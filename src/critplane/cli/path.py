"""`critplane path`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError
from ..files import replacing, require_writable
from .options import Components, Field, LengthUnit, Mesh, StressUnit


def path(
    results: Annotated[list[Path], Argument(metavar="RESULTS...", help="One result file, or a series.")],
    length: Annotated[float, Option(metavar="MM", help="The greatest depth, in mm.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="A .csv file.")],
    node: Annotated[int | None, Option(metavar="LABEL", help="Start at this surface node.")] = None,
    point: Annotated[str | None, Option(metavar="X,Y,Z", help="Or at this point of the surface.")] = None,
    direction: Annotated[str | None, Option(metavar="X,Y,Z", help="Default: the inward normal.")] = None,
    root: Annotated[
        str | None, Option(metavar="X,Y,Z", help="The local z axis. Default: along the notch root.")
    ] = None,
    samples: Annotated[int, Option(metavar="N", help="The number of rows.")] = 201,
    symmetry: Annotated[
        list[str] | None, Option(metavar="PLANE", help="Not free surface, such as z=0. May be repeated.")
    ] = None,
    formulation: Annotated[
        str | None,
        Option(metavar="NAME", help="Of a flat model: plane_stress, plane_strain or axisymmetric."),
    ] = None,
    field: Field = None,
    components: Components = None,
    mesh: Mesh = None,
    stress_unit: StressUnit = None,
    length_unit: LengthUnit = None,
) -> None:
    """Write the stress along a straight path into the body, in the model's axes and the path's own."""
    import numpy as np

    from .. import formats
    from ..mesh.symmetry import SymmetryPlane
    from ..model import COMPONENTS
    from ..notch.given_paths import GivenPath, written
    from ..notch.stress_paths import stress_path

    given = GivenPath.of({"node": node, "point": point, "direction": direction, "root": root})
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: a path is written as a table. Give a name that ends in .csv.")
    units = {"stress_unit": stress_unit, "length_unit": length_unit}
    model = formats.read(results, field=field, components=components, mesh=mesh, **units)
    require_writable(output, [*results, *model.files])
    start: Any = given.scaled(model.length_scale).point or given.node
    found = stress_path(
        model,
        start,
        given.direction,
        length=length,
        samples=samples,
        root=given.root,
        symmetry=[plane.scaled(model.length_scale) for plane in SymmetryPlane.parse_all(symmetry or ())],
        formulation=formulation,
    )

    steps = range(1, found.stress.shape[1] + 1)
    names = [f"step{step}_{axes}{name}" for step in steps for axes in ("", "local_") for name in COMPONENTS]
    values = np.concatenate([found.stress, found.local_stress], axis=2).reshape(samples, -1)
    with replacing(output) as scratch:
        table = np.column_stack([found.depth, values]) + 0.0
        np.savetxt(scratch, table, "%.8g", ",", header=",".join(["depth", *names]), comments="")
    x, y, z = (written(axis.round(6)) for axis in found.axes)
    origin = written(found.start / model.length_scale)
    print(f"From {origin}. Local x {x} is the path, y {y} opens the notch, z {z} is its root.")
    print(f"Wrote {output}")
