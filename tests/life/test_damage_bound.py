import numpy as np
import pytest

import critplane as cp
from counted_loads import KINDS, duty_cycle, loads, unit_stress
from critplane.life import Event
from critplane.lives.damage_counter import DamageCounter
from critplane.lives.methods import damage_method
from critplane.lives.miner import CORRECTIONS, MINER_RULES
from critplane.loading.duty_cycle import DutyCycle
from critplane.model import Block, Histories
from critplane.options import DamageOptions

IRON = cp.Material.load("EN-GJS-400-18")


def bound_and_damage(method, stress, events=None, static=None):
    duty = DutyCycle.of(stress, None, events)
    histories = Histories(stress, np.empty((0, 0)) if events is None else duty.loads)
    if static is not None:
        histories = histories.transformed(np.ones(len(stress)), static)
    counter, block = DamageCounter.under(method, duty, static is not None), Block(histories, static)
    return counter.upper_bound(block), counter(block, 1)["damage"]


@pytest.mark.parametrize("miner", MINER_RULES)
@pytest.mark.parametrize(
    ("name", "rule"),
    [
        (name, rule)
        for name in ("tension", "shear")
        for rule in CORRECTIONS
        if (name, rule) != ("shear", "swt")
    ],
)
def test_no_damage_exceeds_its_bound(name, rule, miner):
    rng = np.random.default_rng([len(name), CORRECTIONS.index(rule), MINER_RULES.index(miner)])
    finite = 0
    for form in ("two rows", "steps", "table", "events"):
        curve = {"exponent": -1 / rng.uniform(3, 15), "cycles": 1e6, "asymptote": rng.choice([0, 60])}
        card = cp.Material(
            axial_limit=150, torsion_limit=rng.uniform(75, 150), ultimate_strength=700, yield_strength=600,
            axial_curve=curve, torsion_curve=curve,
        )  # fmt: skip
        channels, seed = rng.choice([1, 2, 6, 24]), rng.integers(1000)
        table = loads(rng.choice(KINDS), 100, seed, channels) + rng.normal(size=channels)
        events = duty_cycle(90, seed, channels) if form == "events" else [Event("a", table, 2.5)]
        if form == "two rows":  # where the bound has least to spare
            events = [Event("a", table[:2])]
        # From harmless stress to stress whose peaks pass the strength.
        stress = unit_stress(12, seed, 1 / channels**0.5, channels) * np.geomspace(5, 150, 12)[:, None, None]
        if form == "steps":
            stress, events = table @ stress, None
        method = damage_method(name, card, DamageOptions(miner=miner, mean_stress_rule=rule))
        bound, damage = bound_and_damage(method, stress, events, rng.normal(0, 70, (12, 6)))
        assert (bound >= damage).all()
        finite += np.count_nonzero((damage > 0) & (bound < np.inf))
    assert finite >= 4


@pytest.mark.parametrize("rule", CORRECTIONS)
@pytest.mark.parametrize("mean", [-120, 0, 120])
def test_one_cycle_is_charged_to_its_two_rows_and_no_more(rule, mean):
    card = IRON.model_copy(update={"yield_strength": 400})
    stress = np.array([[mean + 200.0, mean - 200.0]])[..., None] * [1, 0, 0, 0, 0, 0]
    stress[..., 1:3] = mean  # so that every plane bears the same mean
    bound, damage = bound_and_damage(
        damage_method("tension", card, DamageOptions(mean_stress_rule=rule)), stress
    )
    assert 2 * damage[0] < bound[0] < 2.01 * damage[0]


def test_a_small_cycle_at_the_strength_makes_the_bound_infinite():
    stress = np.array([[470.0, 465, 469, *[0] * 50]])[..., None] * [1, 0, 0, 0, 0, 0]
    assert bound_and_damage(damage_method("tension", IRON, DamageOptions()), stress) == (np.inf, np.inf)


def test_under_a_road_the_bound_is_close_enough_to_screen_by():
    stress, events = unit_stress(20, 0, 5, 6), [Event("a", loads("road", 3000, 0, 6))]
    bound, damage = bound_and_damage(damage_method("tension", IRON, DamageOptions()), stress, events)
    assert np.median(bound / damage) ** 0.078 < 1.4  # in stress


def test_invalid_stress_has_no_bound():
    stress, duty = np.zeros((2, 1, 6)), DutyCycle(np.array([[1.0], [-1]]), np.array([0, 2]), np.ones(1))
    stress[1, 0, 4] = np.nan
    counter = DamageCounter.under(damage_method("tension", IRON, DamageOptions()), duty, False)
    np.testing.assert_array_equal(counter.upper_bound(Block(Histories(stress, duty.loads))), [0, np.nan])
    assert counter.upper_bound(Block(Histories(stress[:0], duty.loads))).shape == (0,)


@pytest.mark.parametrize("miner", MINER_RULES)
@pytest.mark.parametrize("name", ["findley", "modified_swt"])
def test_the_envelope_bounds_a_criterions_damage(name, miner):
    rng = np.random.default_rng(2)
    stress, static = (
        rng.normal(0, 1, (12, 3, 6)) * np.geomspace(5, 50, 12)[:, None, None],
        rng.normal(0, 25, (12, 6)),
    )
    events = [
        cp.life.Event("a", rng.normal(0, 0.4, (40, 3)), 300),
        cp.life.Event("b", rng.normal(0.5, 1, (5, 3)), 2),
    ]
    method = damage_method(name, IRON, DamageOptions(miner=miner))
    for arguments in ((stress, events, static), (events[1].loads @ stress, None, static)):
        bound, damage = bound_and_damage(method, *arguments)
        assert damage.any() and (bound >= damage).all()
    # One cycle of torsion has the envelope's own shear amplitude, and in SWT little else.
    bound, damage = bound_and_damage(method, 170 * np.array([[[0, 0, 0, 1.0, 0, 0], [0, 0, 0, -1, 0, 0]]]))
    assert damage <= bound < 200 * damage
