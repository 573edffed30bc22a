import csv
import tomllib
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
from critplane.material import factors
from critplane.material.card_text import written_card
from critplane.material.data_sheet import card_of_grade, card_of_group
from critplane.material.grades import GRADES
from critplane.material.groups import GROUPS
from critplane.material.mean_stress import pulsating_limit


def test_the_factors_are_pylifes():
    lines = Path(__file__).with_name("pylife_factors.csv").read_text().splitlines()
    rows = list(csv.DictReader(line for line in lines if not line.startswith("#")))
    assert {row["group"] for row in rows} == set(GROUPS)
    for row in rows:
        card = cp.Material(group=row["group"], ultimate_strength=float(row["strength"]))
        found = getattr(factors, f"{row['factor']}_factor")(card, np.array(float(row["argument"])))
        assert found == pytest.approx(float(row["value"]), abs=1e-6), row


def test_a_surface_finer_than_one_micrometre_gains_nothing():
    card = cp.Material(group="gjs", ultimate_strength=400)
    assert factors.roughness_factor(card, np.array([0, 0.4, 1])).tolist() == [1, 1, 1]


def test_scatter_is_the_strength_at_ten_per_cent_survival_over_that_at_ninety():
    found = 200 * factors.survival_factor(cp.Material(scatter=1.25), np.array([0.1, 0.5, 0.9, 0.975]))
    assert [found[0] / found[2], found[1], found[3]] == pytest.approx([1.25, 200, 168.63], abs=0.005)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"group": "GGS"}, "Did you mean 'G.?S'"),
        ({"scatter": 0.8}, "between 1 and 3"),
        ({"mean_stress_sensitivity": 25}, "between 0 and 1"),
        ({"axial_limit": 200, "pulsating_axial_limit": 160, "mean_stress_sensitivity": 0.1}, "makes it 0.25"),
    ],
)
def test_bad_keys_are_refused(keys, message):
    with pytest.raises(cp.InputError, match=message):
        cp.Material(**keys)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 200 * 600 / 800),
        ({"group": "GJS"}, 200 * 600 / 800),
        ({"group": "steel"}, 2 * 200 * 600 / (200 + 2 * 600)),
        ({"group": "GJL"}, 200 / 1.5),
        ({"group": "steel", "mean_stress_rule": "elliptic"}, (200**-2 + 600**-2) ** -0.5),
    ],
)
def test_a_group_has_its_own_estimate_of_the_pulsating_limit(keys, expected):
    card = cp.Material(axial_limit=200, ultimate_strength=600, **keys)
    assert pulsating_limit(card, 200, "")[0] == pytest.approx(expected)


@pytest.mark.parametrize("grade", GRADES)
def test_an_estimated_card_serves_a_whole_design_run_and_marks_each_estimate(grade):
    keys = tomllib.loads(written_card(card_of_grade(grade.lower()), "materials"))
    del keys["format_version"]
    given = {"name", "description", "group", "sources", "ultimate_strength", "yield_strength"}
    assert all(keys["sources"][key].startswith("Estimate") for key in keys.keys() - given)
    card = cp.Material(**keys)
    pulsating = card.axial_limit / (1 + card.mean_stress_sensitivity)
    at_limit = cp.assess(cp.sinusoid({"xx": pulsating}, mean={"xx": pulsating}), card, "auto", life=True)
    assert at_limit.utilization == pytest.approx(1, abs=1e-3)
    assert at_limit.cycles_to_failure == pytest.approx(1e6, rel=0.01)
    rough = cp.assess(cp.sinusoid({"xx": 10}), card, "auto", roughness=200, survival=0.975, temperature=150)
    assert 0.4 < rough.strength_factor[0] < 0.84


def test_the_estimates_of_a_ductile_iron():
    keys = card_of_group("GJS", 500)
    assert [keys[key] for key in ("axial_limit", "torsion_limit", "mean_stress_sensitivity")] == [
        170,
        110.5,
        0.255,
    ]
    with pytest.raises(cp.InputError, match="in MPa"):
        card_of_group("GJS", 500e6)
    with pytest.raises(cp.InputError, match="Did you mean 'EN-GJS-500-7'"):
        card_of_grade("GJS500-7")
    with pytest.raises(cp.InputError, match="critplane materials EN-GJL-250 -o"):
        cp.Material.load("EN-GJL-250")
