import numpy as np
import pytest

import critplane as cp
from critplane.files import DATA
from yardstick import workloads

IRON = "EN-GJS-400-18"
CARDS = {"strain_life": DATA / "fatigue_tests" / "rqc-100.toml", "downing": "downing-gray"}
METHODS = ["tension", "shear", "findley", "modified_swt", *CARDS]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("loading", ["steps", "events", "eight channels"])
def test_the_varying_loads_times_the_load_factor_give_a_damage_of_one(method, loading):
    rng, channels = np.random.default_rng(5), 8 if loading == "eight channels" else 3
    size = {"strain_life": 90, "downing": 20}.get(method, 35) * (3 / channels) ** 0.5
    unit, static = rng.normal(0, size, (6, channels, 6)), rng.normal(0, 20, (6, 6))
    tables = rng.normal(0, 0.7, (2, 30, channels))

    def assessed(factors):
        scaled, options = unit * factors[:, None, None], {"static": static, "repeats": 1e3}
        if loading == "steps":
            return cp.life.damage(tables[0] @ scaled, CARDS.get(method, IRON), method, **options)
        events = [cp.life.Event("a", tables[0], 20), cp.life.Event("b", tables[1], 3)]
        return cp.life.damage(scaled, CARDS.get(method, IRON), method, events=events, **options)

    factors = assessed(np.ones(6)).load_factor
    assert np.ptp(factors) > 0.1 and factors.max() < 3
    np.testing.assert_allclose(assessed(factors).damage, 1, rtol=0.05)


def test_closed_forms():
    stress = cp.sinusoid({"xx": 100})
    assert cp.life.damage(stress, IRON, repeats=2e6).load_factor == pytest.approx(1.73, rel=1e-4)
    held = cp.life.damage(stress, IRON, repeats=2e6, static=[115, 0, 0, 0, 0, 0])
    assert held.load_factor == pytest.approx(1.73 * 0.75, rel=1e-4)
    # Damage jumps from 0 to 50 at the knee.
    assert cp.life.damage(stress, IRON, repeats=1e8, miner="original").load_factor == pytest.approx(
        1.73, rel=2e-4
    )
    assert cp.life.damage(stress / 1e3, IRON, repeats=2e6).load_factor == pytest.approx(1730, rel=1e-4)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("method", METHODS)
def test_no_multiple_of_nothing_fails_and_invalid_stress_has_no_factor(method):
    stress = np.zeros((2, 4, 6))
    stress[1, 2, 3] = np.nan
    found = cp.life.damage(stress, CARDS.get(method, IRON), method)
    np.testing.assert_array_equal(found.load_factor, [np.inf, np.nan])


def test_a_static_stress_beyond_the_strength_leaves_no_load():
    assert cp.life.damage(cp.sinusoid({"xx": 10}), IRON, static=[500, 0, 0, 0, 0, 0]).load_factor == 0


def test_a_screened_node_has_none_and_the_others_keep_theirs():
    stress = cp.Superposition(np.geomspace(1, 60, 200)[:, None, None] * np.eye(6)[:1], workloads.road(300, 1))
    full, screened = (cp.life.damage(stress, IRON, screen=each) for each in (None, 1e-3))
    is_screened = screened.flags & cp.Flag.SCREENED != 0
    np.testing.assert_array_equal(screened.load_factor, np.where(is_screened, np.nan, full.load_factor))
    assert is_screened.any()
