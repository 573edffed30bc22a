import numpy as np
import pytest

import critplane as cp
from histories import IRON, STEEL, degrees_between, sinusoid
from yardstick import reference, workloads


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("kind", workloads.KINDS)
def test_matches_the_slow_reference(kind, amplitude):
    stress = workloads.history(kind, 3)
    for history, material in zip(stress, (IRON, STEEL, STEEL), strict=True):
        expected = reference.findley(history, material.axial_limit, material.torsion_limit, amplitude)
        result = cp.assess(history[None], material, "findley", amplitude)
        assert result.utilization == pytest.approx([expected], rel=1e-3)
        assert not result.flags.any()


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("tolerance", [1e-1, 1e-3, 1e-5])
@pytest.mark.parametrize("kind", workloads.KINDS)
def test_no_plane_beats_the_result_by_more_than_the_tolerance(kind, tolerance, amplitude):
    stress, normals = workloads.history(kind, 12, steps=9, seed=1), reference.hemisphere(20_000)
    stress[::2, :, 0] -= 250  # compression makes the parameter a small difference of large terms
    weight, limit = reference.findley_constants(STEEL.axial_limit, STEEL.torsion_limit)
    result = cp.assess(stress, STEEL, "findley", amplitude, tolerance=tolerance)
    for node, history in enumerate(stress):
        shear, peak = reference.shear_and_peak(history, normals, amplitude, degrees=3)
        assert (shear + weight * peak).max() / limit <= result.utilization[node] * (1 + tolerance)
        on_own_plane = reference.shear_and_peak(history, result.normal[node], amplitude, degrees=0.02)
        reported = result.shear_amplitude[node], result.normal_stress_max[node]
        np.testing.assert_allclose(reported, np.ravel(on_own_plane), atol=2e-3)


@pytest.mark.parametrize("material", [IRON, STEEL, cp.Material(axial_limit=200, torsion_limit=100)])
def test_gives_one_at_both_limits_on_the_planes_that_theory_gives(material):
    weight, _ = reference.findley_constants(material.axial_limit, material.torsion_limit)
    turn = np.degrees(np.arctan(weight)) / 2
    tension = cp.assess(sinusoid(xx=material.axial_limit), material)
    torsion = cp.assess(sinusoid(xy=material.torsion_limit), material)
    np.testing.assert_allclose([tension.utilization, torsion.utilization], 1, rtol=2e-6)
    assert degrees_between(tension.normal, [1, 0, 0]) == pytest.approx([45 - turn], abs=0.02)
    assert degrees_between(torsion.normal, np.eye(3)[:2]).min() == pytest.approx(turn, abs=0.1)


@pytest.mark.parametrize("kind", ["general", "noise"])
def test_normal_is_good_to_half_a_degree(kind):
    stress = workloads.history(kind, 6, seed=2)
    weight, _ = reference.findley_constants(STEEL.axial_limit, STEEL.torsion_limit)
    expected = [reference.best_plane(history, weight) for history in stress]
    assert degrees_between(cp.assess(stress, STEEL).normal, expected).max() < 0.5


def test_a_plateau_with_more_cells_than_any_stack_holds_keeps_its_one_higher_peak():
    tension = np.array([[200.0, 0, 0, 0, 0, 0], [-200, 0, 0, 0, 0, 0]])
    history = np.concatenate([workloads.rotated(tension, seed) for seed in range(150)])
    peak = workloads.rotated(np.array([[0, 0, 0, 100.3, 0, 0], [0, 0, 0, -100.3, 0, 0]]), 999)
    material = cp.Material(axial_limit=200, torsion_limit=100)
    result = cp.assess(np.concatenate([history, peak])[None], material, tolerance=1e-4)
    assert result.shear_amplitude == pytest.approx([100.3], rel=1e-5)
    assert not result.flags.any()


def test_a_slight_bend_in_the_path_is_not_taken_for_a_straight_line():
    history = sinusoid(steps=4, xx=100)
    history[0, 0] = history[0, 1] + 0.3 * np.array([1, 1, 1, 0, 0, 0])
    expected = reference.findley(history[0], IRON.axial_limit, IRON.torsion_limit)
    assert cp.assess(history, IRON).utilization == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize("torsion_limit", [99, 200, 210])
def test_refuses_limits_that_give_no_constants(torsion_limit):
    with pytest.raises(cp.InputError, match=f"findley.*{torsion_limit} / 200"):
        cp.assess(sinusoid(xx=1), cp.Material(axial_limit=200, torsion_limit=torsion_limit))
