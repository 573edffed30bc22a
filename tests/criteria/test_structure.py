"""Histories whose structure the search exploits: thin, straight to six digits, mirrored or finely sampled."""

import numpy as np
import pytest

import critplane as cp
from histories import IRON, STEEL
from yardstick import reference, workloads


def thin(width, mean, gap, steps=72, nodes=6):
    """Nearly uniaxial ellipses, whose tips fall between the steps."""
    rng = np.random.default_rng(0)
    angle = np.linspace(0, 2 * np.pi, steps, endpoint=False)[:, None] + rng.uniform(0, 6, (nodes, 1, 1))
    main = np.array([150, gap, 0, 0, 0, 0])
    across, static = rng.normal(0, 1, (2, nodes, 1, 6))
    return workloads.rotated(main * np.sin(angle) + width * across * np.cos(angle) + mean * static, 3)


def assert_within_tolerance(stress, material, tolerance=1e-3, amplitude="mcc"):
    result = cp.assess(stress, material, "findley", amplitude, tolerance=tolerance)
    weight, limit = reference.findley_constants(material.axial_limit, material.torsion_limit)
    for node, history in enumerate(stress):
        shear, peak = reference.shear_and_peak(history, reference.hemisphere(4000), amplitude, degrees=5)
        assert (shear + weight * peak).max() / limit <= result.utilization[node] * (1 + tolerance)
        on_own_plane = reference.shear_and_peak(history, result.normal[node], amplitude, degrees=0.05)
        reported = result.shear_amplitude[node], result.normal_stress_max[node]
        np.testing.assert_allclose(reported, np.ravel(on_own_plane), atol=0.01)
    assert not result.flags.any()


@pytest.mark.parametrize("material", [IRON, STEEL])
@pytest.mark.parametrize("mean", [0, 60, 600])
@pytest.mark.parametrize("width", [0.01, 1, 5])
@pytest.mark.filterwarnings("ignore:findley's weight")
def test_thin_histories(width, mean, material):
    assert_within_tolerance(thin(width, mean, gap=1), material)


@pytest.mark.filterwarnings("ignore:findley's weight")
def test_a_step_in_the_middle_of_a_thin_history_counts_where_a_static_stress_turns_the_plane():
    history = np.zeros((1, 40, 6))
    history[0, :, 0], history[0, :, 1] = np.linspace(-20, 20, 40), 900
    history[0, 20, 1] += 1.5
    material = cp.Material(axial_limit=200, torsion_limit=199.9)
    assert cp.assess(history, material).normal_stress_max > 901.4
    assert_within_tolerance(history, material)


def test_a_proportional_history_in_six_digits():
    stress = np.char.mod("%.5e", workloads.history("proportional", 6)).astype(float)
    assert_within_tolerance(stress, STEEL)
    assert_within_tolerance(stress, STEEL, tolerance=1e-5)


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
def test_a_finely_sampled_history_keeps_a_spike_of_one_step(amplitude):
    stress = workloads.history("general", 4, steps=401)
    stress[2, 133, 3] += 400
    stress[3, -1, 0] += 400
    assert_within_tolerance(stress, IRON, amplitude=amplitude)


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("steps", [8, 72, 500])
def test_a_cycle_whose_halves_mirror_each_other_or_all_but_do(steps, amplitude):
    angle = np.linspace(0, 2 * np.pi, steps, endpoint=False)[:, None]
    stress = workloads.history("out_of_phase", 4, steps) + 20 * np.sin(3 * angle + np.arange(6))
    stress[1] = np.char.mod("%.5e", stress[1]).astype(float)
    stress[2, steps // 2 :, :3] += 0.3  # only the pressure breaks the symmetry
    stress[3, -2:, 3] += 300, -300  # the mean stays where it was
    assert_within_tolerance(stress, IRON, amplitude=amplitude)


@pytest.mark.parametrize("gap", [0, 0.3, 10])
@pytest.mark.parametrize("width", [0, 2])
def test_matake_follows_the_ridge_to_the_references_plane(width, gap):
    stress = thin(width, 60, gap, nodes=2)
    expected = [reference.matake(history, 197, 178) for history in stress]
    np.testing.assert_allclose(cp.assess(stress, IRON, "matake").utilization, expected, rtol=3e-3)
