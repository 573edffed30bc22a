import numpy as np
import pytest

from critplane.model import Model
from critplane.report.raster import Raster
from critplane.report.skin import Skin
from meshes import block


def skin_of(kind):
    points, cells = block(kind, (2, 2, 2), (4, 2, 1))
    return Skin.from_model(
        Model(stress=np.empty(0), node_labels=np.arange(len(points)), points=points, cells=cells)
    )


@pytest.mark.parametrize("kind", ["tetra10", "wedge", "hexahedron20", "hexahedron27"])
def test_a_picture_shows_the_near_face_whole_and_the_right_way_round(kind):
    skin = skin_of(kind)
    raster = Raster.of(skin, np.array([0.0, 0, 1]), (101, 101))
    rows, columns = np.nonzero(raster.covered)
    assert len(rows) == (np.ptp(rows) + 1) * (np.ptp(columns) + 1) == pytest.approx(93 * 46.5, rel=0.03)
    assert raster.sampled(skin.points[:, 2]) == pytest.approx(1)
    assert raster.sampled(skin.points[:, 0]) == pytest.approx(2 + (columns - 50.5) * 4 / (0.92 * 101))
    assert raster.sampled(skin.points[:, 1]) == pytest.approx(1 - (rows - 50.5) * 4 / (0.92 * 101))


def test_the_viewpoint_sees_a_node_on_the_underside():
    skin = skin_of("hexahedron")
    node = int(np.linalg.norm(skin.points - [2, 1, 0], axis=1).argmin())
    assert skin.hides(node, np.array([0, 0.6, 0.8]))
    assert skin.viewpoint(node)[2] < 0
