import numpy as np
import pytest

import critplane as cp
from counted_loads import duty_cycle, unit_stress
from critplane.analysis import Analysis
from critplane.model import Model
from critplane.options import Options
from meshes import block

IRON = "EN-GJS-400-18"
POINTS, CELLS = block("hexahedron", (8, 8, 4), (8, 8, 4))


def part(size, third=0.2):
    """Stress falls away from three peaks."""
    peaks = {(2, 2, 4): 1.0, (6, 6, 4): 0.85, (7, 1, 0): third}
    fall = sum(height * np.exp(-((POINTS - at) ** 2).sum(axis=1) / 4) for at, height in peaks.items())
    stress = fall[:, None, None] * unit_stress(1, 3, size, 3)
    stress[200] = np.nan
    labels = np.arange(len(POINTS)) + 1
    sets = {"TOP": np.flatnonzero(fall > 0.5)}
    return Model(stress=stress, node_labels=labels, points=POINTS, cells=CELLS, node_sets=sets)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("method", ["tension", "shear"])
@pytest.mark.parametrize(
    "options",
    [{}, {"repeats": 1e12}, {"exclude": "TOP"}, {"tcd": "point", "critical_distance": 0.5}],
    ids=lambda options: "-".join(options),
)
def test_a_screened_node_is_negligible_and_never_too_low_and_the_rest_is_unchanged(method, options):
    full, screened = (
        cp.life.damage_mesh(part(25), IRON, method, events=duty_cycle(60, 1, 3), screen=screen, **options)[
            method
        ]
        for screen in (None, 1e-4)
    )
    is_screened = screened.flags & cp.Flag.SCREENED != 0
    assert is_screened.sum() > 100
    assert (screened.damage[is_screened] >= full.damage[is_screened]).all()
    judged = np.delete(full.damage, part(25).node_sets["TOP"] if "exclude" in options else [])
    assert screened.damage[is_screened].max() <= 1e-4 * np.nanmax(judged)
    assert np.isnan(screened.normal[is_screened]).all()
    for name in ("damage", "normal", "flags"):
        np.testing.assert_array_equal(
            getattr(screened, name)[~is_screened], getattr(full, name)[~is_screened]
        )
    assert screened.flags[200] & cp.Flag.INVALID_STRESS
    assert (screened.verdict, screened.doubts) == (full.verdict, full.doubts)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("exclude", [(), "TOP"])
def test_the_hot_spots_are_the_same_even_below_the_share(exclude):
    options = {"material": IRON, "damage": "tension", "events": duty_cycle(60, 1, 3), "exclude": exclude}
    full, screened = (
        Analysis(Options(**options, screen=screen), part(25, third=0.6)).run() for screen in (None, 0.01)
    )
    spots, damage = full.hot_spots["tension"], full.results["tension"].damage
    assert screened.hot_spots["tension"] == spots
    assert exclude or damage[spots[-1].node] < 0.01 * damage[spots[0].node]
    result, nodes = screened.results["tension"], [spot.node for spot in spots]
    assert (result.flags & cp.Flag.SCREENED).any()
    for name in ("damage", "repeats_to_failure", "normal", "flags"):
        np.testing.assert_array_equal(
            getattr(result, name)[nodes], getattr(full.results["tension"], name)[nodes]
        )
    for event, share in result.shares.items():
        np.testing.assert_array_equal(share[nodes], full.results["tension"].shares[event][nodes])


def test_a_node_that_could_bear_on_the_verdict_is_searched():
    stress = np.linspace(0, 1, 300)[:, None, None] * [[150, 0, 0, 0, 0, 0], [-150, 0, 0, 0, 0, 0]]
    greatest = cp.life.damage(stress, IRON).damage.max()
    for damage, highest_kept in (0.9, 3.0**-10), (1e9, 0.7**10):
        result = cp.life.damage(stress, IRON, repeats=damage / greatest, screen=0.01)
        assert 0 < result.damage[result.flags & cp.Flag.SCREENED != 0].max() <= highest_kept


@pytest.mark.parametrize("worst", [20, 205])
def test_a_node_just_below_the_knee_raises_its_doubt_with_a_screen_too(worst):
    card = cp.Material(
        axial_limit=200,
        torsion_limit=150,
        ultimate_strength=600,
        axial_curve={"exponent": -0.1, "cycles": 1e6},
        torsion_curve={"exponent": -0.08, "cycles": 2e6},
    )
    out_of_phase = cp.sinusoid({"xx": 190, "xy": 110}, phase={"xy": 90})
    stress = np.concatenate([cp.sinusoid({"xx": worst})] * 100 + [out_of_phase, cp.sinusoid({"xx": 20})])
    plain, screened = (
        cp.life.damage(stress, card, repeats=1e5, miner="original", screen=screen) for screen in (None, 1e-4)
    )
    assert [(each.kind, each.node) for each in plain.doubts] == [("out_of_proportion", 101)]
    assert screened.doubts == plain.doubts
    assert screened.flags[-1] & cp.Flag.SCREENED


def test_a_method_without_a_bound_says_so():
    with pytest.warns(cp.InputWarning, match="downing has no upper bound"):
        result = cp.life.damage([[[50, 0, 0, 0, 0, 0], [0] * 6]], "downing-gray", "downing", screen=1e-4)
    assert not result.flags.any()


@pytest.mark.parametrize("share", [0, 0.5, -1, "a lot", True])
def test_a_share_that_would_hide_hot_spots_is_refused(share):
    with pytest.raises(cp.InputError, match="screen"):
        cp.life.damage(np.ones((1, 2, 6)), IRON, screen=share)
