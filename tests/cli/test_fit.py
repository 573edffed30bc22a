import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import critplane as cp
from critplane.files import DATA

STAIRS = [(200, "failed"), (180, "run-out"), (200, "run-out"), (220, "failed"), (200, "failed")]


def write(name, header, rows):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")


def test_cengizs_staircases_give_a_card_and_a_broken_rule(critplane):
    shutil.copy(DATA / "examples" / "cast_iron_tests" / "staircases.csv", ".")
    done = critplane("fit staircase staircases.csv -o iron.toml")
    iron = cp.Material.load("iron.toml")
    assert (iron.axial_limit, iron.torsion_limit) == (196.667, 177.5)
    assert done.err.count("breaks") == 1
    assert "series R-3: line 38 breaks the up-and-down rule, with 225 after a failure at 187.5" in done.err


@pytest.mark.parametrize(
    ("header", "extra", "flags", "key", "limit"),
    [
        ("σa [MPa],result", (), "", "axial_limit", 196.667),
        ("Δτ,Outcome", (), "", "torsion_limit", 98.3333),
        ("amplitude,result", (), "--loading torsion --method dixon-mood", "torsion_limit", 200),
        ("sigma_a,result,R", (0,), "", "pulsating_axial_limit", 196.667),
    ],
)
def test_headings_choose_the_key(critplane, header, extra, flags, key, limit):
    write("t.csv", header, [(*row, *extra) for row in STAIRS])
    assert critplane(f"fit staircase t.csv {flags} -o card.toml").status == 0
    assert cp.Material.load("card.toml").model_dump(exclude_defaults=True, exclude={"name", "sources"}) == {
        key: limit
    }


@pytest.mark.parametrize(
    ("header", "extra", "words"),
    [
        ("stress,result", (), "not understood"),
        ("sigma_a [ksi],result", (), "Convert it to MPa"),
        ("amplitude,result", (), "give --loading"),
        ("sigma_a,result,R", (0.1,), "nothing to put on a card"),
        ("sigma_a,result,tau_m", (50,), "nothing to put on a card"),
        ("sigma_a,remark", (), "how each test ended"),
    ],
)
def test_a_doubtful_table_gives_no_card(critplane, header, extra, words):
    write("t.csv", header, [(*row, *extra) for row in STAIRS])
    done = critplane("fit staircase t.csv -o card.toml")
    assert (done.status, words in done.err, Path("card.toml").exists()) == (2, True, False), done.err


def test_a_fitted_curve_gives_lives(critplane):
    rows = [
        (stress, 1e6 * (stress / 200) ** -10 * k, "failed") for stress in (180, 220, 260) for k in (0.5, 2)
    ]
    write("t.csv", "sigma_a,cycles,result", rows)
    assert critplane("fit curve t.csv --cycles 1e6 -o card.toml --plot curve.svg").status == 0
    result = cp.assess(cp.sinusoid({"xx": 240}), "card.toml", "swt", life=True)
    assert [result.utilization[0], result.cycles_to_failure[0]] == pytest.approx(
        [1.2, 1e6 / 1.2**10], rel=1e-3
    )
    assert "10 to 90 % failed" in Path("curve.svg").read_text(encoding="utf-8")


def test_competing_populations_give_the_lower_bound(critplane):
    rng = np.random.default_rng(0)
    nodules, cavities = rng.gumbel(58, 6, 50), rng.gumbel(20, 21, 50)
    rows = [("graphite nodule", size) for size in nodules] + [
        ("cavity", "<25" if size < 25 else size) for size in cavities
    ]
    write("t.csv", "population,√area [µm]", rows)
    line = "--inspected-area 0.5 --thickness 0.05 --volume 7050 --hardness 190 -o card.toml --plot paper.png"
    assert critplane(f"fit defects t.csv {line}").status == 0
    law = stats.gumbel_r.fit(stats.CensoredData.left_censored(np.maximum(cavities, 25), cavities < 25))
    size, iron = stats.gumbel_r.isf(0.025 / 7050, *law), cp.Material.load("card.toml")
    assert [iron.defect_size, iron.axial_limit] == pytest.approx(
        [size, 1.41 * 310 / size ** (1 / 6)], rel=1e-4
    )
    assert list(iron.defects) == ["graphite nodule", "cavity"]
    assert Path("paper.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("size", 500),
        ("sqrt(area) (mm)", 0.5),
        ("area_mm2", 0.25),
        ("Area [µm²]", 250000),
        ("Feret diameter\nmm", 0.5),
    ],
)
def test_sizes_come_in_any_stated_unit(critplane, header, value):
    write("t.csv", header, [(value,)] * 3)
    assert "area is 500.0 µm" in critplane("fit origins t.csv").out


@pytest.mark.parametrize(
    ("header", "value", "words"), [("size", 0.5, "size [mm]"), ("size", 0, "line 2"), ("area [mm]", 5, "mm²")]
)
def test_doubtful_sizes_are_refused(critplane, header, value, words):
    write("t.csv", header, [(value,)] * 3)
    assert words in critplane("fit origins t.csv").err


def test_a_row_of_totals_is_no_defect(critplane):
    write("t.csv", "specimen,SIZE [ΜM]", [("A", 500), ("B", 500), ("C", 500), ("Total", 1500)])
    assert "line 5" in critplane("fit origins t.csv").err


def test_an_input_is_never_replaced(critplane):
    write("t.csv", "size", [(500,)] * 3)
    Path("card.toml").write_text("hardness = 330\n")
    assert "is an input" in critplane("fit origins t.csv --material card.toml -o card.toml").err
    assert Path("card.toml").read_text() == "hardness = 330\n"


def test_without_matplotlib_a_plot_says_what_to_install(critplane, monkeypatch):
    write("t.csv", "size", [(500,)] * 3)
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    assert "pip install matplotlib" in critplane("fit origins t.csv --plot p.png").err
