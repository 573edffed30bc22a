import numpy as np
import pytest

import critplane as cp
from critplane.criteria.custom import criteria_in
from histories import STEEL, sinusoid, suited
from yardstick import workloads

STRESS = np.concatenate([workloads.history(kind, 20, steps=16) for kind in workloads.KINDS])


@cp.plane_criterion
def own_findley(plane, material):
    return (plane.shear_amplitude + material.weight * plane.normal_stress_max) / material.limit


@cp.plane_criterion(plane="greatest_shear")
def own_fatemi_socie(plane, material):
    weight = (4 * material.torsion_limit / material.axial_limit - 2) / material.axial_limit
    return plane.shear_amplitude * (1 + weight * plane.normal_stress_max) / material.torsion_limit


@cp.plane_criterion
def own_swt(plane, material):
    return plane.normal_stress_amplitude * max(plane.normal_stress_max, 0) / material.axial_limit**2


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
def test_a_convex_function_keeps_the_bound(amplitude):
    constants = {"weight": 0.3, "limit": 200}
    found = cp.assess(STRESS, cp.Material(constants={"own_findley": constants}), own_findley, amplitude)
    expected = cp.assess(STRESS, cp.Material(constants={"findley": constants}), "findley", amplitude)
    np.testing.assert_allclose(found.utilization, expected.utilization, rtol=1e-3)
    assert (found.criterion, found.settings["error_bound_holds"]) == ("own_findley", True)
    assert not found.flags.any()


def test_a_function_that_is_not_linear_gets_its_true_safety_factor():
    expected = cp.assess(STRESS, STEEL, "fatemi_socie").utilization
    np.testing.assert_allclose(cp.assess(STRESS, STEEL, own_fatemi_socie).utilization, expected, rtol=3e-3)


def test_a_product_is_searched_well_but_said_to_be_unproven():
    with pytest.warns(cp.InputWarning, match="not proven for own_swt"):
        found = cp.assess(STRESS, suited("swt"), own_swt)
    np.testing.assert_allclose(
        found.utilization, cp.assess(STRESS, suited("swt"), "swt").utilization, rtol=1e-3
    )
    assert not found.settings["error_bound_holds"]


def test_zero_and_invalid_stress():
    stress = np.concatenate([sinusoid(), sinusoid(xx=np.nan)])
    with pytest.warns(cp.InputWarning, match="1 of 2 nodes"):
        result = cp.assess(
            stress, cp.Material(constants={"own_findley": {"weight": 1, "limit": 1}}), own_findley
        )
    np.testing.assert_array_equal(result.utilization, [0, np.nan])


def test_a_value_that_is_not_a_number_is_never_passed_over():
    @cp.plane_criterion
    def gap(plane, material):
        return np.nan if 5000 < plane.shear_amplitude < 6000 else plane.shear_amplitude / 9000

    with pytest.raises(cp.InputError, match="gap is not finite for shear_amplitude = 5"):
        cp.assess(sinusoid(xy=8000), STEEL, gap)


def test_mistakes_are_named():
    with pytest.raises(
        cp.InputError, match=r"own_findley does not compile: Unknown attribute 'weight'.*axial_limit"
    ):
        cp.assess(STRESS, STEEL, own_findley)
    with pytest.raises(cp.InputError, match="plane_criterion above it"):
        cp.assess(STRESS, STEEL, lambda plane, material: 0)
    with pytest.raises(cp.InputError, match="life is not defined"):
        cp.assess(STRESS, STEEL, own_fatemi_socie, life=True)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("    return 1\nscale = 1 / 0", "own.py, line 5: ZeroDivisionError"),
        ("    return 1\nraise SystemExit", "own.py, line 5: SystemExit"),
        ("    return (", "own.py: SyntaxError.*line 4"),
        ("    return plane.shear", "own.py, line 4: the criterion own .* 'shear'"),
        ("    import math\n    return 1", r"own.py, line \d: the criterion own does not compile"),
        ("    pass", "must return one number"),
        ("    assert plane.shear_amplitude < 50\n    return 0.5", "own is not finite .* raise no error"),
    ],
)
def test_an_error_in_a_users_file_is_named(tmp_path, body, message):
    path = tmp_path / "own.py"
    path.write_text(f"import critplane\n@critplane.plane_criterion\ndef own(plane, material):\n{body}\n")
    with pytest.raises(cp.InputError, match=message):
        criteria_in(path)[0].for_material(STEEL)
