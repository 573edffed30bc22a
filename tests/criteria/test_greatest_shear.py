"""McDiarmid, MWCM and Fatemi-Socie, on Matake's plane."""

import numpy as np
import pytest

import critplane as cp
from histories import STEEL, sinusoid, suited
from meshes import block
from yardstick import reference, workloads

TWO_CASES = suited("mcdiarmid", case_b_limit=150)


@pytest.mark.parametrize("kind", ["general", "out_of_phase"])
def test_each_is_its_formula_on_the_references_plane(kind):
    history = workloads.history(kind, 1, steps=16)
    (shear,), (peak,) = reference.shear_and_peak(history[0], reference.best_plane(history[0], 1e-3))
    indices = {
        "mcdiarmid": shear / 190 + peak / 1400,
        "mwcm": (shear + 40 * peak / shear) / 190,
        "fatemi_socie": shear * (1 + (380 / 300 - 1) * peak / 150) / 190,
    }
    for criterion, index in indices.items():
        assert cp.assess(history, STEEL, criterion).index == pytest.approx([index], rel=3e-3)


@pytest.mark.parametrize(
    ("load", "shear", "peak", "limit"),
    [
        ({"xy": 100}, 100, 0, 190),
        ({"xx": 120, "xy": 80}, 100, 60, 190),
        ({"xx": 200, "yy": 100}, 100, 100, 150),
        ({"xx": 200}, 100, 100, 150),  # both cases tie
        ({"xx": 200, "yy": -0.2}, 100.1, 99.9, 150),
    ],
)
def test_mcdiarmid_tells_the_cases_by_the_surface_in_any_frame(load, shear, peak, limit):
    for seed in range(6):
        normal = np.linalg.eigh(workloads.matrices(workloads.rotated(np.eye(6)[2], seed)))[1][:, 2]
        stress = np.tile(workloads.rotated(sinusoid(**load), seed), (2, 1, 1))
        result = cp.assess(stress, TWO_CASES, "mcdiarmid", surface_normal=[3 * normal, 0 * normal])
        assert result.utilization == pytest.approx(shear / np.array([limit, 190]) + peak / 1400, rel=1e-3)


def test_mcdiarmid_takes_the_surface_from_the_mesh():
    points, cells = block("hexahedron", (2, 2, 2))
    stress = np.tile(sinusoid(xy=100), (len(points), 1, 1))
    model = cp.Model(stress=stress, node_labels=np.arange(27), points=points, cells=cells)
    stress[:] = sinusoid(xx=100, zz=-100)  # shear at 45° to the faces x and z, and along the faces y
    result = cp.assess_mesh(model, TWO_CASES, "mcdiarmid")["mcdiarmid"]
    middles = [np.flatnonzero((points == 0.5 + 0.5 * axis).all(axis=1))[0] for axis in np.eye(3)]
    assert 100 * result.safety_factor[middles] == pytest.approx([150, 190, 150], rel=1e-3)
    with pytest.warns(cp.InputWarning, match="Give case_b_limit"):
        cp.assess_mesh(model, STEEL, "mcdiarmid")


def test_mwcm_caps_the_stress_ratio_and_flags_the_node():
    stress = np.concatenate([sinusoid(xx=100, mean={"xx": mean}) for mean in (100, 200)])
    result = cp.assess(stress, STEEL, "mwcm")
    assert result.utilization == pytest.approx([50 / (190 - 40 * 2), 50 / 95], rel=3e-3)
    assert list(result.flags) == [0, cp.Flag.STRESS_RATIO_CAPPED]
    uncapped = cp.Material(constants={"mwcm": {"weight": 40, "limit": 190, "ratio_limit": 1e9}})
    assert cp.assess(stress, uncapped, "mwcm").utilization[1] == pytest.approx(50 / 70, rel=1e-2)


def test_no_multiple_of_deep_compression_fails_by_fatemi_socie():
    assert cp.assess(sinusoid(xx=100, mean={"xx": -400}), STEEL, "fatemi_socie").utilization == [0]
