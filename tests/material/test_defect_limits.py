import numpy as np
import pytest

import critplane as cp


@pytest.mark.parametrize(
    ("hardness", "size", "limit"), [(190, 135, 192.9857), (330, 260, 251.1517), (330, 382, 235.5525)]
)
def test_the_lower_bounds_of_endos_irons(hardness, size, limit):
    assert cp.defects.murakami_limit(hardness, size) == pytest.approx(limit, abs=1e-3)


def test_each_location_has_its_factor():
    limits = [cp.defects.murakami_limit(280, 64, place) for place in ("surface", "subsurface", "interior")]
    assert limits == pytest.approx([286, 282, 312])


def test_the_size_law_has_two_slopes_and_no_jump():
    sizes = np.array([100, 999.999, 1000.001, 5000])
    slopes = np.diff(np.log(cp.defects.size_factor(300, sizes))) / np.diff(np.log(sizes))
    assert slopes == pytest.approx([-1 / 6, -1 / 3, -1 / 2], abs=1e-5)
    assert cp.defects.size_factor(2000, 3000) == pytest.approx(1 - 0.1835, abs=1e-4)  # Cengiz, Section 4.5


@pytest.mark.parametrize(
    ("hardness", "size", "words"),
    [(330, 1500, "10 to 1000 µm"), (800, 100, "70 to 720"), (100, 20, "1.6 HV")],
)
def test_outside_its_range_the_model_warns(hardness, size, words):
    with pytest.warns(cp.InputWarning, match=words):
        cp.defects.murakami_limit(hardness, size)


@pytest.mark.parametrize("size", [0, -5, np.nan, "100", [100, 0], None])
def test_what_is_no_size_is_refused(size):
    with pytest.raises(cp.InputError, match="sqrt_area"):
        cp.defects.murakami_limit(330, size)


def test_a_card_estimates_its_limits():
    iron = cp.Material(hardness=330, defect_size=136)
    assert (iron.axial_limit, iron.torsion_limit) == pytest.approx((279.796, 237.827), abs=1e-3)
    keys = {
        "ultimate_strength": 458,
        "yield_strength": 363,
        "defect_size": 156,
        "defect_location": "interior",
    }
    assert cp.Material(**keys).axial_limit is None
    assert cp.Material(**keys, defect_model="Borsato").axial_limit == pytest.approx(269.03, abs=0.01)


def test_a_card_with_a_large_defect_follows_the_size_law():
    with pytest.warns(cp.InputWarning, match="1000 µm"):
        large = cp.Material(hardness=330, defect_size=4000)
    assert large.axial_limit == pytest.approx(cp.defects.murakami_limit(330, 1000) / 2)


def test_a_stated_limit_is_never_mixed_with_an_estimate():
    iron = cp.Material(axial_limit=200, hardness=330, defect_size=136)
    assert (iron.axial_limit, iron.torsion_limit) == (200, None)
