"""XDMF and VTKHDF results, read back by ourselves and by ParaView."""

import json

import h5py
import numpy as np
import pytest

from critplane.formats import output_files, write_result
from critplane.formats.registry import reader_for
from critplane.mesh.catalogue import SOLIDS
from critplane.model import Model

RECORD = {"critplane_version": "1", "format_version": 1, "job": 'a "<ü>"'}
SCRIPT = """
import json, sys
from paraview import simple, servermanager
from vtkmodules.util.numpy_support import vtk_to_numpy
xdmf = simple.Xdmf3ReaderS(FileName=sys.argv[2:]), simple.XDMFReader(FileNames=sys.argv[2:])
for reader in (simple.OpenDataFile(sys.argv[1]), *xdmf):
    grid = servermanager.Fetch(reader)
    array = grid.GetPointData().GetArray
    found = {name: vtk_to_numpy(array(name)).tolist() for name in ("life", "normal", "node_label")}
    found["types"] = [grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())]
    print(json.dumps(found))
"""


def written(path, kinds):
    points = np.vstack([SOLIDS[kind].nodes + 2 * number for number, kind in enumerate(kinds)])
    rows = np.split(np.arange(len(points)), np.cumsum([len(SOLIDS[kind].nodes) for kind in kinds])[:-1])
    cells = {kind: nodes[None] for kind, nodes in zip(kinds, rows, strict=True)} | {
        "line": np.array([[0, 1]])
    }
    labels = 7 * np.arange(len(points))
    model = Model(stress=np.zeros((len(points), 1, 6)), node_labels=labels, points=points, cells=cells)
    fields = {"life": np.r_[np.inf, np.nan, labels[2:]], "normal": points / 3, "is_hot": labels > 9}
    write_result(path, model, fields, RECORD)
    return model, fields


@pytest.mark.parametrize("name", ["a.xdmf", "a.vtkhdf"])
def test_read_back(tmp_path, name):
    model, fields = written(
        path := tmp_path / name, [kind for kind in SOLIDS if "wedge" not in kind and "27" not in kind]
    )
    assert sorted(tmp_path.iterdir()) == output_files(path)
    contents = reader_for(path)(path)
    np.testing.assert_equal(contents.mesh.cells, model.cells)
    found = {field.name: field.load().squeeze() for field in contents.fields}
    np.testing.assert_equal(found, fields | {"node_label": model.node_labels})
    with h5py.File(output_files(path)[-1]) as file:
        assert json.loads(file.attrs["critplane_record"]) == RECORD


@pytest.mark.parametrize("library", ["meshio", "pyvista"])
@pytest.mark.parametrize("kinds", [["tetra10"], ["hexahedron20"], ["tetra", "hexahedron"]])
def test_xdmf_in_other_libraries(tmp_path, library, kinds):
    points = np.random.default_rng(0).random((20, 3))
    cells = {kind: np.arange(len(SOLIDS[kind].nodes))[None] for kind in kinds}
    model = Model(stress=np.zeros((20, 1, 6)), node_labels=np.arange(20), points=points, cells=cells)
    write_result(path := tmp_path / "a.xdmf", model, {"life": points[:, 0]}, RECORD)
    found = pytest.importorskip(library).read(path)
    np.testing.assert_equal(np.asarray(found.point_data["life"]), points[:, 0])
    np.testing.assert_equal(list(found.cells_dict.values()), list(cells.values()))
    np.testing.assert_equal(reader_for(path)(path).mesh.cells, cells)


def test_an_earlier_pair_of_files_outlives_a_failure(tmp_path, monkeypatch):
    written(tmp_path / "a.xdmf", ["tetra"])
    earlier = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr("critplane.formats.xdmf.writer.add_record", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        written(tmp_path / "a.xdmf", ["hexahedron"])
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == earlier


def test_in_paraview(tmp_path, pvpython):
    for name in ("a.hdf", "a.xdmf"):
        model, fields = written(tmp_path / name, list(SOLIDS))
    (tmp_path / "open.py").write_text(SCRIPT)
    lines = pvpython(tmp_path / "open.py", tmp_path / "a.hdf", tmp_path / "a.xdmf").splitlines()
    expected = {"life": fields["life"], "normal": fields["normal"], "node_label": model.node_labels}
    for line, last in zip(lines, [[29, 14, 27, 3], [14, 27, 4, 25, 25], [14, 27, 4, 25, 25]], strict=True):
        types = [10, 24, 13, 26, 12, *[25] * (29 in last), *last]
        np.testing.assert_equal(json.loads(line), expected | {"types": types})
