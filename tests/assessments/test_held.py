"""A static case, and the safety factor with a part of the history held."""

import numpy as np
import pytest

import critplane as cp
from histories import IRON, STEEL, sinusoid, suited
from yardstick import workloads


def test_a_static_case_is_added_to_steps_and_to_superposed_loads():
    rng = np.random.default_rng(0)
    unit_stress, loads, static = (
        rng.normal(size=(9, 2, 6)),
        rng.normal(0, 50, (7, 2)),
        rng.normal(0, 50, (9, 6)),
    )
    expected = cp.assess(loads @ unit_stress + static[:, None], IRON).utilization
    for stress in (loads @ unit_stress, cp.Superposition(unit_stress, loads)):
        np.testing.assert_allclose(cp.assess(stress, IRON, static=static).utilization, expected, rtol=1e-5)


def test_sines_follows_goodmans_line():
    material = suited(
        "sines", axial_limit=190 * 3**0.5, pulsating_axial_limit=1 / (1 / (190 * 3**0.5) + 1 / 700)
    )
    static = np.outer([-200, 0, 350, 699, 701], [1, 0, 0, 0, 0, 0])
    result = cp.assess(np.tile(sinusoid(xx=1), (5, 1, 1)), material, "sines", static=static, hold="static")
    np.testing.assert_allclose(
        result.safety_factor, cp.allowable_amplitude(material, static[:, 0]), rtol=1e-4
    )
    assert result.utilization[-1] == np.inf


def test_swt_follows_its_parabola_out_of_a_stretch_without_tension():
    means = np.array([-900.0, -100, 200])
    stress = np.concatenate([sinusoid(xx=10, mean={"xx": mean}) for mean in means])
    result = cp.assess(stress, suited("swt"), "swt", hold="mean")
    np.testing.assert_allclose(10 * result.safety_factor, np.hypot(means / 2, 300) - means / 2, rtol=1e-4)


def test_the_mean_of_a_triangular_path_is_its_circles_centre():
    history = np.zeros((1, 3, 6))
    history[0, :, 0], history[0, :, 3] = (0, 240, 80), (0, 0, 130)
    centre = np.array([120, 0, 0, 48.58974, 0, 0])
    expected = cp.assess(history - centre, STEEL, static=centre, hold="static").utilization
    found = cp.assess(workloads.rotated(history, 1), STEEL, hold="mean").utilization
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_node_that_nothing_alternates_at_cannot_fail():
    assert cp.assess(sinusoid(mean={"xx": 50}), IRON, hold="mean").utilization == [0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"hold": "static"}, "needs a static case"),
        ({"hold": "all"}, "unknown"),
        ({"static": [1, 2]}, r"\(6,\)"),
    ],
)
def test_what_is_missing_is_named(options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.assess(sinusoid(xx=1), IRON, **options)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("hold", ["static", "mean"])
@pytest.mark.parametrize("amplitude", [0.02, 20, 200])
@pytest.mark.parametrize("criterion", ["matake", "fatemi_socie", "mwcm", "mcdiarmid"])
def test_a_large_held_stress_does_not_turn_the_plane_of_greatest_shear(criterion, amplitude, hold):
    """On that plane the shear is half the amplitude, and the normal stress half the peak."""
    limit, mean = 178, 222
    weight, root = 2 * limit / 197 - 1, 1 + (4 * limit / 197 - 2) / 197 * mean / 2
    slope, penalty = (4 * limit / 197 - 2) / 197, limit - 197 / 2
    allowed_shear = {
        "matake": (limit - weight * mean / 2) / (1 + weight),
        "fatemi_socie": (np.sqrt(root**2 + 4 * slope * limit) - root) / (2 * slope),
        "mwcm": limit - min(penalty * (1 + mean / limit), limit / 2),
        "mcdiarmid": (1 - mean / (4 * 689)) / (1 / limit + 1 / (2 * 689)),
    }[criterion]
    history = workloads.rotated(sinusoid(xx=amplitude), 3)
    static = workloads.rotated(sinusoid(mean={"xx": mean}), 3)[0, 0]
    result = cp.assess(history, "EN-GJS-700-2", criterion, static=static, hold=hold)
    assert result.safety_factor == pytest.approx([2 * allowed_shear / amplitude], rel=2e-3)
