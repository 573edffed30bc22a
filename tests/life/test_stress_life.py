import numpy as np
import pytest

import critplane as cp
from histories import EVERY_CRITERION, ON_GREATEST_SHEAR, sinusoid, suited
from yardstick import workloads

CURVES = {
    "axial_curve": {"exponent": -0.1, "cycles": 1e6},
    "torsion_curve": {"exponent": -0.12, "cycles": 1e6, "asymptote": 50},
}


@pytest.mark.filterwarnings("ignore:.*is (meant for|estimated)")
@pytest.mark.parametrize("criterion", sorted(set(EVERY_CRITERION) - {"carpinteri"}))
def test_the_strengths_at_the_life_put_the_node_at_its_limit(criterion):
    estimated = {"pulsating_axial_limit": None, "pulsating_torsion_limit": None}
    material = suited("", **CURVES, **estimated)
    stress = 1.3 * np.concatenate(
        [workloads.history(kind, 3, steps=12) for kind in ("general", "out_of_phase")]
    )
    result = cp.assess(stress, material, criterion, cycles=1e5)
    np.testing.assert_allclose(result.damage, 1e5 / result.cycles_to_failure)
    in_range = (result.flags & (cp.Flag.STRENGTH_LOWERED | cp.Flag.LOW_CYCLE_LIFE) == 0) & (result.damage > 0)
    assert in_range.sum() >= 3
    for history, cycles in zip(stress[in_range], result.cycles_to_failure[in_range], strict=True):
        axial, torsion = 300 * (cycles / 1e6) ** -0.1, 50 + 140 * (cycles / 1e6) ** -0.12
        at_life = suited("", axial_limit=axial, torsion_limit=torsion, **estimated)
        index = cp.assess(history[None], at_life, criterion).index
        assert index == pytest.approx([1], rel=3e-3 if criterion in ON_GREATEST_SHEAR else 1e-4)


@pytest.mark.parametrize("criterion", ["crossland", "dang_van", "findley", "modified_swt"])
def test_pure_loads_follow_benedettis_curves(criterion):
    stress = np.concatenate([sinusoid(xx=200), sinusoid(xy=150), sinusoid(xy=0)])
    lives = cp.assess(stress[1:], "EN-GJS-600-3", criterion, life=True).cycles_to_failure
    assert lives == pytest.approx([(150 / 899.2) ** (-1 / 0.112), np.inf], rel=1e-3)
    if criterion in ("crossland", "dang_van"):
        life = cp.assess(stress[:1], "EN-GJS-600-3", criterion, life=True).cycles_to_failure
        assert life == pytest.approx([((200 - 123) / 3304.9) ** (-1 / 0.288)], rel=1e-4)


def test_below_the_asymptote_the_life_is_infinite_and_a_short_one_is_flagged():
    stress = np.concatenate([sinusoid(xx=amplitude) for amplitude in (122, 400, 9000)])
    result = cp.assess(stress, "EN-GJS-600-3", "swt", cycles=1e6)
    assert result.cycles_to_failure == pytest.approx([np.inf, (277 / 3304.9) ** (-1 / 0.288), 1], rel=1e-4)
    assert result.damage[0] == 0
    assert list(result.flags) == [0, cp.Flag.LOW_CYCLE_LIFE, cp.Flag.LOW_CYCLE_LIFE]


def test_where_the_curves_cross_the_higher_is_lowered_and_the_node_flagged():
    result = cp.assess(sinusoid(xy=220), "EN-GJS-400-18", "findley", life=True)
    assert result.cycles_to_failure == pytest.approx([2e6 * (220 / 173) ** (-1 / 0.078)], rel=2e-3)
    assert result.flags == [cp.Flag.STRENGTH_LOWERED]


def test_invalid_stress_has_no_life():
    with pytest.warns(cp.InputWarning, match="NaN"):
        result = cp.assess(sinusoid(xx=np.nan), "EN-GJS-400-18", "carpinteri", cycles=1e6)
    assert np.isnan([result.cycles_to_failure, result.damage]).all()


def test_says_why_there_is_no_life():
    with pytest.raises(cp.InputError, match=r"needs the S-N curve \[axial_curve\]"):
        cp.assess(sinusoid(xx=1), "EN-GJS-700-2", life=True)
    with pytest.raises(cp.InputError, match="fixes the constants"):
        cp.assess(sinusoid(xx=1), suited("", **CURVES, constants={"swt": {"limit": 1}}), "swt", life=True)


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ({"exponent": 12.8, "cycles": 1e6}, "give -1 / k"),
        ({"exponent": -0.1}, "either coefficient"),
        ({"cycles": 1e6}, "exponent is missing"),
        ({"exponent": -0.1, "cycle": 1e6}, "Did you mean 'cycles'"),
        ({"exponent": -0.1, "cycles": 1e6, "asymptote": 400}, "above its asymptote"),
    ],
)
def test_a_faulty_curve_is_refused(curve, message):
    with pytest.raises(cp.InputError, match=f"axial_curve.*{message}"):
        suited("", axial_curve=curve)
