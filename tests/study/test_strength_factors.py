"""A factor acts as a card whose limits and curves were multiplied by hand, and only where it should."""

from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from histories import EVERY_CRITERION
from meshes import block, kirsch, model_of, node_at, notched, ring
from yardstick import workloads

pytestmark = pytest.mark.filterwarnings("ignore:.*(is meant for|case_b_limit|findley's weight)")


def card(factor=1.0, **keys):
    keys = {"group": "GJS", "scatter": 1.25, "ultimate_strength": 400, "defect_size": 300} | keys
    return cp.Material(
        axial_limit=150 * factor,
        torsion_limit=110 * factor,
        axial_curve={"exponent": -0.1, "coefficient": 600 * factor},
        torsion_curve={"exponent": -0.08, "cycles": 1e6},
        **keys,
    )


FACTORS = np.array([0.6, 1.0, 1.3])
STRESS = 0.5 * workloads.history("general", 3, steps=12)


@pytest.mark.parametrize("keys", [{}, {"mean_stress_sensitivity": 0.3}])
@pytest.mark.parametrize("criterion", EVERY_CRITERION)
def test_limit_life_and_allowable_defect_are_those_of_the_weaker_card(criterion, keys):
    options = {"life": True, "allowable_defect": True, "hold": "mean" if keys else None}
    found = cp.assess(STRESS, card(**keys), criterion, strength_factor=FACTORS, **options)
    np.testing.assert_array_equal(found.strength_factor, FACTORS)
    for node, factor in enumerate(FACTORS):
        alone = cp.assess(STRESS[[node]], card(factor, **keys), criterion, **options)
        assert found.utilization[node] == pytest.approx(alone.utilization[0], rel=1e-3)
        assert found.allowable_defect_size[node] == pytest.approx(alone.allowable_defect_size[0], rel=1e-2)
        assert found.cycles_to_failure[node] == pytest.approx(alone.cycles_to_failure[0], rel=1e-2)


@pytest.mark.parametrize(("rows", "channels"), [(40, 3), (500, 3), (1200, 5)])
@pytest.mark.parametrize("method", ["tension", "shear", "findley", "modified_swt"])
def test_damage_is_that_of_the_weaker_card(method, rows, channels):
    unit = np.random.default_rng(1).normal(0, 20, (3, channels, 6))
    loads, options = (
        workloads.road(rows, channels),
        {"miner": "haibach", "static": np.full(6, 15.0), "repeats": 1e4},
    )
    found = cp.life.damage(cp.Superposition(unit, loads), card(), method, strength_factor=FACTORS, **options)
    for node, factor in enumerate(FACTORS):
        alone = cp.life.damage(cp.Superposition(unit[[node]], loads), card(factor), method, **options)
        assert found.damage[node] == pytest.approx(alone.damage[0], rel=5e-3)
        assert found.load_factor[node] == pytest.approx(alone.load_factor[0], rel=5e-3)


def test_the_bound_that_screens_knows_the_factor():
    unit = np.geomspace(1, 60, 200)[:, None, None] * np.eye(6)[:1]
    stress, factors = cp.Superposition(unit, workloads.road(300, 1)), np.resize([0.2, 1.0], 200)
    full, screened = (
        cp.life.damage(stress, card(), strength_factor=factors, screen=each) for each in (None, 1e-3)
    )
    assert (screened.flags & cp.Flag.SCREENED).any()
    assert (screened.damage >= full.damage * (1 - 1e-9)).all()


def test_downings_life_takes_the_square_of_the_factor_on_its_parameter():
    gray = cp.Material.load("downing-gray")
    plain, weaker = (
        cp.life.damage(cp.sinusoid({"xx": 120}), gray, "downing", strength_factor=each) for each in (1, 0.9)
    )
    assert weaker.miner_damage / plain.miner_damage == pytest.approx(0.9**-8)


@pytest.fixture
def cube():
    mesh = block("hexahedron", (4, 4, 4), (20, 20, 20))
    model = model_of(mesh, np.zeros((125, 1, 3, 3)))
    top = np.flatnonzero(model.points[:, 2] == 20)
    return replace(model, stress=np.tile(cp.sinusoid({"xx": 75}), (125, 1, 1)), node_sets={"TOP": top})


def test_roughness_acts_on_the_skin_by_set_and_the_others_everywhere(cube):
    options = {"roughness": {"top": 1, "*": 200}, "temperature": 300, "survival": 0.975}
    found = cp.assess_mesh(cube, card(), symmetry="x=0", **options)["findley"]
    places = {(10, 10, 20): 1, (10, 10, 0): 0.889, (10, 10, 10): 1, (0, 10, 10): 1, (20, 10, 10): 0.889}
    for place, roughness in places.items():
        node, product = node_at(cube.points, place), roughness * (1 - 1.6 * 0.3**2) * 168.63 / 200
        assert found.factors["roughness"][node] == pytest.approx(roughness, abs=5e-4)
        assert found.strength_factor[node] == pytest.approx(product, rel=1e-3)
        assert found.utilization[node] == pytest.approx(0.5 / product, rel=1e-3)


def test_without_a_mesh_roughness_acts_at_every_node_and_without_factors_the_product_is_one():
    assert cp.assess(STRESS, card(), roughness=200).strength_factor == pytest.approx([0.889] * 3, abs=5e-4)
    assert cp.assess(STRESS, card()).strength_factor.tolist() == [1, 1, 1]


@pytest.mark.filterwarnings("ignore:the critical distance is")
def test_a_node_that_takes_the_surfaces_result_takes_its_roughness(cube):
    found = cp.assess_mesh(cube, card(), roughness=200, tcd="line", critical_distance=3)["findley"]
    inner = [node_at(cube.points, place) for place in ((10, 10, 5), (10, 10, 10))]
    assert found.strength_factor[inner] == pytest.approx([0.889, 1], abs=5e-4)


def test_each_material_has_its_own_factor_and_its_own_choice_of_criterion(cube):
    materials = {"TOP": card(group="steel"), "*": card()}
    found = cp.assess_mesh(cube, materials, "auto", temperature=300)["auto"]
    top, bottom = (node_at(cube.points, (10, 10, z)) for z in (20, 0))
    assert found.utilization[[top, bottom]] == pytest.approx([0.5 / 0.72, 0.5 / 0.856], rel=1e-3)
    assert [each["chosen"] for each in found.settings["sets"].values()] == ["liu_zenner", "caim"]
    assert np.isnan(found.normal[top]).all() and np.isfinite(found.normal[bottom]).all()


@pytest.mark.parametrize(
    ("keys", "options", "message"),
    [
        ({"group": None}, {"roughness": 10}, 'group = "GJS"'),
        ({"scatter": None}, {"survival": 0.9}, "scatter = 1.25"),
        ({"ultimate_strength": None}, {"roughness": 10}, "ultimate_strength"),
        ({}, {"survival": 97.5}, "such as 0.975"),
        ({}, {"temperature": 573}, "from -25 to 500"),
        ({}, {"temperature": -60}, "from -25 to 500"),
        ({}, {"roughness": -1}, "Give Rz"),
        ({}, {"roughness": {"TOP": 6.3}}, "is missing at node .* stands for the rest"),
        ({}, {"roughness": {"TIP": 6.3}}, "Did you mean 'TOP'"),
        ({}, {"roughness": {"TOP": "fine"}}, "a number for each set"),
        ({}, {"strength_factor": 0}, "0.1 to 10"),
        ({}, {"support": "gradient", "tcd": "line", "critical_distance": 1}, "Keep one"),
        ({}, {"support": "steep"}, "gradient"),
    ],
)
def test_bad_input_is_refused_with_the_cure(cube, keys, options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.assess_mesh(cube, card(**keys), **options)


def test_what_is_probably_not_meant_is_said(cube):
    with pytest.warns(cp.InputWarning, match="give 0.975"):
        assert cp.assess(STRESS / 9, card(), survival=0.025).verdict == "doubtful"
    whole = replace(cube, node_sets=cube.node_sets | {"ALL": np.arange(125)})
    with pytest.warns(cp.InputWarning, match="TOP has no effect"):
        cp.assess_mesh(whole, card(), roughness={"ALL": 200, "TOP": 6.3})
    with pytest.raises(cp.InputError, match="support needs a mesh"):
        cp.assess(STRESS, card(), support="gradient")


def plate_with_hole(kind, radius):
    points, cells = ring(kind, (24, 12, 1), outer=3.0, height=0.2)
    unit = kirsch(points)[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
    stress = unit[:, None] * np.array([[30.0], [-30.0]])
    return cp.Model(
        stress=stress, node_labels=np.arange(len(points)) + 1, points=radius * points, cells=cells
    ), unit


@pytest.mark.parametrize(
    ("radius", "expected"),
    [
        (0.5, 1 + (14 / 3) ** 0.25 * 10**-0.175),
        (14 / 3, 1.473),
        (50, 1 + 7 / 150 * 10**0.325),
    ],
)
@pytest.mark.parametrize("kind", ["hexahedron20", "tetra10"])
def test_the_support_at_a_hole_is_that_of_a_gradient_of_seven_thirds_over_its_radius(kind, radius, expected):
    model, unit = plate_with_hole(kind, radius)
    planes = ["x=0", "y=0", "z=0", f"z={0.2 * radius}"]
    found = cp.assess_mesh(model, card(), support="gradient", symmetry=planes)["findley"]
    root = np.abs(unit).max(axis=1).argmax()
    assert found.strength_factor[root] == pytest.approx(expected, rel=0.005)
    assert found.utilization.max() == pytest.approx(90 / 150 / expected, rel=0.005), (
        "no node beneath is worse"
    )
    beneath = node_at(model.points, [radius * 3 ** (16 / 24), 0, 0])
    assert found.strength_factor[beneath] == 1


def test_support_follows_the_amplitude_in_any_frame_and_under_any_table():
    model, unit = plate_with_hole("hexahedron20", 5)
    expected = cp.assess_mesh(model, card(), support="gradient")["findley"].strength_factor
    preload = np.outer(model.points[:, 0], [9, 0, 0, 4, 0, 0])
    cases = replace(model, stress=np.stack([unit, preload], axis=1))
    loads = np.column_stack([30 * workloads.road(300, 1)[:, 0], np.ones(300)])
    found = cp.life.damage_mesh(cases, card(), loads=loads, support="gradient")["tension"]
    np.testing.assert_allclose(found.strength_factor, expected, rtol=1e-6)


def test_a_sharp_edge_gets_no_support():
    points, cells = notched("hexahedron")
    distance = np.hypot(*points[:, :2].T)
    model = model_of((points, cells), np.zeros((len(points), 1, 3, 3)))
    model = replace(model, stress=cp.sinusoid({"xx": 20}) / np.sqrt(distance + 0.1)[:, None, None])
    found = cp.assess_mesh(model, card(), support="gradient")["findley"]
    assert (found.strength_factor[distance < 0.3] == 1).all()
    assert found.strength_factor.max() > 1.05


@pytest.fixture
def bar_under_a_steep_and_a_uniform_load():
    points, cells = block("hexahedron20", (20, 1, 1), (5, 1, 1))
    stress = np.zeros((len(points), 2, 6))
    stress[:, 0, 1], stress[:, 1, 1] = np.exp(2 * (points[:, 0] - 5)), 1
    model = cp.Model(stress=stress, node_labels=np.arange(len(points)) + 1, points=points, cells=cells)
    return model, {"support": "gradient", "surface": True, "symmetry": ["x=0", "y=0", "y=1", "z=0", "z=1"]}


@pytest.mark.parametrize("as_events", [True, False])
@pytest.mark.parametrize(("flat", "slope"), [(130, 10), (45, 4)])
def test_a_rare_steep_cycle_lends_no_support_to_frequent_flat_ones(
    bar_under_a_steep_and_a_uniform_load, as_events, flat, slope
):
    model, options = bar_under_a_steep_and_a_uniform_load
    rare, often = [[200, 0], [-200, 0]], [[0, flat], [0, -flat]]
    loading = {"loads": rare + often * 1000}
    if as_events:
        loading = {"events": [cp.life.Event("rare", rare), cp.life.Event("often", often, 1000)]}
    curve = {"exponent": -1 / slope, "coefficient": 600}
    material = cp.Material(axial_limit=150, ultimate_strength=400, group="GJS", axial_curve=curve)
    found = cp.life.damage_mesh(model, material, **loading, **options)["tension"]
    assert np.nanmax(found.damage) >= 1000 * (flat / 600) ** slope


def test_a_flat_part_of_a_cycle_limits_the_support_only_if_it_governs(bar_under_a_steep_and_a_uniform_load):
    model, options = bar_under_a_steep_and_a_uniform_load

    def utilization(flat):
        loads = [[150, 0], [0, flat], [-150, 0], [0, -flat]]
        return np.nanmax(cp.assess_mesh(model, card(), "swt", loads=loads, **options)["swt"].utilization)

    assert utilization(140) == pytest.approx(140 / 150, rel=1e-3)
    assert utilization(40) == utilization(0) == pytest.approx(1 / (1 + 2**0.25 * 10**-0.175), rel=0.01)
