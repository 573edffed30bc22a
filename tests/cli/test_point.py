import csv
import re
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
from critplane.files import DATA
from histories import EVERY_CRITERION

IRON = "--material EN-GJS-700-2"


def saved():
    return list(csv.DictReader(Path("out.csv").read_text(encoding="utf-8").splitlines()))


def ranking(out):
    return [line.split() for line in out.partition("rank ")[2].split("\n\n")[0].splitlines()[1:]]


def test_a_sinusoid_gets_every_criterion_that_the_material_allows(critplane):
    Path("steel.toml").write_text("axial_limit = 300\ntorsion_limit = 190")
    done = critplane("point --material steel.toml --xx 200,-50 --xy 100,0,90,2 -o out.csv")
    history = cp.sinusoid({"xx": 200, "xy": 100}, mean={"xx": -50}, phase={"xy": 90}, frequency={"xy": 2})
    rows = {row["criterion"]: row for row in saved()}
    assert rows.keys() == set(EVERY_CRITERION) - set(re.findall(r"Left out (\w+):", done.out))
    assert len(rows) >= 10
    assert float(rows["findley"]["utilization"]) == pytest.approx(
        cp.assess(history, "steel.toml").utilization[0], abs=1e-4
    )
    assert "Left out carpinteri: carpinteri needs ultimate_strength" in done.out


@pytest.mark.parametrize(
    "header", ["time,S11,S22,S33,S12,S13,S23", "Time [s],σxx [MPa],syy,sigma_z,τ_xy,tau_zx,YZ"]
)
def test_a_stress_table_is_read_by_its_header(critplane, header):
    Path("stress.csv").write_text(f"{header}\n0,110,220,330,12,13,23\n1,0,0,-90,0,80,0\n", encoding="utf-8")
    assert critplane(f"point stress.csv {IRON} --criterion findley -o out.csv").status == 0
    expected = cp.assess([[[110, 220, 330, 12, 23, 13], [0, 0, -90, 0, 0, 80]]], "EN-GJS-700-2")
    assert list(map(float, saved()[0]["normal"].split())) == pytest.approx(expected.normal[0], abs=1e-3)


def test_absent_components_are_said_to_be_zero(critplane):
    Path("stress.csv").write_text("sigma,tau\n1,2\n3,4\n")
    assert (
        "yy, zz, yz, xz: no column, so zero" in critplane(f"point stress.csv {IRON} --criterion findley").out
    )


def test_fatigue_limits_get_error_indices_and_a_ranking(critplane):
    Path("tests.csv").write_text(
        "specimen;σa [MPa];tau_a_MPa;remark\n=A1;216,7;0;x\nB;0;142,4;y\n", encoding="utf-8"
    )
    done = critplane(f"point tests.csv {IRON} --criterion swt,findley -o out.csv")
    assert [(row["test"], row["findley"]) for row in saved()] == [("'=A1", "10.0"), ("B", "-20.0")]
    assert ranking(done.out)[0][:7] == [
        "1",
        "findley",
        "15.8",
        "-5.0",
        "-20.0",
        "10.0",
        ranking(done.out)[0][6],
    ]
    assert ranking(done.out)[1][1] == "swt"


def test_lives_get_t_rms_and_scatter_bands_without_the_run_outs(critplane):
    factors = np.array([1.5, 1 / 2.5, 4, 1])
    lives = factors * 2e6 * (200 / 173) ** (-1 / 0.078)
    rows = "".join(f"200,{life:.0f},failed\n" for life in lives)
    Path("tests.csv").write_text(f"sigma_a,cycles,result\n{rows}200,1e8,run-out\n")
    (row,) = ranking(critplane("point tests.csv --material EN-GJS-400-18 --criterion crossland").out)
    assert float(row[2]) == pytest.approx(10 ** np.sqrt(np.mean(np.log10(factors) ** 2)), abs=0.006)
    assert row[3:5] == ["50", "75"]


@pytest.mark.parametrize(("sense", "missed"), [("worse", "15"), ("milder", "19")])
def test_vantadoris_failures_inside_the_ellipse(critplane, sense, missed):
    table = (DATA / "fatigue_tests" / "cast_iron_tests.csv").as_posix()
    (row,) = ranking(critplane(f"point '{table}' --criterion carpinteri --off-angle-sense {sense}").out)
    assert row[3] == missed


def test_each_row_may_bring_its_own_limits(critplane):
    Path("tests.csv").write_text("f-1,t-1,sigma_a\n300,200,330\n100,60,80\n")
    critplane("point tests.csv --criterion crossland -o out.csv")
    assert [row["crossland"] for row in saved()] == ["10.0", "-20.0"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("sigma_a,tau_aa\n1,2", "tau_aa.*Did you mean 'tau_a'"),
        ("sigma_a,Δτ\n1,2", "not understood"),
        ("sigma_a,R\n1,0.1", "not understood"),
        ("sigma_a [ksi]\n1", "is in ksi"),
        ("sigma_a,phase_rad\n1,1.57", "is in rad"),
        ("sigma_a,xx_amplitude\n1,2", "mean the same"),
        ("sigma_a,result\n1,maybe", "line 2: cannot tell from 'maybe'"),
        ("sigma_a,cycles\n1,0", "line 2: 0 cycles"),
        ("sigma_a,material\n1,a\n2,b", "2 materials"),
        ("xx,force\n1,2", "neither time nor a stress"),
        ("1,2,3,4,5,6\n6,5,4,3,2,1", "Add a header"),
    ],
)
def test_a_doubtful_table_is_refused(critplane, table, message):
    Path("table.csv").write_text(table, encoding="utf-8")
    done = critplane(f"point table.csv {IRON} --criterion findley")
    assert done.status == 2
    assert re.search(rf"table\.csv.*{message}", done.err), done.err


@pytest.mark.parametrize(
    "line", [IRON, "--xx 1", f"{IRON} --xx 1,2,3,4,5", f"{IRON} --xx a", f"{IRON} --xx 1 --life"]
)
def test_an_incomplete_command_is_bad_input(critplane, line):
    assert critplane(f"point {line}").status == 2
