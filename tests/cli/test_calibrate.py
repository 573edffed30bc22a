import re
import sys
from math import erfc, sqrt
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
from critplane.material import at_lives
from holes import DEPTH, hole_factor, hole_path

NOTCH = f"""
[axial.plain]
strength = 300
[axial.hole]
path = "hole.csv"
nominal_stress = 50
strength = {300 / hole_factor(0.5, 0.2)}
"""
THRESHOLD = "[axial.plain]\nstrength = 200\nthreshold_range = 12\n"


@pytest.fixture
def calibrate(critplane):
    """Calibrates a file with the given tables and top lines."""
    table = np.column_stack([8 * DEPTH, 50 * hole_path(0.5, depth=8 * DEPTH).stress])
    np.savetxt("hole.csv", table, "%.8g", ",", header="depth,xx,yy,zz,xy,yz,xz", comments="")

    def calibrate(tables, top="", flags=""):
        Path("tests.toml").write_text(f'method = "line"\n{top}\n{tables}', encoding="utf-8")
        return critplane(f"calibrate tests.toml -o card.toml {flags}")

    return calibrate


def test_the_example_gives_the_papers_constants_and_a_card_for_each_life(critplane):
    pytest.importorskip("skfem")
    text = critplane("calibrate --example").out
    Path("tests.toml").write_text(text.replace("lives =", "draws = 200\nlives ="), encoding="utf-8")
    done = critplane("calibrate tests.toml -o card.toml")
    assert (done.status, done.err) == (0, "")
    card = cp.Material.load("card.toml")
    assert (card.axial_limit, card.torsion_limit) == pytest.approx((260.5, 218.3), rel=0.01)
    assert (card.critical_distance, card.critical_distance_torsion) == pytest.approx(
        (0.131, 0.336), rel=0.025
    )
    assert at_lives(card)[5e6].axial_limit == card.axial_limit
    assert {key for key, value in card if isinstance(value, float)} <= card.sources.keys()

    # Eq. 8 gives 165.1 and 138.4 from the paper's own constants.
    assert critplane("calibrate tests.toml --defect-size 2388 -o plain.toml").status == 0
    plain = cp.Material.load("plain.toml")
    assert (plain.axial_limit, plain.torsion_limit) == pytest.approx((165.1, 138.4), rel=0.01)
    assert plain.critical_distance == card.critical_distance
    assert "(156 / 2388)" in plain.sources["axial_limit"]

    assert critplane("calibrate tests.toml --criterion fatemi-socie -o other.toml").status == 0
    other = cp.Material.load("other.toml")
    assert other.constants["fatemi_socie"] == pytest.approx({"alpha": 1.8, "beta": 3.506e-3}, rel=0.02)
    assert at_lives(other)[5e6].constants == other.constants


def test_a_plain_limit_and_a_path_give_the_classical_distance(calibrate):
    assert calibrate(NOTCH + "[torsion.plain]\nstrength = 250").status == 0
    card = cp.Material.load("card.toml")
    assert (card.critical_distance, card.axial_limit, card.torsion_limit) == pytest.approx(
        (0.2, 300, 250), 1e-3
    )
    assert (card.critical_distance_torsion, card.calibration.criterion) == (None, None)


def test_a_torsion_specimen_takes_the_distance_from_a_threshold(calibrate):
    Path("twist.csv").write_text("depth,yz\n0,2\n0.35,1.9\n0.7,1.8")
    twist = '[torsion.groove]\npath = "twist.csv"\nnominal_stress = 1\nstrength = 90\nstrength_deviation = 1'
    done = calibrate(f"{THRESHOLD}strength_deviation = 0\nthreshold_deviation = 1.2\n{twist}")
    card = cp.Material.load("card.toml")
    assert card.torsion_limit == pytest.approx(90 * (2 - 0.2 * card.critical_distance / 0.7), rel=1e-5)
    assert 14 < float(re.search(r"([\d.]+)% of 5000", done.out)[1]) < 18  # those beyond the path's end


def test_scatter_of_a_threshold_follows_the_square_of_a_normal_variable(calibrate):
    tables = THRESHOLD + "strength_deviation = 0\nthreshold_deviation = 1.2"
    out = calibrate(tables, "draws = 20000").out
    value, mean, _, low, middle, high = map(float, re.search(r"critical_distance(.*)", out)[1].split())
    assert value == pytest.approx(1000 / np.pi * (12 / 400) ** 2, rel=1e-3)
    expected = value * np.array([1.01, (1 - 0.1645) ** 2, 1, (1 + 0.1645) ** 2])
    np.testing.assert_allclose([mean, low, middle, high], expected, rtol=0.01)
    assert calibrate(tables, "draws = 20000").out == out != calibrate(tables, "draws = 20000\nseed = 1").out


def test_the_share_without_a_solution_is_that_of_strengths_beyond_kt(calibrate):
    tables = NOTCH.replace("300\n", "300\nstrength_deviation = 0\n") + "strength_deviation = 40"
    share = float(re.search(r"([\d.]+)% of 5000", calibrate(tables).out)[1]) / 100
    strength, longest = 300 / hole_factor(0.5, 0.2), 300 / hole_factor(0.5, 0.99 * 5.6 / 2)
    expected = sum(erfc(gap / 40 / sqrt(2)) / 2 for gap in (strength - 100, longest - strength))
    assert share == pytest.approx(expected, abs=0.015)


def test_text_stays_text_in_the_card(calibrate):
    name = "a \"b\" \\new\tµ 𝜎\n[constants.x]\n''' # \x7f"
    written = "".join(f"\\U{ord(letter):08X}" for letter in name)
    tables = NOTCH.replace("axial.hole", f'axial."{written}"') + f'[sources]\nspecimens = "{written}"'
    assert calibrate(tables, f'name = "{written}"').status == 0
    card = cp.Material.load("card.toml")
    assert (card.name, card.sources["specimens"], card.constants) == (name, name, {})
    assert f"axial.{name}" in card.sources


def test_no_input_is_replaced_and_a_failure_leaves_the_old_card(calibrate, critplane):
    Path("card.toml").write_text("# old")
    assert calibrate(NOTCH.replace("300\n", "900\n")).status == 2
    assert Path("card.toml").read_text() == "# old"
    assert "is an input" in critplane("calibrate tests.toml -o tests.toml").err


@pytest.mark.parametrize(
    ("tables", "top", "message"),
    [
        (NOTCH.replace("nominal_stress = 50", ""), "", r"\[axial.hole\]: nominal_stress is missing"),
        (NOTCH + "angle = 60", "", "angle does not go with a stress path"),
        (NOTCH + "strenght_deviation = 1", "", "Did you mean 'strength_deviation'"),
        (NOTCH + "strength_deviation = 1", "", r"\[axial.plain\]: strength_deviation is missing"),
        (NOTCH.replace("axial.plain", "axial.smooth"), "", "without a notch plain"),
        (NOTCH.replace("hole.csv", "none.csv"), "", "none.csv: no such file"),
        (NOTCH, "lives = [1e5, 1e6]", "needs each specimen's S-N curve"),
        (NOTCH, "format_version = 2", "upgrade"),
        (NOTCH, "ultimate_strength = 250", "exceeds ultimate_strength"),
        (NOTCH + "[torsion.plain]\nstrength = 250", 'criterion = "carpinteri"', "needs ultimate_strength"),
        (THRESHOLD + "[torsion.plain]\nstrength = 150", 'criterion = "mwcm"', "a threshold gives no"),
        ("[axial]\nstrength = 3", "", "a table with a name of its own"),
        ("", "", "needs two results"),
    ],
)
def test_a_faulty_file_is_refused(calibrate, tables, top, message):
    done = calibrate(tables, top)
    assert done.status == 2
    assert re.search(f"tests.toml: .*{message}", done.err)
    assert not Path("card.toml").exists()


def test_a_life_without_a_root_is_named(calibrate):
    tables = NOTCH.replace("300\n", "300\ncurve = { exponent = -0.2, cycles = 1e7 }\n")
    done = calibrate(tables + "curve = { exponent = -0.05, cycles = 1e7 }", "lives = [1e4, 1e7]")
    assert "at 10000 cycles, critical_distance has no solution" in done.err


def test_without_the_solver_paths_work_and_bars_say_what_to_install(calibrate, critplane, monkeypatch):
    monkeypatch.setitem(sys.modules, "skfem", None)
    assert calibrate(NOTCH).status == 0
    Path("bars.toml").write_text(critplane("calibrate --example").out, encoding="utf-8")
    assert "pip install scikit-fem" in critplane("calibrate bars.toml").err
    done = critplane("validate benedetti")
    assert done.status == 2
    assert re.search(r"0 of 0 values.*\nbenedetti was not run.*pip install scikit-fem", done.out)


def test_a_path_from_a_mesh_calibrates_a_card_that_puts_that_mesh_at_its_limit(critplane):
    assert critplane("example .").status == 0
    model = cp.read("notched_bar.frd.gz")
    node = model.node_labels[np.linalg.norm(model.points - [7, 0, 0], axis=1).argmin()]
    assert critplane(f"path notched_bar.frd.gz --node {node} --length 2 -o root.csv").status == 0
    notch = 'path = "root.csv"\nstep = 1\nnominal_stress = 1\nstrength = 118'
    Path("tests.toml").write_text(f'method = "line"\n[axial.plain]\nstrength = 272.6\n[axial.blunt]\n{notch}')
    assert critplane("calibrate tests.toml -o card.toml").err == ""
    assert cp.Material.load("card.toml").critical_distance == pytest.approx(0.130, rel=0.05)
    loads = [[118, 0], [-118, 0]]
    result = cp.assess_mesh(model, "card.toml", "swt", loads=loads, tcd="line", surface=True)["swt"]
    assert result.utilization[model.node_labels == node] == pytest.approx(1, abs=2e-3)
