from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from meshes import block

IRON = cp.Material.load("EN-GJS-400-18")
SIGNAL = np.random.default_rng(0).normal(size=50)


@pytest.fixture
def bent():
    """A block whose stress along x falls from 100 on top, by 10 in each mm."""
    points, cells = block("hexahedron", (4, 4, 4), (10, 10, 10))
    stress = np.zeros((len(points), 1, 6))
    stress[:, 0, 0] = 10 * points[:, 2]
    top = np.flatnonzero((points == [5, 5, 10]).all(axis=1))
    return cp.Model(
        stress=stress,
        points=points,
        cells=cells,
        node_labels=np.arange(len(points)) + 1,
        node_sets={"top": top},
    )


def at_point(size, material=IRON):
    return cp.life.signal_damage(size * SIGNAL, material).damage


@pytest.mark.filterwarnings("ignore:the mesh is too coarse")
@pytest.mark.parametrize(("tcd", "stress"), [(None, 100), ("line", 90), ("point", 95)])
def test_damage_is_that_of_the_averaged_stress(bent, tcd, stress):
    distance = {"tcd": tcd, "critical_distance": 1.0} if tcd else {}
    result = cp.life.damage_mesh(bent, IRON, loads=SIGNAL, **distance)["tension"]
    assert result.damage[bent.node_sets["top"]] == pytest.approx(at_point(stress), rel=1e-6)


def test_nodes_outside_the_sets_have_no_result(bent):
    result = cp.life.damage_mesh(bent, IRON, events=[cp.life.Event("a", SIGNAL, 7)], sets="top")["tension"]
    outside = np.setdiff1d(np.arange(125), bent.node_sets["top"])
    assert np.isnan([result.damage[outside], result.shares["a"][outside]]).all()
    assert (result.flags[outside] == cp.Flag.NOT_ASSESSED).all()
    assert np.nanmax(result.damage) == pytest.approx(7 * at_point(100))


def test_a_node_between_materials_takes_the_greater_damage(bent):
    weak = IRON.model_copy(update={"axial_limit": 120.0})
    cells = bent.cells["hexahedron"]
    left = np.flatnonzero(bent.points[cells, 0].max(axis=1) <= 5)
    model = replace(bent, element_sets={"left": {"hexahedron": left}})
    result = cp.life.damage_mesh(model, {"left": weak, "*": IRON}, loads=SIGNAL)["tension"]
    on_top, x = bent.points[:, 2] == 10, bent.points[:, 0]
    assert result.damage[on_top] == pytest.approx(
        np.where(x[on_top] <= 5, at_point(100, weak), at_point(100))
    )


def test_strain_is_not_averaged(bent):
    with pytest.raises(cp.InputError, match="leave out tcd"):
        cp.life.damage_mesh(
            bent, "downing-gray", "downing", strain="tensor", tcd="line", critical_distance=1.0
        )
