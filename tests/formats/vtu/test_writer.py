"""Our files, opened by meshio and by ParaView."""

import json

import meshio
import numpy as np
import pytest

import critplane as cp
from critplane.formats import write_result
from critplane.formats.registry import reader_for
from critplane.model import Model
from formats import calculix
from formats.known import CELLS, HISTORY, LABELS, POINTS, SAMPLES, with_midsides

AWKWARD_NAME = 'τ <peak> & "it\'s" ]]>'
RECORD = {"inputs": ['C:\\Prüfung\\</DataArray> & "a"\n\udcff.frd'], "format_version": 1}

OPEN_IN_PARAVIEW = """
import json, sys
from paraview import simple, servermanager
from vtkmodules.util.numpy_support import vtk_to_numpy

grid = servermanager.Fetch(simple.CellSize(simple.OpenDataFile(sys.argv[1])))
arrays = map(grid.GetPointData().GetArray, range(grid.GetPointData().GetNumberOfArrays()))
print(json.dumps({
    "fields": {array.GetName(): vtk_to_numpy(array).tolist() for array in arrays},
    "volumes": vtk_to_numpy(grid.GetCellData().GetArray("Volume")).tolist(),
    "record": json.loads(bytes(vtk_to_numpy(grid.GetFieldData().GetArray("critplane_record")))),
}))
"""


def fields_for(nodes):
    random = np.random.default_rng(0)
    return {
        AWKWARD_NAME: np.r_[np.nan, np.inf, -np.inf, random.random(nodes - 3)],
        "normal": np.asfortranarray(random.random((nodes, 3), np.float32)),
        "flags": random.integers(256, size=nodes, dtype=np.uint8),
        "is_surface": random.random(nodes) < 0.5,
    }


def test_meshio_reads_it(tmp_path):
    fields = fields_for(7)
    model = Model(stress=HISTORY, node_labels=LABELS, points=POINTS, cells=CELLS)
    write_result(tmp_path / "a.vtu", model, fields, RECORD)
    mesh = meshio.vtu.read(tmp_path / "a.vtu")
    np.testing.assert_array_equal(mesh.points, POINTS)
    np.testing.assert_equal(mesh.cells_dict, CELLS)
    np.testing.assert_equal(mesh.point_data, {**fields, "node_label": LABELS})
    assert json.loads(bytes(mesh.field_data["critplane_record"])) == RECORD


@pytest.mark.parametrize("nodes", [2**17, 2**17 + 1])
def test_points_without_cells_that_fill_whole_blocks_or_not(tmp_path, nodes):
    labels = np.arange(nodes)
    model = Model(stress=np.empty((nodes, 1, 6)), node_labels=labels, points=np.outer(labels, [1.0, 0, 0]))
    write_result(tmp_path / "a.vtu", model, {}, RECORD)
    mesh = meshio.vtu.read(tmp_path / "a.vtu")
    np.testing.assert_array_equal(mesh.points, model.points)
    np.testing.assert_array_equal(mesh.cells_dict["vertex"].ravel(), labels)


def test_a_mirrored_wedge_keeps_its_midside_nodes(tmp_path):
    write_result(tmp_path / "a.vtu", cp.read(SAMPLES / "ascii.frd"), {}, RECORD)
    mesh = reader_for(tmp_path / "a.vtu")(tmp_path / "a.vtu").mesh
    (nodes,) = mesh.points[mesh.cells["wedge15"]]
    np.testing.assert_array_equal(nodes, with_midsides("wedge15", nodes[:6]))


def test_paraview_reads_it(pvpython, tmp_path):
    kinds = ["C3D4", "C3D10", "C3D6", "C3D15", "C3D8", "C3D20"]
    points, cells = np.empty((0, 3)), {}
    for kind, _, nodes, _ in calculix.placed(kinds):
        cells[calculix.ELEMENTS[kind]] = len(points) + np.arange(len(nodes))[None]
        points = np.vstack([points, nodes])
    labels, fields = 7 * np.arange(len(points)), fields_for(len(points))
    model = Model(stress=np.empty((len(points), 1, 6)), node_labels=labels, points=points, cells=cells)
    write_result(tmp_path / "a.vtu", model, fields, RECORD)
    (tmp_path / "open.py").write_text(OPEN_IN_PARAVIEW)
    seen = json.loads(pvpython(tmp_path / "open.py", tmp_path / "a.vtu").splitlines()[-1])
    assert seen["record"] == RECORD
    for name, values in {**fields, "node_label": labels}.items():
        np.testing.assert_array_equal(seen["fields"][name], values)
    np.testing.assert_allclose(seen["volumes"], [1, 1, 3, 3, 6, 6])


def test_an_array_of_many_compressed_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr("critplane.formats.vtu.writer._BLOCK_BYTES", 104)
    points = np.random.default_rng(0).random((500, 3))
    cloud = Model(stress=np.zeros((500, 1, 6)), node_labels=np.arange(500), points=points)
    write_result(tmp_path / "map.vtu", cloud, {"x2": 2 * points[:, 0]}, RECORD)
    assert (meshio.read(tmp_path / "map.vtu").point_data["x2"] == 2 * points[:, 0]).all()
