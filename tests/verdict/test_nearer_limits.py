"""The doubts see every limit that a run is judged by, and every way to state the same load."""

import numpy as np
import pytest

import critplane as cp
from critplane.analysis import Analysis
from critplane.material import as_material
from critplane.material.data_sheet import card_of_grade
from critplane.options import Options
from meshes import block, kirsch, model_of, notched, ring

pytestmark = pytest.mark.filterwarnings("ignore::critplane.InputWarning")
IRON, STRONG_IRON, NOTCHED = "EN-GJS-400-18", "EN-GJS-700-2", "EN-GJS-600-3-notched"
QUARTER = ["x=0", "y=0"]


def doubts(found):
    (result,) = found.values() if isinstance(found, dict) else [found]
    return [each.kind for each in result.doubts]


def changed(name, **keys):
    return cp.Material(**as_material(name).model_dump(exclude_defaults=True) | keys)


def xx(*values):
    return np.outer(values, [1, 0, 0, 0, 0, 0]).astype(float)


def uniform(history, mesh=None, **fields):
    points, cells = mesh or block("hexahedron", (2, 2, 2), (10, 10, 10))
    stress, labels = np.tile(np.array(history, float), (len(points), 1, 1)), np.arange(len(points)) + 1
    return cp.Model(stress=stress, node_labels=labels, points=points, cells=cells, **fields)


def coarse_hole(nominal):
    mesh = ring("hexahedron", (3, 3, 1), inner=10, outer=40, height=10)
    stress = nominal * kirsch(mesh[0] / 10)
    return model_of(mesh, np.stack([stress, -stress], axis=1))


@pytest.mark.parametrize("defect", [{"defect_size": 3900}, {"pores": [[10.2, 0.1, 5, 3900]]}])
def test_a_coarse_mesh_at_a_defect_near_its_limit(defect):
    assert doubts(cp.assess_mesh(coarse_hole(35), STRONG_IRON, symmetry=QUARTER)) == []
    assert doubts(cp.assess_mesh(coarse_hole(35), STRONG_IRON, symmetry=QUARTER, **defect)) == ["coarse_mesh"]


def test_a_coarse_mesh_near_the_life_that_was_asked_for():
    assert doubts(cp.assess_mesh(coarse_hole(35), IRON, symmetry=QUARTER)) == []
    assert doubts(cp.assess_mesh(coarse_hole(35), IRON, symmetry=QUARTER, cycles=1e9)) == ["coarse_mesh"]


def test_a_coarse_mesh_just_below_the_knee():
    found = cp.life.damage_mesh(coarse_hole(55), IRON, symmetry=QUARTER, miner="original", repeats=1e8)
    assert found["tension"].damage.max() == 0
    assert doubts(found) == ["coarse_mesh"]


@pytest.mark.parametrize("defect", [{"defect_size": 1700}, {"pores": [[5, 5, 0.5, 1700]]}])
def test_a_second_opinion_on_a_defect(defect):
    card, part = cp.Material(**card_of_grade("EN-GJS-500-7"), defect_size=500), uniform(xx(0, 200))
    assert cp.assess_mesh(part, card, "auto", **defect)["auto"].verdict == "fail"
    assert doubts(cp.assess_mesh(part, card, "crossland", **defect)) == ["mean_stress", "second_opinion"]


def test_a_second_opinion_on_the_life_that_was_asked_for():
    (doubt,) = cp.assess(xx(-10, -440)[None], IRON, cycles=1e9).doubts
    damage = cp.assess(xx(-10, -440)[None], IRON, "crossland", cycles=1e9).damage[0]
    assert doubt.kind == "second_opinion" and f"a damage of {damage:#.3g}" in doubt.message


def test_a_failure_probability_of_one_is_no_pass():
    def assessed(amplitude):
        card = changed(STRONG_IRON, defects={"pores": {"location": 3000, "scale": 800, "volume": 100}})
        return cp.assess_mesh(uniform(xx(amplitude, -amplitude)), card, failure_probability=True)

    assert doubts(assessed(160)) == ["failure_probability"]
    assert doubts(assessed(50)) == []


def test_a_flat_face_is_no_notch_though_the_card_has_no_distance():
    card = changed(NOTCHED, critical_distance=None, critical_distance_torsion=None, sources={})
    part = uniform(xx(240, -240))
    assert doubts(cp.assess_mesh(part, card)) == ["notch_card"]
    assert doubts(cp.assess_mesh(part, card, tcd="line", critical_distance=0.131)) == ["notch_card"]


def test_torsion_above_the_plain_limit():
    card = changed(NOTCHED, plain_axial_limit=240, plain_torsion_limit=150)
    assert doubts(cp.assess(cp.sinusoid({"xy": 175}), card)) == ["notch_card"]
    assert doubts(cp.assess(cp.sinusoid({"xy": 145}), card)) == []


def test_a_card_in_pascals_that_is_listed_second():
    sets = {"A": {"hexahedron": np.arange(4)}, "B": {"hexahedron": np.arange(4, 8)}}
    cards = {"A": STRONG_IRON, "B": cp.Material(axial_limit=250e6, torsion_limit=160e6)}
    assert doubts(cp.assess_mesh(uniform(xx(100, -100), element_sets=sets), cards)) == ["units"]


@pytest.mark.parametrize("criterion", ["findley", "crossland"])
def test_torsion_above_the_pulsating_limit(criterion):
    card = cp.Material(axial_limit=300, torsion_limit=180, pulsating_torsion_limit=130, ultimate_strength=800)
    assert doubts(cp.assess(cp.sinusoid({"xy": 155}, mean={"xy": 155}), card, criterion)) == ["mean_stress"]
    assert doubts(cp.assess(cp.sinusoid({"xy": 125}, mean={"xy": 125}), card, criterion)) == []
    assert doubts(cp.assess(cp.sinusoid({"xy": 175}), card, criterion)) == []


def test_a_mean_stress_above_the_amplitude():
    card = cp.Material(
        axial_limit=300, torsion_limit=175, mean_stress_sensitivity=0.2, ultimate_strength=1500
    )
    # By the card's line, 210 + 0.2 * 600 is above 300.
    assert "mean_stress" in doubts(cp.assess(cp.sinusoid({"xx": 210}, mean={"xx": 600}), card, "crossland"))


def test_yielding_under_a_cycle_that_the_criterion_does_not_see():
    found = cp.assess(xx(-100, -480)[None], cp.Material(**card_of_grade("EN-GJS-400-15")), "swt")
    assert found.utilization[0] == 0 and "yielding" in doubts(found)


@pytest.mark.parametrize("loads", [[[150, 0], [-150, 0]] + [[0, 100]] * 1000, [[75, -400], [-75, -400]]])
def test_stress_along_a_sharp_edge_does_not_hide_a_cycle_across_it(loads):
    part = uniform(np.eye(6)[1:3], notched("hexahedron", (4, 4, 2)))
    assert doubts(cp.assess_mesh(part, STRONG_IRON, loads=loads)) == ["singular_edge"]


@pytest.mark.parametrize(
    ("history", "options"),
    [
        (xx(150, 150), {}),
        (xx(150, 0), {"loads": [[1, 1], [1, -1]]}),
        (xx(0, 0), {"static": xx(100)[0]}),
        (xx(3e-4, -3e-4), {"static": xx(100)[0]}),
    ],
)
def test_stress_that_does_not_alternate(history, options):
    assert doubts(cp.assess_mesh(uniform(history), STRONG_IRON, **options)) == ["no_cycle"]


def counted(grade, method, cases, events, as_one_table=False):
    card = cp.Material(**card_of_grade(grade))
    if as_one_table:
        (often, times), (rare, _) = events
        loads = np.vstack([np.tile(often, (200, 1)), rare])
        return cp.life.damage(cp.Superposition(np.array([cases]), loads), card, method, repeats=times / 200)
    events = [cp.life.Event(str(place), *event) for place, event in enumerate(events)]
    return cp.life.damage([cases], card, method, events=events)


def test_tension_does_not_pass_steel_above_its_torsion_limit():
    normal, shear = np.eye(6)[[0, 3]]
    assert counted("S355", "shear", [shear], [([[150], [-150]], 1e6)]).verdict == "fail"
    assert doubts(counted("S355", "tension", [shear], [([[150], [-150]], 1e6)])) == ["torsion"]
    assert doubts(counted("S355", "tension", [shear], [([[115], [-115]], 1e6)])) == []
    assert doubts(counted("S355", "tension", [normal], [([[200], [-200]], 1e6)])) == []


@pytest.mark.parametrize("as_one_table", [False, True])
def test_a_rare_cycle_does_not_hide_the_mean_stress_of_frequent_ones(as_one_table):
    events = [([[0], [122]], 1e6), ([[0], [-122]], 1)]
    assert doubts(counted("EN-GJL-250", "tension", xx(1), events, as_one_table)) == ["mean_stress"]


def test_a_rare_cycle_does_not_hide_frequent_ones_out_of_phase():
    angles = np.linspace(0, 2 * np.pi, 36, endpoint=False)
    events = [(np.c_[102 * np.sin(angles), 56 * np.cos(angles)], 1e9), ([[340, 0], [-340, 0]], 1)]
    assert doubts(counted("S355", "shear", np.eye(6)[[0, 3]], events)) == ["out_of_proportion"]


def test_the_damage_of_a_life_is_judged_by_the_jobs_own_limit():
    def verdict(**limit):
        options = Options(material=IRON, cycles=1.8e6, **limit)
        return Analysis(options, uniform(xx(168, -168))).run().verdict

    assert verdict().word == "pass"
    assert "The damage by findley reaches 0.6" in " ".join(verdict(fail_above=0.5).reasons)
