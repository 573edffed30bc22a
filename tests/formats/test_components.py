from itertools import permutations

import numpy as np
import pytest

import critplane as cp
from formats.known import (
    ABAQUS_NAMES,
    AS_ABAQUS,
    AS_MATRIX,
    AS_XDMF,
    HISTORY,
    STRESS,
    write_hdf5,
    write_vtu,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.vtu"


@pytest.mark.parametrize(
    "names",
    [
        "XX YY ZZ XY YZ XZ",
        "SXX SYY SZZ SXY SYZ SZX",
        "S11 S22 S33 S12 S23 S13",
        "SIXX SIYY SIZZ SIXY SIYZ SIXZ",
        "X Y Z XY YZ XZ",
        "sigma[11] sigma[22] sigma[33] sigma[21] sigma[32] sigma[31]",
    ],
)
def test_names_decide_the_order(path, names):
    for columns in map(list, list(permutations(range(6)))[1::97]):
        model = cp.read(write_vtu(path, {"S": STRESS[:, columns]}, names=np.array(names.split())[columns]))
        np.testing.assert_array_equal(model.stress[:, 0], STRESS)
        assert "named in the file" in model.notes[1]


def test_an_assumed_order_is_stated(path):
    model = cp.read(write_vtu(path, {"S": STRESS}))
    assert "xx, yy, zz, xy, yz, xz, assumed" in model.notes[1]
    assert "--components" in model.notes[1]


@pytest.mark.parametrize(
    ("components", "columns"),
    [
        ("abaqus", AS_ABAQUS),
        ("XDMF", AS_XDMF),
        ("vtk", [0, 1, 2, 3, 4, 5]),
        ("xx,yy,zz,yz,zx,xy", [0, 1, 2, 4, 5, 3]),
        ("11 22 33 12 13 23", AS_ABAQUS),
    ],
)
def test_override(path, components, columns):
    model = cp.read(write_vtu(path, {"S": STRESS[:, columns]}), components=components)
    np.testing.assert_array_equal(model.stress[:, 0], STRESS)
    assert "given by the user" in model.notes[1]


def test_an_override_that_contradicts_the_names_wins_with_a_warning(path):
    write_vtu(path, {"S": STRESS}, names=ABAQUS_NAMES)
    np.testing.assert_array_equal(cp.read(path, components="abaqus").stress[:, 0], STRESS[:, AS_ABAQUS])
    with pytest.warns(cp.InputWarning, match="--components was followed"):
        np.testing.assert_array_equal(cp.read(path, components="vtk").stress[:, 0], STRESS)


@pytest.mark.parametrize(
    "components", ["", "abacus", "xx,yy,zz", "xx,yy,zz,xy,yx,yz", "xx,yy,zz,xy,yz,xz,zx", "0,1,2,3,5,4"]
)
def test_bad_overrides(path, components):
    with pytest.raises(cp.InputError, match=r"--components: .*such as xx,yy,zz,xy,xz,yz"):
        cp.read(write_vtu(path, {"S": STRESS}), components=components)


def test_unfamiliar_names_are_pointed_out(path):
    with pytest.warns(cp.InputWarning, match="unfamiliar names"):
        cp.read(write_vtu(path, {"S": STRESS}, names=["rr", "tt", "zz", "rt", "rz", "tz"]))


def test_a_matrix_must_be_symmetric_and_takes_no_override(path):
    matrix = STRESS[:, AS_MATRIX]
    with pytest.raises(cp.InputError, match="orders 6 columns"):
        cp.read(write_vtu(path, {"S": matrix}), components="abaqus")
    matrix[0] = np.nan
    matrix[3, 1] *= -1
    with pytest.raises(cp.InputError, match="not symmetric"):
        cp.read(write_vtu(path, {"S": matrix}))


@pytest.mark.parametrize(
    ("width", "names", "message"),
    [(3, (), "needs 6 or 9"), (4, ABAQUS_NAMES[:4], "lacks yz, xz"), (7, (), "needs 6 or 9")],
)
def test_a_missing_component_is_not_taken_for_zero(path, width, names, message):
    with pytest.raises(cp.InputError, match=message):
        cp.read(write_vtu(path, {"S": np.ones((7, width))}, names=names))


@pytest.mark.parametrize(
    ("stress", "names"),
    [(HISTORY[..., AS_MATRIX], "xx yy zz xy yz xz"), (HISTORY, "xx xy xz yx yy yz zx zy zz")],
)
def test_names_must_be_as_many_as_the_columns(tmp_path, stress, names):
    with pytest.raises(cp.InputError, match="Give each one name"):
        cp.read(write_hdf5(tmp_path / "a.h5", components=names, stress=stress))
