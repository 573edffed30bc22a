"""SWT and modified SWT, whose search has a bound of its own."""

import numpy as np
import pytest

import critplane as cp
from histories import sinusoid, suited
from yardstick import baseline, reference, workloads

NORMALS = reference.hemisphere(20_000)


def swept(history, normal_weight, shear_weight, amplitude, normals=NORMALS, degrees=3):
    direct = baseline.plane_weights(np.atleast_2d(normals))[:, 0] @ history.T
    shear = reference.shear_and_peak(history, normals, amplitude, degrees)[0] if shear_weight else 0
    energy = normal_weight * np.ptp(direct, axis=1) / 2 * np.maximum(direct.max(axis=1), 0)
    return np.sqrt((energy + shear_weight * shear**2).max())


@pytest.mark.parametrize("tolerance", [1e-1, 1e-3])
@pytest.mark.parametrize("steps", [7, 12])  # with 12, sinusoids mirror themselves
@pytest.mark.parametrize("kind", workloads.KINDS)
@pytest.mark.parametrize(
    ("criterion", "amplitude"), [("swt", "mcc"), ("modified_swt", "mcc"), ("modified_swt", "mrh")]
)
def test_no_plane_beats_the_result_by_more_than_the_tolerance(criterion, amplitude, kind, steps, tolerance):
    stress = workloads.history(kind, 9, steps=steps, seed=3)
    stress[::3, :, :2] -= 150
    stress[1::3, :, :3] += 300
    result = cp.assess(stress, suited(criterion), criterion, amplitude, tolerance=tolerance)
    constants = result.settings["constants"]
    weights = (
        (300.0**-2, 0) if criterion == "swt" else (constants["normal_weight"], constants["shear_weight"])
    )
    for history, utilization, normal in zip(stress, result.utilization, result.normal, strict=True):
        assert swept(history, *weights, amplitude) <= utilization * (1 + tolerance)
        assert swept(history, *weights, amplitude, normal, 0.05) == pytest.approx(utilization, rel=1e-4)
    assert not result.flags.any()


def test_swt_is_the_geometric_mean_in_tension_and_nothing_in_compression():
    loads = [sinusoid(xx=100, mean={"xx": mean}) for mean in (300, -75, -100, -400)]
    result = cp.assess(workloads.rotated(np.concatenate(loads), 0), suited("swt"), "swt")
    assert 300 * result.utilization == pytest.approx([200, 50, 0, 0], abs=0.1)
