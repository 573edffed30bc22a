import numpy as np
import pytest

from critplane.errors import InputError, InputWarning
from critplane.files import DATA
from critplane.loading.load_table import read_loads

FACTORS = [[0, 80], [80, 0], [0, -80]]


@pytest.fixture
def read(tmp_path):
    def read_text_as_loads(text, cases=2):
        path = tmp_path / "loads.csv"
        path.write_bytes(text.encode())
        return read_loads(path, cases)

    return read_text_as_loads


def with_first_column(name, cells=(0, 1, 2)):
    return f"{name},a,b\n" + "".join(f"{cell},{a},{b}\n" for cell, (a, b) in zip(cells, FACTORS, strict=True))


def test_the_example_is_one_cycle_out_of_phase():
    loads = read_loads(DATA / "examples" / "notched_bar" / "loads.csv", 2)
    phase = np.radians(np.arange(0, 360, 5))
    assert loads.columns == ("tension", "torsion")
    np.testing.assert_allclose(loads.factors, 80 * np.column_stack([np.sin(phase), np.cos(phase)]), atol=1e-4)


def test_a_table_needs_no_header(read):
    loads = read("0,80\n80,0\n0,-80\n")
    assert loads.factors.dtype == np.float64
    assert loads.factors.tolist() == FACTORS
    assert (loads.columns, loads.notes) == (("column 1", "column 2"), ())


@pytest.mark.parametrize(
    "name",
    [
        *("time", "TIME", "t", "T", "time_s", "Time [s]", "t (ms)", "Zeit in s", "Step Time", "timestamp"),
        *("step", "instant", "angle", "Crank angle [°]", "phi_deg", "", "Unnamed: 0", "#"),
    ],
)
def test_time_is_known_by_its_header(read, name):
    loads = read(with_first_column(name))
    assert loads.factors.tolist() == FACTORS
    assert loads.columns == ("a", "b")
    assert "taken as time and ignored" in loads.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "a,time,b\n0,0,80\n80,1,0\n0,2,-80\n",
        "a,b,T\nN,Nm,s\n0,80,0\n80,0,1\n0,-80,2\n",
        ",time,a,b\n0,0,0,80\n1,0.5,80,0\n2,1,0,-80\n",
        ",0,1\n0,0,80\n1,80,0\n2,0,-80\n",
        "time,1,2\n0,0,80\n1,80,0\n2,0,-80\n",
        with_first_column("time", ["12:00:00", "12:00:00.5", "12:00:01"]),
        with_first_column("Time", ["2024-01-31 23:59:59", "2024-02-01T00:00:00Z", "01.02.2024 00:01"]),
        with_first_column("remark", ["start", "", "end"]),
    ],
)
def test_time_and_remarks_are_ignored_with_a_note(read, text):
    loads = read(text)
    assert loads.factors.tolist() == FACTORS
    assert "ignored" in loads.notes[-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F,T\n0,80\n80,0\n0,-80\n", FACTORS),
        ("T,F\n0,80\n80,0\n0,-80\n", FACTORS),
        ("angle,F\n0,80\n80,0\n0,-80\n", FACTORS),
        ("F,T\n0,0\n100,50\n", [[0, 0], [100, 50]]),
        ("t,F,T\n0,0,0\n1,100,50\n", [[0, 0], [100, 50]]),
    ],
)
def test_a_torque_is_not_taken_for_time(read, text, expected):
    loads = read(text)
    assert loads.factors.tolist() == expected
    assert "taken as a load, not as time" in loads.notes[-1]


@pytest.mark.parametrize("header", ["T [Nm],F", "step 1,step 2", "T1,T2", "N,M"])
def test_load_names_that_resemble_time_are_loads(read, header):
    assert read(f"{header}\n0,0\n100,50\n").factors.tolist() == [[0, 0], [100, 50]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,a\n0,1\n1,2\n", r"2 unit load cases, .* 1 load column \(a\) besides .*'time'.*another name"),
        ("T,F\n0,1\n1,-1\n", "1 load column .* taken as time"),
        ("F,M,T\n0,1,0\n1,-1,5\n", r"3 load columns \(F, M, T\)"),
        ("T,F,M\n0,1,0\n5,-1,5\n0,0,0\n", "3 load columns"),
        ("0,0,80\n1,80,0\n2,0,-80\n", "3 load columns. The first column looks like time. It has no header"),
        (with_first_column("x"), "looks like time. Name it time"),
        ("0,80,0,-80\n80,0,-80,0\n", "4 load columns. The table looks transposed"),
        ("tension,0,80,0,-80\ntorsion,80,0,-80,0\n", "looks transposed"),
        ("time,a,b\n0,1,2\n1,NaN,2\n", r"line 3, column 2 \('a'\): 'NaN'"),
        ("time,a,b\n0,1,2\n1,1,-inf\n", r"line 3, column 3 \('b'\): '-inf'"),
        ("time,a,b\n0,1,\n1,1,\n", "line 2, column 3 .* empty"),
        ("a,b,c\n1 kN,1,2\n2 kN,1,2\n", "3 load columns"),
        ("time,a,b\ns,1,1\n0,5,6\n", "line 2, column 1 .*'s' is not a time"),
        ("time,a,b\n0,5,6\nmax,5,6\n", "line 3, column 1 .*'max' is not a time"),
    ],
)
def test_a_table_that_does_not_fit_gets_a_cure(read, text, message):
    with pytest.raises(InputError, match=f"loads.csv.*{message}"):
        read(text)


def test_time_that_does_not_rise_draws_a_warning(read):
    with pytest.warns(InputWarning, match="does not rise"):
        assert read(with_first_column("time", [0, 2, 1])).factors.tolist() == FACTORS


def test_a_first_load_that_rises_like_time_is_pointed_out(read):
    rows = "0,0\n1,80\n2,0\n3,-80\n"
    with pytest.warns(InputWarning, match="column 1 rises in every row"):
        read(rows)
    assert "rises in every row" in read("ramp,torsion\n" + rows).notes[0]
