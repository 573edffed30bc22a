import numpy as np
import pytest

import critplane as cp
from histories import CRITERIA, IRON


@pytest.mark.parametrize("criterion", CRITERIA)
@pytest.mark.parametrize("cases", [1, 2, 7])
def test_equals_the_history_written_out(criterion, cases):
    rng = np.random.default_rng(cases)
    unit_stress, loads = rng.normal(0, 1, (30, cases, 6)), rng.normal(10, 40, (25, cases))
    expected = cp.assess(np.einsum("sc,ncx->nsx", loads, unit_stress), IRON, criterion)
    found = cp.assess(cp.Superposition(unit_stress, loads), IRON, criterion)
    np.testing.assert_allclose(found.utilization, expected.utilization, rtol=1e-5)


def test_an_idle_case_with_invalid_stress_still_flags_its_node():
    unit_stress = np.ones((2, 2, 6))
    unit_stress[1, 1, 4] = np.nan
    with pytest.warns(cp.InputWarning, match="1 of 2 nodes"):
        result = cp.assess(cp.Superposition(unit_stress, [[1, 0], [-1, 0]]), IRON)
    assert list(result.flags) == [0, cp.Flag.INVALID_STRESS]


@pytest.mark.parametrize(
    ("loads", "message"),
    [
        (np.ones((2, 5)), r"shaped \(2, 5\), but must be \(steps, 2\)"),
        (np.ones((0, 2)), "one row per instant"),
        ([[1, 2], [3, np.nan]], r"loads\[1, 1\] is nan"),
        ([[1, 2], [3]], "different lengths"),
        ([["a", "b"]], "real numbers"),
    ],
)
def test_loads_that_do_not_fit_are_refused(loads, message):
    with pytest.raises(cp.InputError, match=message):
        cp.Superposition(np.ones((3, 2, 6)), loads)
