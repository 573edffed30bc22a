"""Long tables of many channels, whose planes are compared on a few of their rows."""

import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from counted_loads import KINDS, duty_cycle, loads, sweep_normals, swept_damage, unit_stress
from critplane.life import Event, damage
from critplane.lives.damage_counter import DamageCounter
from critplane.lives.large_cycles import LongTable
from critplane.lives.methods import damage_method
from critplane.loading.duty_cycle import DutyCycle
from critplane.model import AS_MATRIX, Block, Histories
from critplane.options import DamageOptions
from critplane_kernels.counting.gating import GROUP, WORD, mark_reversals
from critplane_kernels.lanes import LANES

IRON = cp.Material.load("EN-GJS-400-18")


def counter_of(stress, events, method="tension", miner=None, rule=None):
    counter = DamageCounter.under(
        damage_method(method, IRON, DamageOptions(miner=miner, mean_stress_rule=rule)),
        DutyCycle.of(stress, None, events),
        False,
    )
    assert isinstance(counter.shortcut, LongTable)
    return counter


def counted(counter, stress):
    return counter(Block(Histories(stress, counter.loads)), 1)["damage"]


@pytest.mark.parametrize("kind", ["white", "road", "drift"])
def test_the_marked_rows_hold_every_cycle_above_the_gate_on_each_plane(kind):
    table = loads(kind, 1001, 3, 5).astype(np.float32)
    mixes = np.random.default_rng(3).normal(size=(1, 5, LANES)).astype(np.float32)
    signals = table.astype(float) @ mixes[0]
    gate = 0.4 * np.ptp(signals, axis=0).max()
    marks, sizes = np.zeros((1, 1 + 1001 // WORD), np.int64), np.zeros((1, 1), np.intp)
    mark_reversals(
        np.pad(table, [(0, GROUP), (0, 0)]), np.array([0, 1001]), mixes, np.array([0]), np.array([[gate]]),
        np.array([False]), marks, sizes, np.empty((1001, 3), np.intp),
    )  # fmt: skip
    kept = np.flatnonzero(np.unpackbits(marks.view(np.uint8), bitorder="little"))
    assert sizes[0, 0] == len(kept) < 500

    def large_ranges(signal):
        ranges = cp.life.rainflow(signal, repeating=True).range
        return sorted(ranges[ranges > gate])

    for signal in signals.T:
        assert large_ranges(signal[kept]) == pytest.approx(large_ranges(signal))


@pytest.mark.parametrize(("kind", "channels"), [*zip(KINDS, [4, 6, 12, 24, 5, 7, 6, 6, 12], strict=True)])
def test_no_plane_of_a_plain_sweep_is_worse(kind, channels):
    table, stress = loads(kind, 1500, 5, channels), unit_stress(4, 5, 25 / channels**0.5, channels)
    found = counted(counter_of(stress, [Event("a", table)]), stress)
    swept = swept_damage(stress, np.ascontiguousarray(table.T), sweep_normals(2), 173, 2e6, 1 / 0.078, 460)
    assert (found > 0.995 * swept).all()
    assert (found < 1.05 * swept).all()


@pytest.mark.parametrize(
    ("method", "miner", "rule"),
    [
        ("tension", "elementary", "swt"),
        ("tension", "haibach", "gerber"),
        ("tension", "original", "goodman"),
        ("shear", "elementary", "elliptic"),
        ("shear", "haibach", "dietmann"),
    ],
)
def test_a_duty_cycle_gives_what_counting_every_row_gives(method, miner, rule):
    events, stress = duty_cycle(1800, 7, 6), unit_stress(8, 7, 22, 6)
    counter = counter_of(stress, events, method, miner, rule)
    expected = counted(type(counter)(**vars(counter) | {"shortcut": None}), stress)
    assert (expected > 0).sum() > 4
    assert counted(counter, stress) == pytest.approx(expected, rel=0.005, abs=0)


def test_a_mild_event_that_is_repeated_often_decides_the_plane():
    rare, often = np.zeros((2, 800, 4))
    rare[:, :2], often[:, 2:] = loads("road", 800, 1, 2), 0.2 * loads("road", 800, 2, 2)
    stress = np.zeros((1, 4, 6))
    stress[0, :2, 0], stress[0, 2:, 1] = 20, 20
    result = damage(stress, IRON, events=[Event("rare", rare), Event("often", often, 1e14)])
    assert result.normal[0] == pytest.approx([0, 1, 0], abs=1e-3)


@pytest.mark.parametrize("method", ["tension", "shear"])
def test_neither_blocks_nor_frame_nor_a_copy_of_the_counter_matter(method):
    stress = unit_stress(7, 9, 6, 8)
    counter = counter_of(stress, [Event("a", loads("road", 2000, 9, 8))], method)
    expected = counted(counter, stress)
    copy = pickle.loads(pickle.dumps(counter))
    assert [counted(copy, node[None])[0] for node in stress] == expected.tolist()
    turn = Rotation.random(random_state=9).as_matrix()
    turned = (turn @ stress[..., AS_MATRIX] @ turn.T)[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    assert counted(counter, turned) == pytest.approx(expected, rel=0.005, abs=0)


@pytest.mark.parametrize(("unit", "offset"), [(1e-60, 0), (1e60, 0), (1, 1e7)])
def test_neither_do_the_loads_units_nor_a_large_preload(unit, offset):
    table, stress = loads("road", 2000, 4, 5), unit_stress(4, 4, 8, 5)
    static = -offset * stress.sum(axis=1)
    result = damage(cp.Superposition(stress / unit, (table + offset) * unit), IRON, static=static)
    assert result.damage == pytest.approx(
        damage(cp.Superposition(stress, table), IRON).damage, rel=1e-4, abs=0
    )


def test_steady_loads_idle_nodes_invalid_nodes_and_no_nodes():
    stress = unit_stress(3, 0, 8, 5)
    assert (counted(counter_of(stress, [Event("a", np.ones((2000, 5)))]), stress) == 0).all()
    stress[0], stress[1, 2, 3] = 0, np.nan
    counter = counter_of(stress, [Event("a", loads("road", 2000, 0, 5)), Event("b", np.ones((1, 5)), 9)])
    idle, invalid, loaded = counted(counter, stress)
    assert idle == 0 < loaded
    assert np.isnan(invalid)
    assert counted(counter, stress[:0]).shape == (0,)


def test_a_ripple_beyond_the_strength_is_fatal_on_whichever_plane_it_shows():
    table, stress = loads("drift", 1500, 1, 6), unit_stress(60, 1, 35, 6)
    counter = counter_of(stress, [Event("a", table)], rule="gerber")
    expected = counted(type(counter)(**vars(counter) | {"shortcut": None}), stress)
    assert 5 < np.isinf(expected).sum() < 55
    assert counted(counter, stress) == pytest.approx(expected, rel=0.005, abs=0)
