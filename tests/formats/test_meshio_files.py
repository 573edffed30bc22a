"""Files that meshio wrote."""

import meshio
import numpy as np
import pytest

import critplane as cp
from formats.known import AS_MATRIX, AS_XDMF, CELLS, HISTORY, LABELS, POINTS, STRESS, lists


def mesh(stress, cells=CELLS):
    return meshio.Mesh(POINTS, cells, point_data={"stress": stress, "node_id": LABELS})


def assert_known(model):
    np.testing.assert_array_equal(model.stress, STRESS[:, None])
    np.testing.assert_array_equal(model.points, POINTS)
    np.testing.assert_array_equal(model.node_labels, LABELS)
    assert model.cells["tetra"].tolist() == CELLS["tetra"].tolist()
    assert np.sort(model.cells["wedge"]).tolist() == CELLS["wedge"].tolist()  # meshio mirrors it for VTK


@pytest.mark.parametrize("columns", [slice(None), AS_MATRIX], ids=["six", "nine"])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.vtu", {"binary": False}),
        ("a.vtu", {"compression": None}),
        ("a.vtu", {"compression": "zlib", "header_type": "UInt64"}),
        ("a.vtu", {"compression": "lzma"}),
        ("a.vtk", {"binary": False}),
        ("a.vtk", {"binary": True}),
        ("a.vtk", {"binary": False, "file_format": "vtk42"}),
        ("a.vtk", {"binary": True, "file_format": "vtk42"}),
    ],
)
def test_vtk(tmp_path, name, options, columns):
    meshio.write(tmp_path / name, mesh(STRESS[:, columns]), **options)
    assert_known(cp.read(tmp_path / name))


@pytest.mark.parametrize("storage", ["XML", "HDF", "Binary"])
def test_xdmf(tmp_path, storage):
    meshio.write(tmp_path / "a.xdmf", mesh(STRESS[:, AS_MATRIX]), data_format=storage)
    assert_known(cp.read(tmp_path / "a.xdmf"))


def test_six_columns_in_xdmf_may_be_in_any_order(tmp_path):
    meshio.write(tmp_path / "a.xdmf", mesh(STRESS))
    with pytest.warns(cp.InputWarning, match="meshio wrote this file"):
        cp.read(tmp_path / "a.xdmf")
    assert_known(cp.read(tmp_path / "a.xdmf", components="vtk"))


def test_time_series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # where meshio puts the heavy data
    with meshio.xdmf.TimeSeriesWriter("a.xdmf") as writer:
        writer.write_points_cells(POINTS, CELLS)
        for step in range(3):
            writer.write_data(step / 2, point_data={"stress": HISTORY[:, step, AS_XDMF]})
    monkeypatch.undo()
    with pytest.warns(cp.InputWarning, match="meshio wrote this file"):
        model = cp.read(tmp_path / "a.xdmf")
    np.testing.assert_array_equal(model.stress, HISTORY)
    assert lists(model.cells) == lists(CELLS)
    assert model.step_names == ("time 0", "time 0.5", "time 1")
    assert model.files == (tmp_path / "a.xdmf", tmp_path / "a.h5")
