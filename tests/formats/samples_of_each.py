"""One known history, in every format that can carry it."""

from functools import partial

import meshio
import numpy as np
import pytest

from critplane.formats.converting import convert
from formats import carriers, known
from formats.abaqus import written

BRICKS = written.two_bricks()
STEPS = np.array(written.FACTORS)[:, None, None] * written.linear(BRICKS.points)


def _carried(write, **options):
    return lambda path: write(path, BRICKS.points, BRICKS.cells, STEPS, **options)


def _text(content):
    return lambda path: path.write_text(content())


def _series(write):
    """A file for each step."""
    return lambda path: [
        write(path.with_name(path.name.replace("*", str(n))), each) for n, each in enumerate(STEPS)
    ]


def _by_meshio(path, stress, **options):
    fields = {f"stress_{name}": column for name, column in zip(carriers.NAMES, stress.T, strict=True)}
    meshio.write(path, meshio.Mesh(BRICKS.points, {"hexahedron": BRICKS.cells}, point_data=fields), **options)


def odb2vtk(path, stress):
    values = carriers.at_gauss_points(stress, BRICKS.cells)[..., known.AS_ABAQUS]
    arrays = {"S_Centroid": values.mean(axis=1), "S_IntegrationPoints": values.reshape(2, -1)}
    cells = [(12, cell) for cell in BRICKS.cells]
    return known.write_vtu(
        path, {}, cellular=arrays, names=known.ABAQUS_NAMES * 8, points=BRICKS.points, cells=cells
    )


def _ansys(path, stress):
    library = pytest.importorskip("meshioplusplus")
    mesh = library.Mesh(
        BRICKS.points, [("hexahedron", BRICKS.cells)], cell_data={"S": [stress[BRICKS.cells].reshape(2, -1)]}
    )
    mesh.point_data["U"] = 0 * BRICKS.points
    mesh.field_data["ansys:layout:S"] = np.array([8, 6])
    library.ansys_rst.write(str(path), mesh)


def _store(path):
    convert(WRITERS["points.rmed"](path.with_suffix(".rmed")), path)


def _plain(path):
    known.write_hdf5(
        path, stress=STEPS.swapaxes(0, 1), points=BRICKS.points, **{"cells/hexahedron": BRICKS.cells}
    )


WRITERS = {
    "a.frd": _carried(carriers.frd),
    "a.pvd": _carried(carriers.pvd),
    "a*.vtu": _series(lambda path, stress: carriers.vtu(path, BRICKS.points, BRICKS.cells, stress, False)),
    "odb*.vtu": _series(odb2vtk),
    "a*.vtk": _series(_by_meshio),
    "a.xdmf": _carried(carriers.xdmf),
    "a.vtkhdf": _carried(carriers.vtkhdf),
    "classic.e": _carried(carriers.exodus),
    "hdf5.e": _carried(carriers.exodus_in_hdf5),
    "points.rmed": _carried(carriers.med),
    "corners.rmed": _carried(carriers.med, name="resu____SIGM_ELNO"),
    "nodes.med": _carried(carriers.med, name="resu____SIGM_NOEU"),
    "points.vmap": _carried(carriers.vmap),
    "corners.vmap": _carried(carriers.vmap, location=6),
    "nodes.vmap": _carried(carriers.vmap, location=2),
    "nodes.msh": _carried(carriers.gmsh),
    "corners.msh": _carried(carriers.gmsh, section="ElementNodeData"),
    "plain.h5": _plain,
    "store.h5": _store,
    "a.odb.npz": _carried(carriers.odb_export),
    "text.fil": lambda path: written.write_fil(path, written.history_records(BRICKS)),
    "binary.fil": lambda path: written.write_fil(path, written.history_records(BRICKS), written.binary_fil),
    "a.rpt": _text(partial(written.history_report, BRICKS, "integration points")),
    "a.csv": _text(partial(written.history_csv, BRICKS)),
    "a.dat": _text(partial(written.printout, BRICKS)),
}
FOREIGN = {
    "a*.rst": _series(_ansys),
    **{f"a*{suffix}": _series(_by_meshio) for suffix in (".tec", ".avs")},
}
"""Each file of these takes a process."""


def write_sample(folder, name):
    """The arguments of `read`."""
    (WRITERS | FOREIGN)[name](folder / name)
    deck = written.write_deck(folder / "a.inp", BRICKS, *["*Step", "*End Step"] * len(STEPS))
    return {"paths": folder / name, "mesh": deck if name.endswith((".fil", ".rpt", ".csv", ".dat")) else None}
