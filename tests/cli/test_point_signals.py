from pathlib import Path

import numpy as np
import pytest

HISTORY = np.array([3, -1, 2, -3, 1, -2, 2.5, 0.5]) * 1e-3
GRAY = "point signal.csv --material downing-gray"


def write(header, values):
    rows = (",".join([str(time), *map("{:.10g}".format, np.ravel(row))]) for time, row in enumerate(values))
    Path("signal.csv").write_text("\n".join([f"time,{header}", *rows]))


@pytest.mark.parametrize(
    ("header", "factor"),
    [
        ("strain", 1),
        ("Strain [mm/mm]", 1),
        ("strain [%]", 100),
        ("strain %", 100),
        ("strain (mm/m)", 1e3),
        ("ε [µm/m]", 1e6),
        ("microstrain", 1e6),
    ],
)
def test_a_strain_signal_in_its_stated_unit(critplane, header, factor):
    write(header, HISTORY * factor)
    done = critplane(GRAY)
    assert "4 closed cycles" in done.out, done.err
    assert "Repeats to failure: 196.29" in done.out
    assert "207.63" in done.out


def test_the_loops_are_saved_and_drawn(critplane):
    pytest.importorskip("matplotlib")
    write("strain", HISTORY)
    assert critplane(f"{GRAY} -o loops.csv --plot loops.png").status == 0
    assert (
        Path("loops.csv")
        .read_text()
        .splitlines()[1]
        .startswith("4,-0.003,0.003,-271.17,158.65,0.47594,213.83")
    )
    assert Path("loops.png").read_bytes().startswith(b"\x89PNG")
    assert critplane("point --xx 200 --material EN-GJS-400-18 --damage tension --plot cycles.svg").status == 0
    assert "Spectrum" in Path("cycles.svg").read_text()


def test_true_and_elastic_stress(critplane):
    write("stress", [158.64795, -271.17427])
    assert "Repeats to failure: 213.83" in critplane(GRAY).out
    write("elastic_stress", [np.sqrt(158.64795 * 0.003 * 119550), 0])
    assert "158.65" in critplane(GRAY).out


@pytest.mark.parametrize(
    ("header", "method", "limit"), [("stress", "tension", 173), ("xy", "shear", 167), ("yy", "tension", 173)]
)
def test_stress_by_miners_rule(critplane, header, method, limit):
    write(header, [limit, -limit, limit, -limit, 100, -100])
    done = critplane(f"point signal.csv --material EN-GJS-400-18 --damage {method} --miner original")
    assert "Repeats to failure: 1e+06" in done.out


def test_an_iron_without_life_constants_gets_loops_but_no_life(critplane):
    write("strain", HISTORY)
    done = critplane("point signal.csv --material downing-cg")
    assert "303.64" in done.out
    assert "There is no life" in done.out
    assert "life_coefficient" in critplane("point signal.csv --material downing-cg --life").err


@pytest.mark.parametrize(
    ("header", "values", "flags", "message"),
    [
        ("strain", [0.001, np.nan], "", "line 3"),
        ("strain", [0.3, -0.3], "", "per cent"),
        ("strain [kN]", [0.001], "", "no known unit"),
        ("stress", [310, 0], "", "pole"),
        ("strain,stress", [[0.001, 100]], "", "Keep the one"),
        ("strain", [0.001], "--damage tension", "cannot count strain"),
        ("strain", [0.001], "--miner haibach", "own life law"),
        ("strain", [0.001], "--criterion findley", "does not apply"),
        ("strain", [0.001], "--plot signal.csv", "is an input"),
    ],
)
def test_bad_input_is_refused(critplane, header, values, flags, message):
    write(header, values)
    done = critplane(f"{GRAY} {flags}")
    assert (done.status, message in done.err) == (2, True), done.err
