"""`critplane path`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from ..errors import InputError
from ..files import replacing, require_writable
from ..options import BodyOptions, Options, ReadingOptions
from .flags import given, with_flags


@with_flags(BodyOptions, ReadingOptions)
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
    **flags: Any,
) -> None:
    """Write the stress along a straight path into the body, in the model's axes and the path's own."""
    import numpy as np

    from ..model import COMPONENTS
    from ..notch.given_paths import GivenPath, written
    from ..notch.stress_paths import trace_path
    from ..study.geometry import Geometry
    from ..study.inputs import read_model

    options = Options(**given(flags))
    wanted = GivenPath.of({"node": node, "point": point, "direction": direction, "root": root})
    if output.suffix.lower() != ".csv":
        raise InputError(f"{output}: a path is written as a table. Give a name that ends in .csv.")
    model = read_model(results, options)
    require_writable(output, [*results, *model.files])
    if not (geometry := Geometry(model, options)).has_mesh:
        raise InputError(f"{results[0]}: a stress path needs a mesh. Give one with --mesh.")
    found = trace_path(model, geometry.body, wanted.scaled(model.length_scale), length, samples)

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
