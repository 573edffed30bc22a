import numpy as np
import pytest

from critplane.files import DATA

BAR = DATA / "examples" / "notched_bar" / "notched_bar.frd.gz"


def test_the_table_of_the_examples_bisector_starts_at_the_stress_concentration_factors(critplane):
    done = critplane(f"path {BAR} --point 0,7,0 --length 2 --samples 21 -o path.csv")
    assert (done.status, done.err) == (0, "")
    table = np.genfromtxt("path.csv", delimiter=",", names=True)
    assert table.dtype.names[:3] == ("depth", "step1_xx", "step1_yy")
    assert len(table.dtype.names) == 1 + 2 * 12
    assert table["depth"] == pytest.approx(np.linspace(0, 2, 21))
    assert table["step1_local_yy"] == pytest.approx(table["step1_zz"], rel=1e-3)
    assert table["step1_local_yy"][0] == pytest.approx(2.881, rel=0.01)
    assert abs(table["step2_local_yz"][0]) == pytest.approx(1.690, rel=0.01)


def test_a_point_is_in_the_files_unit_and_the_depth_in_mm(critplane):
    assert critplane(f"path {BAR} --point 7,0,0 --length 1 -o mm.csv").status == 0
    assert critplane(f"path {BAR} --point 7,0,0 --length 10 --length-unit cm -o cm.csv").status == 0
    small, large = (np.genfromtxt(name, delimiter=",", names=True) for name in ("mm.csv", "cm.csv"))
    assert large["step1_zz"] == pytest.approx(small["step1_zz"])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o path.csv", "at a node or at a point"),
        ("--point 7,0 -o path.csv", "give x, y and z"),
        ("--point 7,0,0 --direction 1,0,0 -o path.csv", "leaves the body"),
        ("--point 7,0,0 -o path.vtu", "ends in .csv"),
    ],
)
def test_bad_input_is_explained(critplane, options, message):
    done = critplane(f"path {BAR} --length 1 {options}")
    assert done.status == 2
    assert message in done.err
