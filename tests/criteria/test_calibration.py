"""Constants from the limits and from the card."""

import numpy as np
import pytest

import critplane as cp
from histories import sinusoid, suited
from yardstick import workloads

BOTH = ("axial", "torsion")
EXACT_AT = {
    **dict.fromkeys(["crossland", "dang_van", "endo", "fatemi_socie", "findley"], BOTH),
    **dict.fromkeys(["matake", "modified_swt", "mwcm", "papadopoulos"], BOTH),
    "liu_zenner": (*BOTH, "pulsating_axial", "pulsating_torsion"),
    "mcdiarmid": ("torsion",),
    "sines": ("torsion", "pulsating_axial"),
    "swt": ("axial",),
}


@pytest.mark.filterwarnings("ignore:.*is meant for")
@pytest.mark.parametrize("torsion_limit", [151, 190, 240, 295])
@pytest.mark.parametrize(
    ("criterion", "limit"), [(name, limit) for name, limits in EXACT_AT.items() for limit in limits]
)
def test_gives_one_at_each_limit_that_it_is_calibrated_on(criterion, limit, torsion_limit):
    material = suited(criterion, torsion_limit=torsion_limit, pulsating_torsion_limit=0.85 * torsion_limit)
    load = {"xx" if limit.endswith("axial") else "xy": getattr(material, f"{limit}_limit")}
    history = cp.sinusoid(load, mean=load if limit.startswith("pulsating") else None)
    result = cp.assess(np.concatenate([history, workloads.rotated(history, 0)]), material, criterion)
    np.testing.assert_allclose(result.utilization, 1, rtol=1e-4)


@pytest.mark.parametrize("criterion", ["liu_zenner", "mcdiarmid", "papadopoulos", "sines"])
def test_warns_that_cast_iron_is_out_of_range(criterion):
    with pytest.warns(cp.InputWarning, match=f"{criterion} is meant for .* 270 / 300"):
        cp.assess(sinusoid(xx=1), suited(criterion, torsion_limit=270), criterion)


@pytest.mark.parametrize("criterion", ["dang_van", "fatemi_socie", "modified_swt", "mwcm"])
def test_refuses_limits_that_would_make_tension_a_benefit(criterion):
    with pytest.raises(cp.InputError, match=f"{criterion} has constants only"):
        cp.assess(sinusoid(xx=1), cp.Material(axial_limit=300, torsion_limit=140), criterion)


@pytest.mark.parametrize("rule", ["goodman", "gerber", "soderberg", "dietmann", "elliptic"])
def test_a_missing_pulsating_limit_is_estimated_by_the_cards_rule_and_said(rule):
    material = suited("sines", pulsating_axial_limit=None, yield_strength=500, mean_stress_rule=rule.title())
    with pytest.warns(cp.InputWarning, match=f"estimated as .* by the {rule} rule"):
        limit = cp.assess(sinusoid(xx=1, mean={"xx": 1}), material, "sines").safety_factor[0]
    assert cp.allowable_amplitude(material, limit) == pytest.approx(limit)


def test_benedettis_constants_mean_what_his_equations_say():
    constants = {
        "fatemi_socie": {"alpha": 1.8, "beta": 3.506e-3},
        "Modified-SWT": {"alpha": 0.4956, "beta": 0.8467},
    }
    iron = cp.Material(youngs_modulus=174000, poisson_ratio=0.27, yield_strength=363, constants=constants)
    stress = np.concatenate([sinusoid(xx=200), sinusoid(xy=200)])
    strain = np.array([100 * (1 + 1.8 * 100 / 363), 200]) / 68504
    np.testing.assert_allclose(cp.assess(stress, iron, "fatemi_socie").index, strain / 3.506e-3, rtol=2e-3)
    energy = np.array([4 * 0.4956 / 174000, 2 * (1 - 0.4956) / 68504]) * 200**2
    np.testing.assert_allclose(cp.assess(stress, iron, "modified_swt").index ** 2, energy / 0.8467, rtol=1e-4)


def test_constants_on_the_card_need_no_limits():
    material = cp.Material(constants={"findley": {"weight": 0.75, "limit": 250}})
    result = cp.assess(sinusoid(xy=100), material)
    assert result.safety_factor == pytest.approx([2])
    assert result.settings["constants"] == {"weight": 0.75, "limit": 250}


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({"weight": 0.3}, "limit is missing"),
        ({"wieght": 0.3, "limit": 1}, "Did you mean 'weight'"),
        ({"weight": -0.3, "limit": 1}, "weight = -0.3"),
        ({"weight": 0.3, "limit": 0}, "limit = 0"),
    ],
)
def test_faulty_constants_are_refused(constants, message):
    with pytest.raises(cp.InputError, match=rf"\[constants.findley\].*{message}"):
        cp.assess(sinusoid(xy=1), suited("findley", constants={"findley": constants}))


def test_constants_under_a_misspelt_name_do_not_pass_silently():
    with pytest.warns(cp.InputWarning, match="Did you mean 'findley'"):
        cp.assess(sinusoid(xy=1), suited("findley", constants={"findly": {"weight": 0.3, "limit": 1}}))
