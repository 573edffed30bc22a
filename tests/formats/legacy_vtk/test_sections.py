import numpy as np
import pytest

import critplane as cp
from formats.known import POINTS, STRESS, text

MESH = f"""# vtk DataFile Version 2.0

ASCII
DATASET UNSTRUCTURED_GRID
POINTS 7 float
{text(POINTS)}
CELLS 2 12
4 3 4 5 6
6 0 1 2 3 4 5
CELL_TYPES 2
10 13
POINT_DATA 7
"""
TENSORS = f"TENSORS6 S double\n{text(STRESS)}\n"


def read(folder, content):
    (folder / "a.vtk").write_text(content, newline="")
    return cp.read(folder / "a.vtk")


@pytest.mark.parametrize(
    "content",
    [
        f"{MESH}SCALARS S double 6\nLOOKUP_TABLE default\n{text(STRESS)}\n",
        f"{MESH}SCALARS S double 6\n{text(STRESS)}\n",
        f"{MESH}COLOR_SCALARS paint 3\n{text(POINTS / 4)}\nLOOKUP_TABLE grey 1\n0 0 0 1\n{TENSORS}",
        f"{MESH}NORMALS n float\n{text(POINTS)}\nTEXTURE_COORDINATES t 3 float\n{text(POINTS)}\n{TENSORS}",
        (MESH + TENSORS).replace("\n", "\r\n"),
        (MESH + TENSORS).lower(),
    ],
    ids=["scalars", "no table", "colours", "texture", "windows", "lower case"],
)
def test_variants(tmp_path, content):
    np.testing.assert_array_equal(read(tmp_path, content).stress[:, 0], STRESS)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("UNSTRUCTURED_GRID", "POLYDATA", "only an UNSTRUCTURED_GRID"),
        ("CELLS 2", "CELLS 3", "2 cells where there should be 3"),
        ("CELL_TYPES 2\n10 13\n", "", "0 cell types where there should be 2"),
        ("POINT_DATA 7", "POINT_DATA 6", "begins no section"),
        ("4 3 4 5 6", "4 4 5 6 7", "counting from zero"),
        ("110.0", "110,0", "array 'S'"),
        ("91.0\n", "9", "ends before 42 numbers and a line end"),
        ("# vtk DataFile", "<VTKFile", r"end its name in \.vtu"),
    ],
)
def test_refusals(tmp_path, old, new, message):
    with pytest.raises(cp.InputError, match=message):
        read(tmp_path, (MESH + TENSORS).replace(old, new))
