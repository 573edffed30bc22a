import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from counted_loads import KINDS, loads, unit_stress
from critplane.life import Event, damage
from critplane.lives.plane_search import Stage, worst_planes
from critplane_kernels.counting.signals import DAMAGE, SIZE

IRON, GRAY = "EN-GJS-400-18", "downing-gray"
CARDS = {"tension": IRON, "shear": IRON, "downing": GRAY}
AXIAL, TWIST = np.eye(6)[0], np.eye(6)[3]
MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]
TURNS = Rotation.random(4, random_state=0).as_matrix()


def turned(stress, turn):
    return (turn @ stress[..., MATRIX] @ turn.T)[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]


def in_frames(tensor):
    return np.array([turned(tensor, turn) for turn in TURNS])[:, None]


@pytest.mark.parametrize("samples", [2, 17, 64, 65, 66, 129, 3000])
@pytest.mark.parametrize("miner", ["elementary", "haibach", "original"])
def test_a_uniaxial_mesh_gives_the_life_of_the_point_in_any_frame(samples, miner):
    signal = np.random.default_rng(samples).integers(-4, 6, samples) * 50.0
    signal[:2] = 300, -250
    result = damage(cp.Superposition(in_frames(AXIAL), signal), IRON, miner=miner)
    point = cp.life.signal_damage(signal, IRON, miner=miner)
    assert result.repeats_to_failure == pytest.approx(point.repeats_to_failure, rel=1e-6)
    assert np.abs((result.normal * TURNS[:, :, 0]).sum(axis=1)) == pytest.approx(1)


@pytest.mark.parametrize("size", [40, 110])  # lives of many blocks, and of few
def test_so_does_downings_model(size):
    signal = size * loads("white", 200)[:, 0] + 20
    result = damage(cp.Superposition(in_frames(AXIAL), signal), GRAY, "downing")
    point = cp.cast_iron.life(GRAY, elastic_stress=signal)
    assert result.repeats_to_failure == pytest.approx(point.repeats_to_failure, rel=1e-5)
    assert result.miner_damage == pytest.approx(1 / point.by_miner, rel=1e-5)


@pytest.mark.parametrize(("kind", "factor"), [("tensor", 1), ("engineering", 2)])
def test_supplied_strain_gives_the_published_block_life(kind, factor):
    strain = in_frames(np.array([1, -0.26, -0.26, 0, 0, 0])) * np.repeat([1, factor], 3)
    history = 1e-3 * np.array([3, -1, 2, -3, 1, -2, 2.5, 0.5])
    result = damage(cp.Superposition(strain, history), GRAY, "downing", strain=kind)
    assert result.repeats_to_failure == pytest.approx(196.29, abs=0.1)


@pytest.mark.parametrize(
    ("method", "tensor", "amplitude", "mean", "cycles"),
    [
        ("tension", AXIAL, 250, 0, 2e6 * (250 / 173) ** (-1 / 0.078)),
        ("shear", TWIST, 220, 0, 2e6 * (220 / 167) ** (-1 / 0.099)),
        ("shear", AXIAL, 173, 0, 2e6),
        ("shear", AXIAL, 173 * (1 - 100 / 460), 100, 2e6),
    ],
)
def test_constant_amplitude_gives_the_life_of_the_curve(method, tensor, amplitude, mean, cycles):
    wave = mean + amplitude * np.sin(np.linspace(0, 6 * np.pi, 36, endpoint=False))
    result = damage(in_frames(tensor) * wave[:, None], IRON, method, repeats=10)
    assert result.damage == pytest.approx(30 / cycles, rel=1e-6)


def test_the_plane_of_the_shear_method_bears_its_damage():
    steel = cp.Material(axial_limit=200, torsion_limit=130, torsion_curve={"exponent": -0.1, "cycles": 1e6})
    stress = np.array([120.0, -40, 30, 70, -20, 50])
    result = damage(np.array([[stress, -stress]]), steel, "shear", mean_stress_rule="none")
    traction = stress[MATRIX] @ result.normal[0]
    across = traction @ result.normal[0]
    amplitude = np.sqrt(1 - 0.3**2) * np.sqrt(traction @ traction - across**2) + 0.3 * abs(across)
    assert result.damage[0] == pytest.approx((amplitude / 130) ** 10 / 1e6)


@pytest.mark.parametrize("kind", KINDS)
def test_no_plane_of_a_sweep_is_much_worse_and_the_plane_found_bears_the_damage(kind):
    table, stress = loads(kind, 500), unit_stress(2, seed=1)
    result = damage(cp.Superposition(stress, table), IRON)
    card, normals = cp.Material.load(IRON), Rotation.random(1500, random_state=1).as_matrix()[:, 0]

    def on_plane(node, normal):
        cycles = cp.life.rainflow(table @ (stress[node][:, MATRIX] @ normal @ normal), repeating=True)
        amplitudes = cycles.range / 2 / (1 - cycles.mean / card.ultimate_strength)
        return ((amplitudes / 173) ** (1 / 0.078)).sum() / 2e6

    for node in range(2):
        assert result.damage[node] == pytest.approx(on_plane(node, result.normal[node]), rel=1e-6, abs=0)
        assert result.damage[node] > 0.98 * max(on_plane(node, normal) for normal in normals)


@pytest.mark.parametrize("method", CARDS)
def test_neither_frame_order_threads_nor_form_of_input_matter(method):
    table, stress = loads("bursts", 400), unit_stress(6, size=12)

    def found(given, **options):
        return damage(given, CARDS[method], method, **options).damage

    expected = found(cp.Superposition(stress, table), threads=1)
    assert (found(cp.Superposition(stress[::-1], table), threads=3)[::-1] == expected).all()
    assert found(cp.Superposition(stress[2:3], table)) == expected[2]
    assert found(cp.Superposition(turned(stress, TURNS[0]), table)) == pytest.approx(
        expected, rel=0.02, abs=0
    )
    assert found(table @ stress) == pytest.approx(expected, rel=0.02, abs=0)


@pytest.mark.parametrize("cases", [1, 3, 4, 6, 8])
def test_any_number_of_cases_and_a_static_one(cases):
    rng = np.random.default_rng(cases)
    table, stress, static = (
        rng.normal(size=(450, cases)),
        rng.normal(0, 10, (3, cases, 6)),
        rng.normal(0, 50, 6),
    )
    result = damage(cp.Superposition(stress, table), IRON, static=static)
    assert result.damage == pytest.approx(damage(table @ stress + static, IRON).damage, rel=0.02, abs=0)


def test_the_original_rule_finds_a_small_island_of_damage_beside_a_higher_peak():
    stress = np.array([[AXIAL, turned(AXIAL, Rotation.from_rotvec([0, 0.3, 1.4]).as_matrix())]])
    events = [Event("rare", [[200, 0], [-200, 0]]), Event("often", [[0, 173.3], [0, -173.3]], 1e5)]
    result = damage(stress, IRON, events=events, miner="original")
    assert result.damage[0] == pytest.approx(1e5 / 2e6 * (173.3 / 173) ** (1 / 0.078), rel=0.002)


@pytest.mark.parametrize("method", CARDS)
def test_a_duty_cycle_is_its_events_written_out(method):
    rng = np.random.default_rng(2)
    tables = [rng.normal(mean, 1, (size, 3)) for mean, size in ((1, 40), (-1, 70), (0, 1), (0, 9))]
    repeats, stress = (3, 5, 2, 1), unit_stress(4, size=6)
    events = [
        Event(name, *event) for name, event in zip("abcd", zip(tables, repeats, strict=True), strict=True)
    ]
    result = damage(stress, CARDS[method], method, events=events)
    whole = np.vstack([np.tile(table, (count, 1)) for table, count in zip(tables, repeats, strict=True)])
    assert result.damage == pytest.approx(
        damage(whole @ stress, CARDS[method], method).damage, rel=2e-3, abs=0
    )
    assert list(result.shares) == [*"abcd", "transitions"]
    assert sum(result.shares.values()) == pytest.approx(1)


def test_events_add_on_one_plane_and_not_each_on_its_own():
    events = [Event("x", [[200, 0], [-200, 0]], 300), Event("y", [[0, 200], [0, -200]], 100)]
    result = damage(np.eye(6)[None, :2], IRON, events=events)
    assert result.damage[0] == pytest.approx(300 / 2e6 * (200 / 173) ** (1 / 0.078))
    assert result.shares["x"][0] == pytest.approx(1)


def test_the_swing_between_two_steady_events_is_counted():
    result = damage(AXIAL[None, None], IRON, events=[Event("up", [173], 50), Event("down", [-173], 50)])
    assert (result.damage[0], result.shares["transitions"][0]) == pytest.approx((1 / 2e6, 1))


def test_in_cast_iron_the_order_of_events_matters():
    high, low = Event("high", [0.003, -0.003], 60), Event("low", [0.001, -0.001], 100_000)
    falling, rising = (
        damage(AXIAL[None, None], GRAY, "downing", events=events, strain="tensor").repeats_to_failure[0]
        for events in ([high, low], [low, high])
    )
    loops = cp.cast_iron.life(GRAY, strain=[0.003, -0.003, 0.001, -0.001])  # the small one hangs in the large
    (low_life, high_life), (low_rate, high_rate) = loops.cycles_to_failure, loops.rate
    used = 60 / high_life
    left = (1 - used) ** ((low_rate + 1) / (high_rate + 1))  # Downing's Eq. 46
    assert falling == pytest.approx((used + left) / (used + 100_000 / low_life), rel=1e-3)
    assert rising > 1.2 * falling


@pytest.mark.parametrize("method", CARDS)
def test_zero_stress_does_no_damage_and_invalid_stress_is_flagged(method):
    stress = np.zeros((4, 1, 6))
    stress[:, 0, 0] = 0, np.nan, np.inf, 100
    with pytest.warns(cp.InputWarning, match="2 of 4 nodes"):
        result = damage(stress, CARDS[method], method, events=[Event("a", loads("white", 400)[:, 0] / 3)])
    assert (result.damage[0], result.repeats_to_failure[0], result.shares["a"][0]) == (0, np.inf, 0)
    assert np.isnan([result.damage[1:3], result.repeats_to_failure[1:3], result.shares["a"][1:3]]).all()
    assert result.flags.tolist() == [0, cp.Flag.INVALID_STRESS, cp.Flag.INVALID_STRESS, 0]


@pytest.mark.parametrize(
    "options", [{"material": IRON, "mean_stress_rule": "swt"}, {"material": GRAY, "method": "downing"}]
)
def test_compression_alone_does_no_damage_by_smith_watson_and_topper(options):
    assert (damage(cp.Superposition(in_frames(AXIAL), [-50, -200, -90, -150]), **options).damage == 0).all()


def test_no_nodes():
    assert damage(np.empty((0, 5, 6)), IRON).normal.shape == (0, 3)


def test_a_short_life_is_flagged_and_pascals_draw_a_warning():
    assert damage([[300 * AXIAL, -300 * AXIAL]], IRON).flags[0] == cp.Flag.LOW_CYCLE_LIFE
    for method, card in CARDS.items():
        with pytest.warns(cp.InputWarning, match="pascals"):
            assert damage([[2e8 * AXIAL, 1e8 * AXIAL, -1e8 * AXIAL]], card, method).damage[0] > 1


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "sheer"}, "Did you mean 'shear'"),
        ({"method": "downing"}, r"\[cast_iron\]"),
        ({"method": "downing", "material": "downing-cg"}, "life_coefficient"),
        ({"method": "downing", "material": GRAY, "miner": "haibach"}, "own life law"),
        ({"method": "downing", "material": GRAY, "strain": "tensor"}, "plain ratio"),
        ({"strain": "tensor"}, "counts stress"),
        ({"repeats": 0}, "above 0"),
        ({"events": [Event("a", [[1, 2]]), Event("A", [[1, 2]])]}, "two events"),
        ({"events": [Event("a", [[1, np.nan]])]}, "event 'a': loads"),
        ({"events": []}, "one Event or more"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises(cp.InputError, match=message):
        damage(**{"stress": np.ones((1, 2, 6)), "material": IRON} | options)


def test_an_events_name_is_spelt_one_way():
    result = damage(AXIAL[None, None], IRON, events=[Event("Pave\u0301 2", [100, -100])])
    assert list(result.shares) == ["pav\u00e9_2", "transitions"]


@pytest.mark.parametrize(
    ("name", "key"), [("Rough road (2)", "rough_road_2"), ("kerb\u00a07.5 kmh", "kerb_7_5_kmh")]
)
def test_an_event_may_be_named_as_files_are(name, key):
    assert Event(name, [100, -100]).key == key


def test_each_node_keeps_its_own_plane_when_a_closer_look_lowers_its_damage():
    peaks, looks = np.array([[1.0, 0, 0], [0, 1, 0]]), []

    def damage(planes, nodes, found):
        fall = np.where(nodes == 0, 0.01 ** len(looks), 1)
        found[:, DAMAGE] = found[:, SIZE] = fall * np.exp((planes[:, :3] * peaks[nodes]).sum(axis=1) ** 2)

    stage = Stage(damage, look_round=lambda *_: looks.append(1))
    best = worst_planes([stage], 2, 1, 1.0, False)
    np.testing.assert_allclose(np.abs(best[:, :3]), peaks, atol=0.01)
