"""Tables that can be read, but may not mean what they are read as. Any doubt that is not expected fails."""

import numpy as np
import pytest

import critplane as cp
from critplane.defects.pores import pores_from
from critplane.errors import InputError, InputWarning
from critplane.loading.channels import parse_channels
from critplane.loading.event_tables import check_events_agree
from critplane.loading.fatigue_tests import fatigue_tests
from critplane.loading.load_table import read_loads
from critplane.loading.stress_table import stress_history
from critplane.tables import read_table

FILES = ["axial.vtu", "bending.vtu"]
ROWS = "\n10,100\n-10,-100\n"
CLOCK = "".join(f"\n{row / 10},{100 * (-1) ** row}" for row in range(12))


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("bending,axial", FILES),
        ("Bending force [N],F", FILES),
        ("Fy_kN,Fx_kN", ["knuckle_fx.frd, step 1", "knuckle_fy.frd, step 1"]),
        ("LC 2,LC 1", ["lc1.vtu", "lc2.vtu"]),
        ("torsion,tension", ["step Tension, increment 1, time 1", "step Torsion, increment 1, time 2"]),
    ],
)
def test_headings_that_name_the_cases_in_another_order(saved, header, names):
    with pytest.warns(InputWarning, match="but its heading names"):
        read_loads(saved(header + ROWS), 2, case_names=names)
    read_loads(saved(header + ROWS), 2, case_names=names[::-1])
    read_loads(saved(header + ROWS), 2, case_names=names, channels=parse_channels("2,1"))


@pytest.mark.parametrize("header", ["Fx,Fy", "Fz wheel,My", "load 2,load 1"])
def test_headings_that_name_no_case_say_nothing(saved, header):
    read_loads(saved(header + ROWS), 2, case_names=["vertical.frd, step 1", "wheel_torque.frd, step 2"])


@pytest.mark.parametrize(
    "name", ["Running Time [s]", "Messzeit", "test_time_ms", "X (sec)", "Scan", "Counter"]
)
def test_a_clock_is_no_load(saved, name):
    with pytest.raises(InputError, match="2 unit load cases, but the table has 1 load column"):
        read_loads(saved(f"{name},bending{CLOCK}"), 2)


@pytest.mark.parametrize(
    ("text", "cases", "message"),
    [
        (f"x,bending{CLOCK}", 2, "'x'.* rises in every row"),
        ("case,a,b\nparked,0,40\nladen,0,50\nTotal,0,90\n", 2, "line 4.*'Total' seems to sum up"),
        ("a,note\n1,x\n5,y\n2,z\n5,Max.\n", 1, "line 5.*'Max.' seems to sum up"),
        ("a,b\n0,40\n0,50\n0,30\n0,120\n", 2, "last row is the sum"),
        ("Fx,Total [N]" + ROWS, 2, "seems to be a total"),
        ("Kraft [N]\n0\n1.255\n80\n-1.255\n", 1, "line 3.*'1.255' .* thousands"),
        ("a b\n0 1\n1.255 2\n", 2, "thousands"),
        ("a,b\n80,1\n1.255,2\n", 2, "thousands"),
    ],
)
def test_what_may_not_be_a_load_is_doubted(saved, text, cases, message):
    with pytest.warns(InputWarning, match=message):
        read_loads(saved(text), cases)


@pytest.mark.parametrize(
    "text",
    [
        f"preload [kN],bending{CLOCK}",
        "Frame [kN],Load(s)\n1,5\n2,-5\n",
        "case,a,b\nmin,0,40\nmean,0,50\nmax,0,60\n",
        "a,b\n0,0\n1,0\n0,1\n1,1\n",
        "a,b\n0,2\n1.414,1.414\n",
        "a b\n0 0.5\n1.255 2\n",
        "time a b\n0 1 2\n1.125 -1 -2\n",
    ],
)
def test_sound_tables_raise_no_doubt(saved, text):
    read_loads(saved(text), 2)


def test_a_total_in_a_stress_history(saved):
    with pytest.warns(InputWarning, match="'Sum' seems to sum up"):
        stress_history(read_table(saved("case,xx\nparked,40\nladen,50\nSum,90\n")))


class TestEvents:
    @pytest.fixture
    def check(self, saved):
        def check_against_the_road(header, channels=None, road="axial [N],bending [Nm]", own_channels=None):
            paths = [saved(road + ROWS, "road.csv"), saved(header + ROWS, "kerb.csv")]
            picks = [parse_channels(channels), parse_channels(own_channels or channels)]
            tables = [read_loads(path, 2, channels=pick) for path, pick in zip(paths, picks, strict=True)]
            check_events_agree(paths, tables)

        return check_against_the_road

    @pytest.mark.parametrize("header", ["bending,axial\nNm,N", "Bending_Nm,Axial_N", "bending,F"])
    def test_another_order_is_refused(self, check, header):
        with pytest.raises(InputError, match=r"kerb.csv: .* is load 1 here, but load 2 in .*road.csv"):
            check(header)

    @pytest.mark.parametrize("header", ["axial,bending\nkN,Nm", "axial_kN,bending", "axial,bending (N mm)"])
    def test_another_unit_is_doubted(self, check, header):
        with pytest.warns(InputWarning, match=r"kerb.csv: .* is in .*, but the same load is in"):
            check(header)

    @pytest.mark.parametrize(("header", "channels"), [("axial,torsion", None), ("speed,gear", "1,2")])
    def test_another_load_is_doubted(self, check, header, channels):
        with pytest.warns(InputWarning, match=r"kerb.csv: load \d is"):
            check(header, channels)

    def test_events_that_agree(self, check):
        for header in ("AXIAL,Bending\nN,N·m", "axial,bending", "Zug,Biegung"):
            check(header)
        check("bending,axial", "axial,bending")
        check("axial [kN],bending", "1,2", own_channels=[{"column": 1, "scale": 1000}, 2])


def test_pores_without_a_unit_that_no_scan_resolves(saved):
    rows = "\n2.5,1.5,1.5,12\n5,1.5,1.5,0.8\n"
    with pytest.warns(InputWarning, match="does not resolve 0.8 µm"):
        pores_from(saved("x,y,z,diameter" + rows), 1)
    assert pores_from(saved("x,y,z,diameter [mm]" + rows), 1).sizes.tolist() == [12_000, 800]


@pytest.mark.parametrize("heading", ["cycles (x1000)", "N [10^3]", "life (kcycles)", "cycles (log)"])
def test_lives_in_multiples_are_refused(saved, heading):
    with pytest.raises(InputError, match="Give plain numbers of cycles"):
        fatigue_tests(read_table(saved(f"test,sigma_a,{heading}\nA,215,120\n")), cp.Material(axial_limit=200))


def test_a_blank_strength_stops_only_a_criterion_that_needs_it(saved):
    text = "test,axial_limit,torsion_limit,ultimate_strength,sigma_a,tau_a\nA,300,200,800,200,100\n"
    tests, _ = fatigue_tests(read_table(saved(text + "B,300,200,,200,100\n")), None)
    assert [test.material.ultimate_strength for test in tests] == [800, None]
    first, second = (cp.assess(test.history, test.material, "findley").utilization for test in tests)
    np.testing.assert_array_equal(first, second)
    with pytest.raises(InputError, match="ultimate_strength"):
        cp.assess(tests[1].history, tests[1].material, "carpinteri")
