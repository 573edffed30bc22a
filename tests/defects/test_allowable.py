from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from critplane.engine import chunks
from critplane.model import Sides
from histories import EVERY_CRITERION, sinusoid, suited
from meshes import block, kirsch, model_of, ring
from yardstick import workloads

pytestmark = pytest.mark.filterwarnings("ignore:defects as small as")

STRESS = np.concatenate([workloads.history(kind, 6, steps=12) for kind in workloads.KINDS])
IRON = cp.Material(axial_limit=200, torsion_limit=170, ultimate_strength=700, hardness=280, defect_size=500)
LIMITS = ("axial_limit", "torsion_limit", "pulsating_axial_limit", "pulsating_torsion_limit")


def allowable(*arguments, **keys):
    return cp.assess(*arguments, allowable_defect=True, **keys).allowable_defect_size


@pytest.mark.parametrize("hold", [None, "static"])
@pytest.mark.parametrize("criterion", EVERY_CRITERION)
def test_the_map_as_the_field_gives_utilization_one(criterion, hold):
    iron, keys = suited(criterion, defect_size=500), {"static": [30, 0, 10, 5, 0, 0], "hold": hold}
    sizes = allowable(STRESS, iron, criterion, **keys)
    result = cp.assess(STRESS, iron, criterion, defect_size=sizes, **keys)
    np.testing.assert_allclose(result.utilization, 1, rtol=3e-3 if hold else 1e-3)


@pytest.mark.filterwarnings("ignore:.*It is estimated as")
@pytest.mark.parametrize("pulsating", [{}, {"pulsating_axial_limit": None, "pulsating_torsion_limit": None}])
@pytest.mark.parametrize("criterion", EVERY_CRITERION)
def test_a_field_equals_a_card_with_the_limits_that_it_leaves(criterion, pulsating):
    iron = suited(criterion, defect_size=500).model_copy(update=pulsating)
    sizes = np.resize([500 / 1.2**6, 4000], len(STRESS))
    found = cp.assess(STRESS, iron, criterion, defect_size=sizes)
    needed = allowable(STRESS, iron, criterion)
    for start, factor in enumerate([1.2, 0.5 ** (1 / 6) / 2]):
        card = iron.model_copy(
            update={key: factor * getattr(iron, key) for key in LIMITS if getattr(iron, key)}
        )
        expected = cp.assess(STRESS[start::2], card, criterion).utilization
        np.testing.assert_allclose(found.utilization[start::2], expected, rtol=3e-3)
        assert np.array_equal(needed[start::2] < sizes[start], expected > 1)


def test_murakamis_formula_solved_for_the_size():
    iron = cp.Material(hardness=330, defect_size=136)
    assert allowable(sinusoid(xx=250), iron, "endo")[0] == pytest.approx((1.41 * 450 / 250) ** 6, rel=1e-3)
    softer = allowable(sinusoid(xx=200), iron, "endo", hardness=230)[0]
    assert softer == pytest.approx((1.41 * 350 / 200) ** 6, rel=1e-3)


def test_the_map_is_for_the_worst_place_wherever_the_cards_defect_lay():
    cards = [
        cp.Material(hardness=330, defect_size=136, defect_location=place) for place in ("surface", "interior")
    ]
    sizes = [allowable(sinusoid(xx=250), card, "endo")[0] for card in cards]
    assert sizes == pytest.approx([(1.41 * 450 / 250) ** 6] * 2, rel=1e-3)


def test_plane_stresses_are_those_of_the_load():
    plain, scaled = cp.assess(STRESS, IRON, "matake"), cp.assess(STRESS, IRON, "matake", defect_size=3000)
    np.testing.assert_allclose(scaled.shear_amplitude, plain.shear_amplitude, rtol=1e-3)


def test_an_own_criterion_and_fixed_constants_scale_as_a_whole():
    @cp.plane_criterion(plane="greatest_shear")
    def tresca(plane, material):
        return plane.shear_amplitude / material.torsion_limit

    fixed = IRON.model_copy(update={"constants": {"crossland": {"weight": 0.1, "limit": 170}}})
    sizes = [allowable(sinusoid(xy=187), *given)[0] for given in ((IRON, tresca), (fixed, "crossland"))]
    assert sizes == pytest.approx([500 / 1.1**6] * 2, rel=1e-3)


@pytest.mark.parametrize("criterion", ["findley", "carpinteri"])
def test_unloaded_invalid_and_no_nodes(criterion):
    stress = np.zeros((2, 3, 6))
    stress[1, 0, 0] = np.nan
    with pytest.warns(cp.InputWarning, match="NaN"):
        np.testing.assert_equal(allowable(stress, IRON, criterion), [np.inf, np.nan])
    assert cp.assess(stress[:1], IRON, criterion, defect_size=np.inf).utilization[0] == 0
    assert allowable(stress[:0], IRON, criterion, defect_size=500).shape == (0,)


def test_the_intrinsic_size_bounds_the_limit():
    iron = IRON.model_copy(update={"intrinsic_defect_size": 500 / 1.25**6})
    assert cp.assess(sinusoid(xx=250), iron, defect_size=0).utilization[0] == pytest.approx(1, rel=1e-3)
    assert allowable(sinusoid(xx=255), iron)[0] == 0


def test_without_it_small_sizes_draw_a_warning_and_a_flag():
    with pytest.warns(cp.InputWarning, match="intrinsic_defect_size"):
        result = cp.assess(np.repeat(sinusoid(xx=100), 2, axis=0), IRON, defect_size=[5, 400])
    assert list(result.flags) == [cp.Flag.DEFECT_OUT_OF_RANGE, 0]


@pytest.mark.parametrize("criterion", ["findley", "carpinteri"])
def test_superposition_and_chunks_change_nothing(criterion, monkeypatch):
    rng = np.random.default_rng(0)
    unit, loads, hardness = rng.normal(0, 40, (40, 3, 6)), rng.normal(size=(9, 3)), rng.uniform(200, 350, 40)
    keys = {"allowable_defect": True, "hardness": hardness, "defect_size": hardness * 5}
    expected = cp.assess(np.einsum("sc,nck->nsk", loads, unit), IRON, criterion, **keys)
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 21)
    found = cp.assess(cp.Superposition(unit, loads), IRON, criterion, threads=3, **keys)
    np.testing.assert_allclose(found.utilization, expected.utilization, rtol=1e-3)
    np.testing.assert_allclose(found.allowable_defect_size, expected.allowable_defect_size, rtol=6e-3)


@pytest.mark.filterwarnings("ignore:the mesh is too coarse")
@pytest.mark.parametrize("criterion", ["findley", "carpinteri"])
def test_a_node_under_a_critical_distance_meets_its_own_defect(criterion):
    mesh = ring("hexahedron", (12, 6, 1))
    model = model_of(mesh, kirsch(mesh[0])[:, None] * np.array([90, -60])[:, None, None])
    keys = {
        "tcd": "line",
        "critical_distance": 0.1,
        "symmetry": "x=0,y=0,z=0,z=1",
        "static": [0, 20, 0, 0, 0, 0],
    }
    plain = cp.assess_mesh(model, IRON, criterion, allowable_defect=True, **keys)[criterion]
    beneath = plain.source != np.arange(len(plain.source))
    sizes = np.where(beneath, plain.allowable_defect_size, 500)
    found = cp.assess_mesh(model, IRON, criterion, defect_size=sizes, **keys)[criterion]
    assert beneath.any()
    np.testing.assert_allclose(found.utilization, np.where(beneath, 1, plain.utilization), rtol=1e-3)


def test_a_node_with_two_sides_allows_the_smaller_defect_and_other_sets_none():
    points, cells = block("hexahedron", (1, 1, 1))
    sides = Sides(np.array([2]), sinusoid(xx=220), cells, np.array([2]))
    model = cp.Model(
        stress=np.repeat(sinusoid(xx=200), 8, axis=0), node_labels=np.arange(8), points=points, cells=cells
    )
    model = replace(model, sides=sides, node_sets={"some": np.arange(4)})
    sizes = cp.assess_mesh(model, IRON, sets="some", allowable_defect=True)["findley"].allowable_defect_size
    np.testing.assert_allclose(sizes, [500, 500, 500 / 1.1**6, 500, *[np.nan] * 4], rtol=1e-3)
    found = cp.assess_mesh(model, IRON, sets="some", defect_size=sizes)["findley"]
    np.testing.assert_allclose(found.utilization[:4], 1, rtol=1e-3)


@pytest.mark.parametrize(
    ("material", "keys", "words"),
    [
        ("EN-GJS-400-18", {"allowable_defect": True}, "needs defect_size"),
        ("EN-GJS-700-2", {"hardness": 250}, "needs hardness"),
        (IRON, {"defect_size": 0}, "intrinsic_defect_size"),
        (IRON, {"defect_size": -1}, "-1 at node 1"),
        (IRON, {"hardness": np.nan}, "missing at node 1"),
        (IRON, {"defect_size": [1, 2]}, "Give one number"),
        ("EN-GJS-600-3", {"defect_size": 500, "life": True}, "no life"),
    ],
)
def test_what_cannot_be_done_is_refused(material, keys, words):
    with pytest.raises(cp.InputError, match=words):
        cp.assess(STRESS, material, "matake", **keys)
