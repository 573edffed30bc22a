import numpy as np
import pytest

from critplane.formats.history import stacked
from critplane.mesh.grouping import Grouping
from critplane.mesh.nodal import to_nodes
from critplane.mesh.samples import CellSamples

TENSOR = np.array([110.0, 220, 330, 12, 23, 13])
STRIP = np.array([[0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0], [2, 0, 0], [2, 1, 0.0]])
QUADS = np.array([[0, 2, 3, 1], [2, 4, 5, 3]])


def uniform(factors, cells=(0, 1), **options):
    values = np.repeat(np.outer(factors, TENSOR)[:, None], 4, axis=1)
    return CellSamples(cells=np.array(cells), values=values, **options)


def nodal(steps, points=STRIP, quads=QUADS, regions=None, local_axes=None, is_flat=False):
    cells = {"quad": quads}
    return to_nodes(steps, len(points), cells, Grouping(points, cells, regions, local_axes, is_flat), stacked)


def factors_at(found, node):
    further = [] if found.sides is None else found.sides.stress[found.sides.nodes == node, 0, 0]
    return (np.array([found.stress[node, 0, 0], *further]) / TENSOR[0]).tolist()


def test_materials_have_sides_and_cells_of_their_own():
    found = nodal([[uniform([1, 3])]], regions=np.array([7, 2]))
    assert factors_at(found, 2) == [3, 1]
    stress = np.concatenate([found.stress, found.sides.stress])
    assert stress[found.sides.cells["quad"], 0, 0].tolist() == [[110] * 4, [330] * 4]
    assert found.sides.twins.tolist() == [6, 7]


def test_each_surface_of_a_shell_is_averaged_with_itself():
    found = nodal([[uniform([1, 3], surface=1), uniform([-5, -7], surface=5)]])
    assert factors_at(found, 2) == [2, -6]
    assert found.sides.twins.tolist() == found.sides.nodes.tolist() == list(range(6))


@pytest.mark.parametrize(("rise", "factors"), [(0.1, [2]), (1, [1, 3])])
def test_shells_are_not_averaged_round_a_fold(rise, factors):
    points = STRIP + np.outer(STRIP[:, 0] == 2, [0, 0, rise])
    assert factors_at(nodal([[uniform([1, 3])]], points), 2) == factors


@pytest.mark.parametrize(("is_flat", "factors"), [(True, [2]), (False, [1, 3])])
def test_shells_that_face_opposite_ways_are_not_averaged(is_flat, factors):
    quads = np.array([QUADS[0], QUADS[1, ::-1]])
    assert factors_at(nodal([[uniform([1, 3])]], quads=quads, is_flat=is_flat), 2) == factors


@pytest.mark.parametrize(("axes", "factors"), [([4, 4], [2]), ([4, 5], [1, 3]), ([0, 0], [1, 3])])
def test_unknown_axes_are_averaged_only_if_they_are_alike(axes, factors):
    found = nodal([[uniform([1, 3], in_unknown_axes=True)]], local_axes=np.array(axes), is_flat=True)
    assert factors_at(found, 2) == factors


def test_a_step_that_lacks_a_cell_has_no_stress_at_its_nodes():
    found = nodal([[uniform([1], cells=[0])], [uniform([1, 3])]])
    assert np.isnan(found.stress[..., 0]).tolist() == [[False, False]] * 2 + [[True, False]] * 4
