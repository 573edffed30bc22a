import numpy as np
import pytest

import critplane as cp
from critplane.notch.calibration.path_table import read_path


@pytest.fixture
def read(tmp_path):
    def read(text, step=None):
        (tmp_path / "path.csv").write_text(text, encoding="utf-8")
        return read_path(tmp_path / "path.csv", 10, step)[0]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "depth,xx,yy,zz,xy,yz,xz\n0,1,2,3,4,5,6\n0.5,0,0,0,0,0,0",
        "S11;S22;S33;S12;S13;S23;Depth [mm];note\n1;2;3;4;6;5;0;root\n0;0;0;0;0;0;0,5;",
        "depth_mm,sigma_r,σθ,sigma_z,tau_rtheta,tau_ztheta,tau_rz,x\n0,1,2,3,4,5,6,7\n0.5,0,0,0,0,0,0,6.5",
    ],
)
def test_columns_are_known_by_their_names(read, text):
    path = read(text)
    np.testing.assert_allclose(path.stress[0], [0.1, 0.2, 0.3, 0.4, 0.5, 0.6])
    assert path.depth[1] == 0.5


def test_a_step_must_be_chosen_among_several(read):
    text = "depth,step1_zz,step1_local_yy,step2_yz,step2_local_yz\n0,30,30,20,-20\n1,10,10,10,-10"
    np.testing.assert_array_equal(read(text, 2).stress[0], [0, 0, 0, 0, 2, 0])
    for step in None, 3:
        with pytest.raises(cp.InputError, match="holds step 1, 2"):
            read(text, step)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,zz\n0,3\n1,2", "0 columns are called depth"),
        ("depth [m],zz\n0,3\n1,2", "Convert it to mm"),
        ("depth_um,zz\n0,3\n1,2", "Convert it to mm"),
        ("depth,zz [Pa]\n0,3\n1,2", "Convert it to MPa"),
        ("depth,zz\n0.1,3\n1,2", "line 2.*Start at the surface"),
        ("depth,zz\n0,3\n1,2\n1,1", "line 4.*does not rise"),
        ("depth,mises\n0,3\n1,2", "neither depth nor a stress"),
        ("depth,zz,S33\n0,3,3\n1,2,2", "both zz"),
    ],
)
def test_a_faulty_table_is_refused(read, text, message):
    with pytest.raises(cp.InputError, match=message):
        read(text)
