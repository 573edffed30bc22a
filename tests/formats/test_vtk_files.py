"""Files that the VTK in ParaView wrote, in each of its formats."""

import numpy as np
import pytest

import critplane as cp
from formats.known import CELLS, HISTORY, LABELS, POINTS, SAMPLES, STRESS, lists

SUFFIXES = (".vtu", ".vtk", ".xmf")


def assert_known(path):
    if path.suffix == ".xmf":
        with pytest.warns(cp.InputWarning, match="not marked as a Tensor6"):
            model = cp.read(path)
    else:
        model = cp.read(path)
    expected = HISTORY if path.name.startswith("series") else STRESS[:, None]
    np.testing.assert_array_equal(model.stress, expected, err_msg=path.name)
    np.testing.assert_array_equal(model.points, POINTS, err_msg=path.name)
    np.testing.assert_array_equal(model.node_labels, LABELS, err_msg=path.name)
    assert lists(model.cells) == lists(CELLS), path.name
    if path.suffix == ".vtu" or path.name.startswith("named"):
        assert model.step_names == ("time 2.5",), path.name


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir() if path.suffix in SUFFIXES))
def test_samples(name):
    assert_known(SAMPLES / name)


def test_every_encoding(pvpython, tmp_path):
    pvpython(SAMPLES / "write_with_vtk.py", tmp_path)
    paths = [path for path in tmp_path.iterdir() if path.suffix in SUFFIXES]
    assert len(paths) == 64 + 12 + 8
    for path in paths:
        assert_known(path)
