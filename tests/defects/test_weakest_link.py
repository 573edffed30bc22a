from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

import critplane as cp
from critplane.files import DATA
from critplane.model import Sides
from meshes import TURN, block, bottom, warped

CAVITIES = {"location": 150, "scale": 60, "volume": 100}
IRON = cp.Material(hardness=280, defect_size=500, defects={"cavity": CAVITIES})
BAR = np.array([6.0, 8, 20])
SIZE_PER_DEPTH = 800 * np.pi**0.5


def loaded(mesh, amplitude=200.0, **others):
    stress = np.zeros((len(mesh[0]), 2, 6))
    stress[..., 2] = np.outer(amplitude, [1, -1])
    return cp.Model(
        stress=stress, node_labels=np.arange(len(stress)), points=mesh[0], cells=mesh[1], **others
    )


def assessed(model, material=IRON, **keys):
    return cp.assess_mesh(model, material, "matake", failure_probability=True, **keys)["matake"]


def closed_form(deeper_than, amplitude=200, law=CAVITIES):
    """The expected number of fatal defects, from the volume that lies below each depth."""
    shallow, deep = ((factor * 400 / amplitude) ** 6 for factor in (1.41, 1.56))

    def density(size):
        return np.exp((law["location"] - size) / law["scale"]) / law["volume"]

    between = quad(
        lambda size: density(size) / law["scale"] * deeper_than(size / SIZE_PER_DEPTH), shallow, deep
    )
    return density(shallow) * deeper_than(0) - between[0]


def in_bar(depth):
    return np.prod(BAR - 2 * depth)


def expected_defects(result):
    return -np.log1p(-result.failure_probability)


@pytest.mark.parametrize(
    ("kind", "divisions"),
    [
        ("hexahedron", (1, 1, 1)),
        ("hexahedron", (7, 9, 11)),
        ("tetra", (2, 2, 3)),
        ("tetra10", (3, 3, 3)),
        ("wedge15", (2, 3, 2)),
        ("pyramid", (2, 2, 2)),
    ],
)
def test_a_uniform_bar_matches_the_closed_form_on_any_mesh(kind, divisions):
    points, cells = block(kind, divisions)
    result = assessed(loaded((warped(points) * BAR @ TURN, cells)))
    assert expected_defects(result) == pytest.approx(closed_form(in_bar), rel=0.005)
    assert result.failure_share.sum() == pytest.approx(1)


def test_a_round_bar_as_an_axisymmetric_model():
    model = loaded(bottom(block("hexahedron", (2, 3, 1), (4, 20, 1))), formulation="axisymmetric")
    expected = closed_form(lambda depth: np.pi * (4 - depth) ** 2 * (20 - 2 * depth))
    assert expected_defects(assessed(model)) == pytest.approx(expected, rel=0.005)


def test_a_quarter_gives_the_probability_of_the_whole():
    result = assessed(loaded(block("hexahedron", (2, 2, 2), BAR / [2, 2, 1])), symmetry="x=0,y=0")
    assert expected_defects(result) == pytest.approx(closed_form(in_bar), rel=0.005)


def test_populations_add_up_and_hardness_counts():
    nodules = {"location": 300, "scale": 25, "volume": 1}
    iron = cp.Material(hardness=280, defect_size=500, defects={"cavity": CAVITIES, "nodule": nodules})
    result = assessed(loaded(block("hexahedron", (2, 2, 2), BAR), 180), iron, hardness=240)
    assert expected_defects(result) == pytest.approx(
        closed_form(in_bar) + closed_form(in_bar, law=nodules), rel=0.005
    )


def test_sets_and_sides_share_the_bar_between_them():
    points, cells = block("hexahedron", (1, 1, 2), BAR)
    lower, upper = cells["hexahedron"]
    shared = np.intersect1d(lower, upper)
    model = loaded((points, cells), np.where(points[:, 2] > 15, 190, 200))
    renumbered = np.where(np.isin(upper, shared), len(points) + np.searchsorted(shared, upper), upper)
    further = len(points) + np.arange(4)
    sides = Sides(shared, model.stress[shared] * 0.95, {"hexahedron": np.array([lower, renumbered])}, further)
    sets = {name: {"hexahedron": np.array([row])} for row, name in enumerate(["lower", "upper"])}
    model = replace(model, sides=sides, element_sets=sets)
    halves = closed_form(in_bar) / 2, closed_form(in_bar, 190) / 2
    assert expected_defects(assessed(model, {"lower": IRON, "*": IRON})) == pytest.approx(
        sum(halves), rel=0.005
    )
    assert expected_defects(assessed(model, sets="upper")) == pytest.approx(halves[1], rel=0.005)


def test_a_hot_spot_deep_inside_counts_as_interior():
    law = {"location": 800, "scale": 5, "volume": 100}
    iron = cp.Material(hardness=280, defect_size=500, defects={"cavity": law})
    mesh = block("hexahedron", (3, 3, 3), (30, 30, 30))
    model = loaded(mesh, 203.5, node_sets={"core": np.flatnonzero((np.abs(mesh[0] - 15) < 6).all(axis=1))})
    expected = 1000 / 100 * np.exp((800 - (1.56 * 400 / 203.5) ** 6) / 5)
    assert expected_defects(assessed(model, iron, sets="core")) == pytest.approx(expected, rel=0.005)


def test_an_unloaded_part_is_safe_and_one_with_a_gap_unknown():
    model = loaded(block("hexahedron", (2, 2, 2), BAR), 0.0)
    assert assessed(model).failure_probability == 0
    model.stress[3] = np.nan
    with pytest.warns(cp.InputWarning):
        assert np.isnan(assessed(model).failure_probability)


def test_the_notched_bar_agrees_with_randomly_placed_defects():
    model = cp.read(DATA / "examples" / "notched_bar" / "notched_bar.frd.gz")
    law = {"location": 150, "scale": 60, "volume": 1}
    iron = cp.Material(hardness=280, defect_size=500, defects={"cavity": law})
    keys = {"loads": [[85, 0], [-85, 0]], "allowable_defect": True}
    result = assessed(model, iron, **keys)

    # Poisson's process, above the least size that can be fatal, in a cylinder round the notch.
    rng, parts, least = np.random.default_rng(0), 1500, result.allowable_defect_size.min() * 0.98
    inner, outer, height = 6.55, 7.25, 1.3
    volume = np.pi * (outer**2 - inner**2) * height
    part_of = np.repeat(np.arange(parts), rng.poisson(volume * np.exp((150 - least) / 60), parts))
    radius = np.sqrt(rng.uniform(inner**2, outer**2, len(part_of)))
    angle, z = rng.uniform(0, 2 * np.pi, len(radius)), rng.uniform(-height / 2, height / 2, len(radius))
    depth = np.hypot(radius - 8, z) - 1
    pores = np.column_stack(
        [radius * np.cos(angle), radius * np.sin(angle), z, least + rng.exponential(60, len(z))]
    )
    ranked = cp.assess_mesh(model, iron, "matake", pores=pores[depth > 0], **keys)["matake"].pores
    rows = ranked.name.astype(int) - 1
    fatal = rows[ranked.danger > 1]

    np.testing.assert_allclose(ranked.depth[ranked.danger > 1], depth[depth > 0][fatal], atol=0.01)
    failed = len(np.unique(part_of[depth > 0][fatal])) / parts
    assert 0.1 < failed < 0.9
    assert result.failure_probability == pytest.approx(failed, abs=3 * np.sqrt(failed * (1 - failed) / parts))
    near = np.hypot(np.hypot(*model.points[:, :2].T) - 7, model.points[:, 2]) < 0.6
    assert result.failure_share[near].sum() > 0.99


@pytest.mark.parametrize(
    ("model", "material", "keys", "words"),
    [
        (loaded(block("hexahedron")), "EN-GJS-700-2", {}, "fit defects"),
        (loaded(block("hexahedron")), IRON, {"surface": True}, "--surface"),
        (loaded(bottom(block("hexahedron")), formulation="plane_stress"), IRON, {}, "axisymmetric"),
        (
            loaded(block("hexahedron"), node_sets={"a": np.arange(32)}),
            {"a": IRON, "*": IRON},
            {},
            "two materials",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(model, material, keys, words):
    with pytest.raises(cp.InputError, match=words):
        assessed(model, material, **keys)
