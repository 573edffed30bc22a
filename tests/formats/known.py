"""A small mesh with a known stress, and files that hold it."""

from pathlib import Path
from xml.sax.saxutils import quoteattr

import h5py
import numpy as np

import critplane as cp

SAMPLES = Path(__file__).parent / "samples"

TENSOR = np.array([110.0, 220.0, 330.0, 12.0, 23.0, 13.0])
POINTS = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3], [1, 0, 3], [0, 2, 3], [0, 0, 4.0]])
CELLS = {"tetra": np.array([[3, 4, 5, 6]]), "wedge": np.array([[0, 1, 2, 3, 4, 5]])}
LABELS = np.array([70, 10, 30, 20, 60, 50, 40])
STRESS = np.outer(np.arange(1, 8), TENSOR)
HISTORY = STRESS[:, None] * np.array([1, -0.5, 0.25])[:, None]

# The columns of TENSOR that each convention stores.
AS_ABAQUS = [0, 1, 2, 3, 5, 4]
AS_XDMF = [0, 3, 5, 1, 4, 2]
AS_MATRIX = [0, 3, 5, 3, 1, 4, 5, 4, 2]
ABAQUS_NAMES = ("S11", "S22", "S33", "S12", "S13", "S23")

# The corners on either side of each mid-side node, in VTK's order.
EDGES = {
    "tetra10": "01 12 20 03 13 23",
    "wedge15": "01 12 20 34 45 53 03 14 25",
    "hexahedron20": "01 12 23 30 45 56 67 74 04 15 26 37",
}


def with_midsides(name, corners):
    middles = [
        (corners[int(first)] + corners[int(second)]) / 2 for first, second in EDGES.get(name, "").split()
    ]
    return np.array([*corners, *middles])


def lists(cells):
    return {name: block.tolist() for name, block in cells.items()}


def text(values):
    return " ".join(map(str, np.ravel(values).tolist()))


def data_array(name, values, names=()):
    values = np.asarray(values)
    kind = "Float64" if values.dtype.kind == "f" else "Int64"
    labels = "".join(f" ComponentName{index}={quoteattr(label)}" for index, label in enumerate(names))
    return (
        f'<DataArray type="{kind}" Name={quoteattr(name)} NumberOfComponents="{values[0].size}"{labels} '
        f'format="ascii">{text(values)}</DataArray>'
    )


def piece(nodal, *, names=(), cellular=None, points=POINTS, cells=((10, [3, 4, 5, 6]), (13, range(6)))):
    """`names` are given to the components of each array that has several."""
    codes, nodes = zip(*cells, strict=True)

    def arrays(fields):
        return "".join(
            data_array(name, values, names if np.ndim(values) > 1 else ()) for name, values in fields.items()
        )

    topology = {
        "connectivity": np.concatenate(nodes),
        "offsets": np.cumsum(list(map(len, nodes))),
        "types": codes,
    }
    return (
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}">'
        f"<PointData>{arrays(nodal)}</PointData><CellData>{arrays(cellular or {})}</CellData>"
        f"<Points>{data_array('Points', points)}</Points><Cells>{arrays(topology)}</Cells></Piece>"
    )


def write_pieces(path, *pieces):
    path.write_text(
        f'<VTKFile type="UnstructuredGrid"><UnstructuredGrid>{"".join(pieces)}</UnstructuredGrid></VTKFile>',
        encoding="utf-8",
    )
    return path


def write_vtu(path, nodal, **options):
    return write_pieces(path, piece(nodal, **options))


def write_hdf5(path, components=None, **datasets):
    with h5py.File(path, "w") as file:
        file.update(datasets)
        if components is not None:
            file["stress"].attrs["components"] = components
    return path


def caveats(model):
    """The model's caveats by their kind."""
    return {caveat.kind: caveat for caveat in model._caveats}


def utilization(model, **options):
    """The greatest, on EN-GJS-700-2. A single step is fully reversed."""
    loads = [[1.0], [-1.0]] if model.stress.shape[1] == 1 else None
    (result,) = cp.assess_mesh(model, "EN-GJS-700-2", loads=loads, **options).values()
    return np.nanmax(result.utilization)
