import numpy as np
import pytest

import critplane as cp
from formats.known import ABAQUS_NAMES, POINTS, SAMPLES, STRESS, data_array, piece, write_pieces, write_vtu


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.vtu"


def test_pieces_are_joined(path):
    model = cp.read(write_pieces(path, piece({"S": STRESS}), piece({"S": -STRESS}, points=POINTS + 9)))
    np.testing.assert_array_equal(model.stress[:, 0], np.vstack([STRESS, -STRESS]))
    assert model.cells["tetra"].tolist() == [[3, 4, 5, 6], [10, 11, 12, 13]]


def test_seams_between_pieces_are_pointed_out(path):
    with pytest.warns(cp.InputWarning, match="seams count as free surface"):
        cp.read(write_pieces(path, piece({"S": STRESS}), piece({"S": STRESS}, points=POINTS * [1, 1, -1])))


def test_pieces_must_name_their_components_alike(path):
    with pytest.raises(cp.InputError, match="piece 2 lacks 'S'"):
        cp.read(write_pieces(path, piece({"S": STRESS}), piece({"S": STRESS}, names=ABAQUS_NAMES)))


def test_values_that_are_not_finite_are_kept_and_noted(path):
    stress = STRESS.copy()
    stress[2, :3] = np.nan, np.inf, -np.inf
    model = cp.read(write_vtu(path, {"S": stress}))
    np.testing.assert_array_equal(model.stress[:, 0], stress)
    assert "1 of 7 nodes" in model.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("110.0 ", "", "41 values where there should be 42"),
        ("110.0 ", "110,0 ", "array 'S'"),
        ("110.0 ", "***** ", "array 'S'"),
        (">3 4 5 6 ", ">3 4 5 7 ", "not among the 7"),
        (">10 13<", ">12 13<", "a hexahedron cell has 4 nodes"),
        ("UnstructuredGrid", "PolyData", "this is a PolyData"),
        ("<VTKFile ", '<VTKFile compressor="vtkZstd" ', "cannot unpack vtkZstd"),
        ("</PointData>", data_array("S", -STRESS) + "</PointData>", "2 fields are called 'S'"),
    ],
)
def test_refusals(path, old, new, message):
    path.write_text(write_vtu(path, {"S": STRESS}).read_text().replace(old, new))
    with pytest.raises(cp.InputError, match=message):
        cp.read(path, field="S")


def test_a_legacy_file_under_the_wrong_name(path):
    path.write_bytes((SAMPLES / "named_ascii_42.vtk").read_bytes())
    with pytest.raises(cp.InputError, match=r"end its name in \.vtk"):
        cp.read(path)
