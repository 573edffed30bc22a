"""What holds for every criterion."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critplane as cp
from histories import CRITERIA, IRON, sinusoid
from yardstick import workloads

pytestmark = pytest.mark.parametrize("criterion", CRITERIA)

seeds = st.integers(0, 2**31)
stresses = st.builds(
    workloads.history, st.sampled_from(workloads.KINDS), st.just(2), st.integers(3, 20), seeds
)
amplitudes = st.sampled_from(["mcc", "mrh"])


def assert_same(criterion, amplitude, stress, changed, material=IRON):
    expected = cp.assess(stress, IRON, criterion, amplitude).utilization
    found = cp.assess(changed, material, criterion, amplitude).utilization
    np.testing.assert_allclose(found, expected, rtol=3e-3 if criterion == "matake" else 1e-3)


@given(stresses, amplitudes, seeds)
def test_frame_does_not_matter(criterion, stress, amplitude, seed):
    assert_same(criterion, amplitude, stress, workloads.rotated(stress, seed))


@given(stresses, amplitudes, st.sampled_from([1e-3, 1e6, 1e20]))
def test_unit_does_not_matter(criterion, stress, amplitude, unit):
    material = cp.Material(axial_limit=197 * unit, torsion_limit=178 * unit, ultimate_strength=689 * unit)
    assert_same(criterion, amplitude, stress, stress * unit, material)


@given(stresses, amplitudes, st.integers(1, 20))
def test_shifting_reversing_and_repeating_the_cycle_do_not_matter(criterion, stress, amplitude, shift):
    assert_same(criterion, amplitude, stress, np.tile(np.roll(stress, shift, axis=1)[:, ::-1], (1, 2, 1)))


@given(stresses, amplitudes)
def test_the_safety_factor_brings_the_history_to_the_limit(criterion, stress, amplitude):
    factor = cp.assess(stress, IRON, criterion, amplitude).safety_factor
    can_fail = factor < 1e3
    scaled = stress[can_fail] * factor[can_fail, None, None]
    np.testing.assert_allclose(cp.assess(scaled, IRON, criterion, amplitude).utilization, 1, rtol=1e-3)


def test_zero_stress_cannot_fail(criterion):
    result = cp.assess(np.zeros((2, 5, 6)), IRON, criterion)
    assert list(result.utilization) == [0, 0]
    assert list(result.safety_factor) == [np.inf, np.inf]
    np.testing.assert_allclose(np.linalg.norm(result.normal, axis=1), 1)
    assert not result.flags.any()


def test_hydrostatic_stress_has_no_shear(criterion):
    pulsing = sinusoid(xx=100, yy=100, zz=100)
    stress = np.concatenate([pulsing, workloads.rotated(pulsing, 0), pulsing - [900, 900, 900, 0, 0, 0]])
    result = cp.assess(stress, IRON, criterion)
    index = {
        "findley": (2 - 197 / 178) * 100 / 197,
        "matake": (2 / 197 - 1 / 178) * 100,
        "carpinteri": 100 / 197,
    }
    assert result.utilization == pytest.approx([index[criterion], index[criterion], 0], abs=1e-6)
    assert result.shear_amplitude == pytest.approx([0, 0, 0], abs=1e-9)
    assert result.normal_stress_max == pytest.approx([100, 100, -800])


def test_one_step_is_a_static_stress_and_draws_a_warning(criterion):
    stress = workloads.history("noise", 5, steps=1)
    with pytest.warns(cp.InputWarning, match="one step"):
        result = cp.assess(stress, IRON, criterion)
    assert not result.shear_amplitude.any()
    on_plane = np.einsum("ni,nij,nj->n", result.normal, workloads.matrices(stress[:, 0]), result.normal)
    np.testing.assert_allclose(result.normal_stress_max, on_plane, atol=1e-3)
    held = cp.assess(np.tile(stress, (1, 7, 1)), IRON, criterion)
    np.testing.assert_allclose(result.utilization, held.utilization, atol=1e-6)


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e200])
def test_invalid_stress_is_flagged_counted_and_never_safe(criterion, bad):
    clean = workloads.history("general", 8, steps=10)
    stress = clean.copy()
    for component in range(6):
        stress[component, component, component] = bad
    with pytest.warns(cp.InputWarning, match="6 of 8 nodes"):
        result = cp.assess(stress, IRON, criterion)
    assert (result.flags[:6] == cp.Flag.INVALID_STRESS).all()
    for values in (result.utilization, result.safety_factor, result.normal, result.shear_amplitude):
        assert np.isnan(values[:6]).all()
    np.testing.assert_array_equal(result.utilization[6:], cp.assess(clean, IRON, criterion).utilization[6:])
