import numpy as np
import pytest

import critplane as cp
from histories import IRON, STEEL, degrees_between, sinusoid
from yardstick import baseline, reference, workloads


def worst_index(history, normals, material, amplitude="mrh"):
    """Vantadori's Eqs 1 and 2 on given planes, written plainly."""
    shear, _ = reference.shear_and_peak(history, normals, amplitude)
    direct = baseline.plane_weights(np.array(normals))[:, 0] @ history.T
    mean = (direct.max(axis=1) + direct.min(axis=1)) / 2
    equivalent = np.ptp(direct, axis=1) / 2 + material.axial_limit * mean / material.ultimate_strength
    return np.hypot(np.maximum(equivalent, 0) / material.axial_limit, shear / material.torsion_limit).max()


def in_frames(history):
    return np.concatenate([history, *(workloads.rotated(history, seed) for seed in range(5))])


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("kind", ["general", "noise", "out_of_phase", "proportional"])
def test_matches_a_plain_implementation(kind, amplitude):
    stress, expected = workloads.history(kind, 40), []
    turn = 3 * np.pi / 8 * (1 - (STEEL.torsion_limit / STEEL.axial_limit) ** 2)
    for history in stress:
        values, axes = np.linalg.eigh(workloads.matrices(history))
        third, _, first = axes[values[:, 2].argmax()].T
        normals = [first * np.cos(turn) + sense * third * np.sin(turn) for sense in (1, -1)]
        expected.append(worst_index(history, normals, STEEL, amplitude))
    np.testing.assert_allclose(
        cp.assess(stress, STEEL, "carpinteri", amplitude).utilization, expected, rtol=1e-5
    )


@pytest.mark.parametrize(
    ("name", "axial", "torsion", "off_angle"),
    [("EN-GJS-700-2", 0.9817454, 0.9212343, 12.39242), ("EN-GJS-400-18", 0.9970122, 0.9662203, 4.600889)],
)
def test_index_at_the_fatigue_limits(name, axial, torsion, off_angle):
    iron = cp.Material.load(name)
    stress = np.concatenate([sinusoid(xx=iron.axial_limit), sinusoid(xy=iron.torsion_limit)])
    result = cp.assess(stress, iron, "carpinteri")
    assert result.utilization == pytest.approx([axial, torsion], abs=1e-5)
    assert degrees_between(result.normal[0], [1, 0, 0]) == pytest.approx(off_angle, abs=1e-3)
    assert result.settings["amplitude"] == "mrh"


@pytest.mark.parametrize("steps", [72, 180, 360, 1440])
@pytest.mark.parametrize(
    ("axial", "mean", "torsion", "index"),
    [
        (300, -300, 150, 1.18196),  # Vantadori's T19, T24 and T35: two peaks, and both senses
        (225, -225, 150, 1.009087),
        (150, -150, 100, 0.6727245),
        (200, 0, 100, 1.139665),  # the second and third principal stresses coincide at the peak
        (200, 0, 140, 1.261766),
    ],
)
def test_out_of_phase_tests_in_any_frame(axial, mean, torsion, index, steps):
    history = sinusoid(steps, xx=axial, xy=torsion, phase=90, mean={"xx": mean})
    result = cp.assess(in_frames(history), IRON, "carpinteri")
    np.testing.assert_allclose(result.utilization, index, atol=1e-3)
    assert not result.flags.any()


def test_the_cone_survives_six_digits():
    material = cp.Material(axial_limit=197, torsion_limit=0.7 * 197, ultimate_strength=689)
    stress = in_frames(sinusoid(xx=200, xy=140, phase=90))
    rounded = np.vectorize(lambda value: float(f"{value:.5e}"))(stress)
    np.testing.assert_allclose(cp.assess(rounded, material, "carpinteri").utilization, 1.279003, atol=1e-3)


@pytest.mark.parametrize("steps", [2, 72])
def test_flags_a_cycle_without_tension(steps):
    def pulsating(top):
        history = sinusoid(72, xx=300, mean={"xx": top - 300})
        return cp.assess(in_frames(history[:, 18 :: 72 // steps]), IRON, "carpinteri")

    without, barely = pulsating(0), pulsating(1)
    np.testing.assert_allclose(without.utilization, 0.3568009, atol=1e-5)
    assert (without.flags & cp.Flag.PLANE_ILL_DEFINED).all()
    np.testing.assert_allclose(barely.utilization, 1.09716, atol=1e-5)
    assert not barely.flags.any()


def test_flags_a_plane_that_a_static_stress_draws_away():
    drawn, held = sinusoid(xx=200, mean={"yy": 300}), sinusoid(xx=150, mean={"xy": 100})
    result = cp.assess(np.concatenate([drawn, held]), IRON, "carpinteri")
    assert list(result.flags) == [cp.Flag.PLANE_MISSES_AMPLITUDE, 0]
    assert result.utilization[1] == pytest.approx(0.8097833, abs=1e-3)


def test_a_hydrostatic_peak_admits_every_plane():
    history = workloads.history("general", 1, steps=12)
    history[0, 0] = [400, 400, 400, 0, 0, 0]
    result = cp.assess(in_frames(history), IRON, "carpinteri")
    swept = worst_index(history[0], reference.hemisphere(5000), IRON)
    np.testing.assert_allclose(result.utilization, swept, rtol=1e-3)
    assert (result.utilization >= swept).all()
    assert (result.flags & cp.Flag.PLANE_ILL_DEFINED).all()


def test_negative_equivalent_stress_adds_no_damage():
    history = sinusoid(xy=50, mean={"xx": -600, "yy": -600, "zz": -600})
    result = cp.assess(history, IRON, "carpinteri")
    assert result.utilization == pytest.approx(50 * np.sin(2 * np.radians(12.39242)) / 178, rel=1e-5)


@pytest.mark.parametrize(("torsion_limit", "held"), [(100, 45), (220, 0)])
def test_warns_and_holds_the_off_angle_outside_its_range(torsion_limit, held):
    material = cp.Material(axial_limit=200, torsion_limit=torsion_limit, ultimate_strength=600)
    with pytest.warns(cp.InputWarning, match="meant for"):
        result = cp.assess(sinusoid(xx=100), material, "carpinteri")
    assert degrees_between(result.normal, [1, 0, 0]) == pytest.approx([held], abs=0.05)
