import numpy as np
import pytest

import critplane as cp
from histories import IRON, sinusoid
from yardstick import reference, workloads

TIED = {
    "tension on a static transverse stress": sinusoid(xx=150, mean={"yy": 100}),
    "tension on a faint transverse stress": sinusoid(xx=150, mean={"yy": 3}),
    "torsion on a static tension": sinusoid(xy=120, mean={"xx": 150}),
    "out of phase": sinusoid(xx=200, xy=100, phase=90),
    "out of phase, finely sampled": sinusoid(steps=360, xx=200, xy=100, phase=90),
    "out of phase, in compression": sinusoid(xx=215, xy=107.5, phase=90, mean={"xx": -215}),
}


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("case", TIED)
def test_takes_the_worse_of_tied_planes_in_any_frame(case, amplitude):
    expected = reference.matake(TIED[case][0], IRON.axial_limit, IRON.torsion_limit, amplitude)
    stress = np.concatenate([TIED[case], *(workloads.rotated(TIED[case], seed) for seed in range(12))])
    result = cp.assess(stress, IRON, "matake", amplitude)
    np.testing.assert_allclose(result.utilization, expected, rtol=3e-3)
    assert not result.flags.any()


@pytest.mark.parametrize("kind", workloads.KINDS)
def test_matches_the_slow_reference(kind):
    stress = workloads.history(kind, 4)
    expected = [reference.matake(history, IRON.axial_limit, IRON.torsion_limit) for history in stress]
    np.testing.assert_allclose(cp.assess(stress, IRON, "matake").utilization, expected, rtol=3e-3)


def test_refuses_a_negative_weight():
    with pytest.raises(cp.InputError, match=r"matake.*0\.45"):
        cp.assess(sinusoid(xx=1), cp.Material(axial_limit=200, torsion_limit=90), "matake")
