import numpy as np
import pytest

import critplane as cp
from histories import sinusoid
from yardstick import workloads

IRON = cp.Material(axial_limit=200, torsion_limit=170)


@pytest.mark.parametrize("degrees", range(0, 91, 15))
def test_the_limit_lies_on_endos_ellipse_in_any_frame(degrees):
    sigma, tau = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    result = cp.assess(workloads.rotated(sinusoid(xx=sigma, xy=tau), degrees), IRON, "endo")
    sigma, tau = result.safety_factor[0] * np.array([sigma, tau]) / 200
    assert (tau / 0.85) ** 2 + (1 / 0.85 - 1) * sigma**2 + (2 - 1 / 0.85) * sigma == pytest.approx(
        1, abs=1e-3
    )
    assert result.flags[0] == 0


def test_the_crack_opens_across_the_first_principal_stress():
    assert np.abs(cp.assess(sinusoid(xx=100, yy=-40), IRON, "endo").normal[0, 0]) == pytest.approx(
        1, abs=1e-3
    )


@pytest.mark.parametrize(
    "history",
    [sinusoid(xx=100, xy=50, phase=20), sinusoid(xx=100, mean={"xx": 10}), sinusoid(xx=100, yy=50, zz=20)],
)
def test_other_loads_are_flagged(history):
    assert cp.assess(history, IRON, "endo").flags[0] == cp.Flag.CRITERION_EXTENDED


def test_a_tensile_mean_counts_as_in_smith_watson_topper():
    result = cp.assess(sinusoid(xx=100, mean={"xx": 100}), IRON, "endo")
    assert result.utilization[0] == pytest.approx(0.5**0.5, rel=1e-3)


def test_the_plane_reports_the_nodes_own_stress():
    history = workloads.history("noise", 4, steps=2)
    result = cp.assess(history, IRON, "endo")
    tensors = history[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    traction = np.einsum("nsij,nj->nsi", tensors, result.normal)
    across = np.einsum("nsi,ni->ns", traction, result.normal)
    shear = traction - across[..., None] * result.normal[:, None]
    assert result.normal_stress_max == pytest.approx(across.max(axis=1))
    assert result.shear_amplitude == pytest.approx(
        np.linalg.norm(shear[:, 0] - shear[:, 1], axis=1) / 2, rel=1e-4
    )


@pytest.mark.filterwarnings("ignore:endo is meant for")
@pytest.mark.parametrize("cycles", [1e5, 5e6, 1e8])
def test_lives_lie_on_both_curves(cycles):
    histories = sinusoid(xx=123 + 3304.9 * cycles**-0.288), sinusoid(xy=899.2 * cycles**-0.112)
    lives = cp.assess(np.concatenate(histories), "EN-GJS-600-3", "endo", life=True).cycles_to_failure
    assert lives[1] == pytest.approx(cycles, rel=0.01)
    assert lives[0] == pytest.approx(cycles, rel=0.01)


def test_an_unloaded_node_is_not_flagged():
    result = cp.assess(np.zeros((1, 4, 6)), IRON, "endo")
    assert (result.utilization[0], result.flags[0]) == (0, 0)
