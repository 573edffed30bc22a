import numpy as np
import pytest

import critplane as cp
from formats.known import HISTORY, LABELS, POINTS, STRESS, lists, write_hdf5, write_vtu


def test_voxels_and_lagrange_cells_become_ordinary_cells(tmp_path):
    cells = [(11, range(8)), (71, range(10)), (71, range(4)), (12, range(2, 10))]
    points = np.random.default_rng(0).random((10, 3))
    model = cp.read(write_vtu(tmp_path / "a.vtu", {"S": np.ones((10, 6))}, points=points, cells=cells))
    assert lists(model.cells) == {
        "hexahedron": [[0, 1, 3, 2, 4, 5, 7, 6], list(range(2, 10))],
        "tetra": [list(range(4))],
        "tetra10": [list(range(10))],
    }


def test_cells_of_other_types_are_counted(tmp_path):
    cells = [(42, range(7)), (10, range(4)), (42, range(5))]
    with pytest.warns(cp.InputWarning, match="left out: 2 of VTK type 42"):
        model = cp.read(write_vtu(tmp_path / "a.vtu", {"S": STRESS}, cells=cells))
    assert lists(model.cells) == {"tetra": [[0, 1, 2, 3]]}


@pytest.mark.parametrize("name", ["node_label", "NodeID", "Node Numbers", "GlobalNodeId"])
def test_labels_are_found_among_the_fields(tmp_path, name):
    model = cp.read(write_vtu(tmp_path / "a.vtu", {"S": STRESS, name: LABELS.astype(float)}))
    assert model.node_labels.dtype == np.int64
    np.testing.assert_array_equal(model.node_labels, LABELS)


def test_repeated_labels_are_pointed_out(tmp_path):
    with pytest.warns(cp.InputWarning, match="4 node labels repeat"):
        cp.read(write_hdf5(tmp_path / "a.h5", stress=HISTORY, node_label=np.arange(7) % 3))


def test_plane_points_get_a_third_coordinate(tmp_path):
    model = cp.read(write_hdf5(tmp_path / "a.h5", stress=HISTORY, points=POINTS[:, :2]))
    np.testing.assert_array_equal(model.points, POINTS * [1, 1, 0])


@pytest.mark.parametrize(
    ("datasets", "message"),
    [
        ({"points": POINTS.T}, r"shaped \(3, 7\)"),
        ({"points": POINTS[:6]}, "7 rows, but there are 6 nodes"),
        ({"points": np.where(POINTS == 4, np.nan, POINTS)}, "index 6 has a coordinate"),
        ({"node_label": LABELS[:6]}, "7 rows, but there are 6 nodes"),
        ({"node_label": LABELS + 0.5}, "not whole numbers"),
        ({"cells/tetra": [[0, 1, 2, 3]]}, "cells but no points"),
        ({"points": POINTS, "cells": [[0, 1, 2, 3]]}, "does not say what type"),
        ({"points": POINTS, "cells/tetra": [[4, 5, 6, 7]]}, "counting from zero"),
        ({"points": POINTS, "cells/tetra": [[-1, 0, 1, 2]]}, "indices -1 to 2"),
        ({"points": POINTS, "cells/tetra10": [[0, 1, 2, 3]]}, r"\(cells, 10\)"),
    ],
)
def test_refusals(tmp_path, datasets, message):
    with pytest.raises(cp.InputError, match=rf"a\.h5: .*{message}"):
        cp.read(write_hdf5(tmp_path / "a.h5", stress=HISTORY, **datasets))
