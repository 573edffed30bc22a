"""What holds for every criterion."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import critplane as cp
from histories import EVERY_CRITERION, ON_GREATEST_SHEAR, sinusoid, suited
from yardstick import workloads

pytestmark = pytest.mark.parametrize("criterion", EVERY_CRITERION)

seeds = st.integers(0, 2**31)
stresses = st.builds(
    workloads.history, st.sampled_from(workloads.KINDS), st.just(2), st.integers(3, 20), seeds
)
amplitudes = st.sampled_from(["mcc", "mrh"])


def assert_same(criterion, amplitude, stress, changed, unit=1.0):
    expected = cp.assess(stress, suited(criterion), criterion, amplitude).utilization
    found = cp.assess(changed, suited(criterion, unit), criterion, amplitude).utilization
    np.testing.assert_allclose(found, expected, rtol=3e-3 if criterion in ON_GREATEST_SHEAR else 1e-3)


@given(stresses, amplitudes, seeds)
def test_frame_does_not_matter(criterion, stress, amplitude, seed):
    assert_same(criterion, amplitude, stress, workloads.rotated(stress, seed))


@given(stresses, amplitudes, st.sampled_from([1e-3, 1e6, 1e20]))
def test_unit_does_not_matter(criterion, stress, amplitude, unit):
    assert_same(criterion, amplitude, stress, stress * unit, unit)


@given(stresses, amplitudes, st.integers(1, 20))
def test_shifting_reversing_and_repeating_the_cycle_do_not_matter(criterion, stress, amplitude, shift):
    assert_same(criterion, amplitude, stress, np.tile(np.roll(stress, shift, axis=1)[:, ::-1], (1, 2, 1)))


@given(stresses, amplitudes)
def test_the_safety_factor_brings_the_history_to_the_limit(criterion, stress, amplitude):
    factor = cp.assess(stress, suited(criterion), criterion, amplitude).safety_factor
    can_fail = factor < 1e3
    scaled = stress[can_fail] * factor[can_fail, None, None]
    np.testing.assert_allclose(
        cp.assess(scaled, suited(criterion), criterion, amplitude).utilization, 1, rtol=1e-3
    )


def test_zero_stress_cannot_fail(criterion):
    result = cp.assess(np.zeros((2, 5, 6)), suited(criterion), criterion)
    assert list(result.utilization) == [0, 0]
    assert list(result.safety_factor) == [np.inf, np.inf]
    assert result.normal is None or np.allclose(np.linalg.norm(result.normal, axis=1), 1)
    assert not result.flags.any()


def test_hydrostatic_stress_has_no_shear(criterion):
    pulsing = sinusoid(xx=100, yy=100, zz=100)
    result = cp.assess(np.concatenate([pulsing, workloads.rotated(pulsing, 0)]), suited(criterion), criterion)
    f, t = 300, 190
    index = {
        "carpinteri": 1 / f,
        "crossland": 3 / f - 3**0.5 / t,
        "dang_van": 3 / f - 1.5 / t,
        "endo": (3 - 2 * f / 280) / f,
        "fatemi_socie": 0,
        "findley": (2 - f / t) / f,
        "liu_zenner": (7.5 * (6 - 2 * (f / t) ** 2) / 5) ** 0.5 / f,
        "matake": 2 / f - 1 / t,
        "mcdiarmid": 1 / 1400,
        "modified_swt": (1 - f**2 / (4 * t**2)) ** 0.5 / t,
        "mwcm": 0,
        "papadopoulos": 3 / f - 3**0.5 / t,
        "sines": 0,
        "swt": 1 / f,
    }
    # Without a closed form here, the two frames must still agree.
    expected = 100 * index[criterion] if criterion in index else result.utilization[0]
    assert result.utilization == pytest.approx([expected] * 2, abs=1e-6)
    if result.normal is not None:
        assert result.shear_amplitude == pytest.approx([0, 0], abs=1e-9)
        assert result.normal_stress_max == pytest.approx([100, 100])


def test_one_step_is_a_static_stress_and_draws_a_warning(criterion):
    stress = workloads.history("noise", 5, steps=1)
    with pytest.warns(cp.InputWarning, match="one step"):
        result = cp.assess(stress, suited(criterion), criterion)
    held = cp.assess(np.tile(stress, (1, 7, 1)), suited(criterion), criterion)
    np.testing.assert_allclose(result.utilization, held.utilization, atol=1e-6)
    if result.normal is not None:
        assert not result.shear_amplitude.any()
        on_plane = np.einsum("ni,nij,nj->n", result.normal, workloads.matrices(stress[:, 0]), result.normal)
        np.testing.assert_allclose(result.normal_stress_max, on_plane, atol=1e-3)


@given(seeds)
def test_superposition_equals_the_history_written_out(criterion, seed):
    rng = np.random.default_rng(seed)
    unit_stress, loads = rng.normal(0, 1, (2, 3, 6)), rng.normal(10, 40, (9, 3))
    assert_same(criterion, None, loads @ unit_stress, cp.Superposition(unit_stress, loads))


@pytest.mark.parametrize("hold", ["static", "mean"])
def test_the_safety_factor_with_a_part_held_brings_the_rest_to_the_limit(criterion, hold):
    kinds = ("out_of_phase", "proportional")
    stress = np.concatenate([workloads.history(kind, 10, steps=12) for kind in kinds])
    static = np.random.default_rng(0).normal(0, 20, (20, 6))
    result = cp.assess(stress, suited(criterion), criterion, static=static, hold=hold)
    whole = stress + static[:, None]
    held = static[:, None] if hold == "static" else whole.mean(axis=1, keepdims=True)
    can_fail = result.utilization > 0

    def index(share):
        history = held + (share * result.safety_factor[:, None, None] * (whole - held))
        return cp.assess(history[can_fail], suited(criterion), criterion).index

    assert can_fail.sum() > 15
    assert (index(0.995) < 1).all()
    assert (index(1.005) > 1).all()


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e200])
def test_invalid_stress_is_flagged_counted_and_never_safe(criterion, bad):
    clean = workloads.history("general", 8, steps=10)
    stress = clean.copy()
    for component in range(6):
        stress[component, component, component] = bad
    with pytest.warns(cp.InputWarning, match="6 of 8 nodes"):
        result = cp.assess(stress, suited(criterion), criterion)
    assert (result.flags[:6] == cp.Flag.INVALID_STRESS).all()
    for values in (result.utilization, result.safety_factor, result.normal, result.shear_amplitude):
        assert values is None or np.isnan(values[:6]).all()
    np.testing.assert_array_equal(
        result.utilization[6:], cp.assess(clean, suited(criterion), criterion).utilization[6:]
    )


@pytest.mark.parametrize("table", ["noise", "curve"])
def test_a_long_load_table_gives_what_all_its_rows_give(criterion, table):
    rng = np.random.default_rng(0)
    angle = np.linspace(0, 2 * np.pi, 6000, endpoint=False)[:, None]
    loads = rng.normal(0, 0.3, (6000, 3)) if table == "noise" else np.sin(angle * [1, 2, 3] + [0, 1, 2])
    unit_stress = rng.normal(0, 40, (3, 3, 6))
    assert_same(criterion, None, loads @ unit_stress, cp.Superposition(unit_stress, loads))
