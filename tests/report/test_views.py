"""That a hot spot is what its picture shows."""

from itertools import combinations

import numpy as np
import pytest

from critplane.model import Model
from critplane.report.colours import Scale
from critplane.report.labels import placed
from critplane.report.layers import Layer
from critplane.report.raster import Raster
from critplane.report.skin import Skin
from critplane.report.views import close_view, hides, viewpoint
from meshes import block, bottom, joined, ring, shifted

BOX = block("tetra10", (8, 8, 8), (8, 8, 8))
TUBE = ring("hexahedron", (3, 24, 40), degrees=360, height=20)
PIN = ring("hexahedron", (2, 24, 40), inner=0.5, outer=1, degrees=360, height=20)
SLOT = joined(BOX, shifted(BOX, [0, 0, 8.5]))


def skin_of(mesh):
    points, cells = mesh
    return Skin.from_model(
        Model(stress=np.empty(0), node_labels=np.arange(len(points)), points=points, cells=cells)
    )


def nearest_to(skin, place):
    return int(np.linalg.norm(skin.points - place, axis=1).argmin())


@pytest.mark.parametrize(
    ("mesh", "place", "is_cut"),
    [
        (BOX, [4, 4, 0], False),
        (BOX, [0, 4, 4], False),
        (bottom(block("hexahedron", (8, 8, 1), (8, 8, 1))), [4, 4, 0], False),
        (TUBE, [0, -1, 10], True),
        (joined(TUBE, PIN, merge=False), [0, -1, 10], True),
        (SLOT, [4, 4, 8], True),
    ],
    ids=["underside", "far side", "flat", "deep bore", "bore with a pin", "slot"],
)
def test_a_close_view_shows_its_node_and_what_lies_round_it(mesh, place, is_cut):
    skin = skin_of(mesh)
    node = nearest_to(skin, place)
    view = close_view(skin, node)
    raster = Raster.of_close(skin, view, 200)
    assert (view.cut < np.inf) == raster.is_cut.any() == is_cut
    assert raster.covered[97:104, 97:104].all()
    middle = np.count_nonzero(raster.covered.ravel()[: 100 * 200 + 100])
    assert raster.sampled(np.arange(len(skin.points)) == node)[middle] == pytest.approx(1, abs=1e-3)


def test_a_close_view_draws_the_edges_of_elements_and_not_of_their_triangles():
    skin = skin_of(bottom(block("hexahedron20", (8, 8, 1), (8, 8, 1))))
    view = close_view(skin, nearest_to(skin, [4, 4, 0]))._replace(width=5)
    assert np.count_nonzero(Raster.of_close(skin, view, 200).brightness[110] < 0.7) == 5


@pytest.mark.parametrize("normal", np.eye(3)[:2])
def test_the_critical_plane_is_drawn_across_its_normal_and_leaves_the_node_in_sight(normal):
    pytest.importorskip("matplotlib")
    from critplane.report.close_ups import PLANE, close_up

    skin = skin_of(bottom(block("hexahedron", (8, 8, 1), (8, 8, 1))))
    node, values = nearest_to(skin, [4, 4, 0]), np.full(len(skin.points), 1.1)
    layer = Layer("", "", values, Scale((0, 1, 2), False), values < 0, {}, node)
    with_plane, without = map(
        np.array, close_up(skin, close_view(skin, node), [(layer, normal), (layer, None)])
    )
    rows, columns = np.nonzero((with_plane == PLANE).all(axis=2))
    assert [np.ptp(columns) < 8, np.ptp(rows) < 8] == normal[:2].astype(bool).tolist()
    assert not (without == PLANE).all(axis=2).any()
    assert with_plane[215, 215].tolist() == without[215, 215].tolist()


def test_the_viewpoint_sees_a_node_on_the_underside():
    skin = skin_of(BOX)
    node = nearest_to(skin, [4, 4, 0])
    assert hides(skin, node, np.array([0, 0.6, 0.8]))
    assert viewpoint(skin, node)[2] < 0


def test_labels_keep_apart_and_are_hidden_only_where_no_side_shows_them():
    skin, toward = skin_of(BOX), np.array([0.0, 0, 1])
    places = {"1": [4, 4, 8], "2": [4.5, 4, 8], "3": [4, 4.5, 8], "below": [2, 2, 0], "within": [6, 6, 4]}
    labels = placed(skin, toward, {nearest_to(skin, at): text for text, at in places.items()}, (2, 1))
    assert {each.text: each.is_hidden for each in labels} == {"1": 0, "2": 0, "3": 0, "within": 1}
    assert all((np.abs(one.place - other.place) >= [2, 1]).any() for one, other in combinations(labels, 2))
