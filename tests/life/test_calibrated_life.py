import numpy as np
import pytest

import critplane as cp
from meshes import block

LIVES = 1e5, 1e6, 1e7
CURVES = {f"{loading}_curve": {"exponent": -0.1, "cycles": 1e7} for loading in ("axial", "torsion")}


def values(cycles):
    factor = (cycles / 1e7) ** -0.1
    return {"axial_limit": 200 * factor, "torsion_limit": 160 * factor, "critical_distance": 0.3 * factor**2}


def card(lives=LIVES, **calibration):
    rows = [{"cycles": cycles, **values(cycles)} for cycles in lives]
    return cp.Material(**values(1e7), calibration={"method": "line", "lives": rows, **calibration})


def slab(surface_stress):
    """Tension that falls by an eighth for each mm of depth, and the node in the middle of its top."""
    points, cells = block("hexahedron", (4, 4, 8), (20, 20, 4))
    stress = surface_stress * (1 - points[:, 2] / 8)[:, None, None] * np.eye(6)[0] * [[1], [-1]]
    model = cp.Model(stress=stress, node_labels=np.arange(len(points)), points=points, cells=cells)
    return model, np.flatnonzero((points == [10, 10, 0]).all(axis=1))[0]


def test_lives_on_basquins_line_give_what_the_curves_give_and_are_flagged_outside():
    stress = np.concatenate([cp.sinusoid({"xx": a, "xy": a / 2}) for a in (600, 300, 220, 180, 100, 0, 1)])
    stress[-1] = np.nan
    with pytest.warns(cp.InputWarning, match="NaN"):
        found, expected = (
            cp.assess(stress, material, cycles=1e6)
            for material in (card(), cp.Material(**values(1e7), **CURVES))
        )
    np.testing.assert_allclose(found.cycles_to_failure, expected.cycles_to_failure, rtol=1e-3)
    np.testing.assert_allclose(found.damage, expected.damage, rtol=1e-3)
    np.testing.assert_array_equal(found.utilization, expected.utilization)
    assert list(found.flags & cp.Flag.LIFE_EXTRAPOLATED > 0) == [True, True, False, False, True, False, False]
    assert found.flags[0] & cp.Flag.LOW_CYCLE_LIFE
    assert found.settings["cycles"] == 1e6


@pytest.mark.parametrize(("cycles", "tolerance"), [(1e6, 1e-3), (3e5, 0.04)])
def test_the_averaging_follows_the_distance_at_each_life(cycles, tolerance):
    at_life = values(cycles)
    model, top = slab(at_life["axial_limit"] / (1 - at_life["critical_distance"] / 8))
    result = cp.assess_mesh(model, card(), tcd="line", life=True)["findley"]
    assert result.cycles_to_failure[top] == pytest.approx(cycles, rel=tolerance)
    assert not result.flags[top] & cp.Flag.LIFE_EXTRAPOLATED


def test_the_first_crossing_counts_and_a_falling_index_gives_no_endless_life():
    rows = [{"cycles": n, "axial_limit": f} for n, f in zip(LIVES, (400, 100, 200), strict=True)]
    odd = cp.Material(axial_limit=200, calibration={"method": "line", "lives": rows})
    stress = np.concatenate([cp.sinusoid({"xx": 150}), cp.sinusoid({"xx": 99})])
    first, late = cp.assess(stress, odd, "swt", life=True).cycles_to_failure
    assert first == pytest.approx(1e5 * 10 ** (np.log(400 / 150) / np.log(4)), rel=1e-3)
    assert late > 1e7


def test_a_card_that_is_used_otherwise_draws_a_warning():
    model, _ = slab(100)
    for options, message in (
        ({"tcd": "point"}, "calibrated for --tcd line, and this run uses --tcd point"),
        ({}, "this run uses none"),
        ({"tcd": "line", "critical_distance": 0.5}, "its own critical distances"),
        ({"tcd": "line", "criterion": "findley,matake"}, "calibrated for findley"),
    ):
        with pytest.warns(cp.InputWarning, match=message):
            cp.assess_mesh(model, card(criterion="findley"), **options)


def test_faulty_lives_are_refused():
    for lives in (1e6,), (1e6, 1e5):
        with pytest.raises(cp.InputError, match="rising cycles"):
            card(lives)
    with pytest.raises(cp.InputError, match="critical_distance_torsion is in only one"):
        cp.Material(**card().model_dump() | {"critical_distance_torsion": 1})
