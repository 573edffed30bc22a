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
    raster = Raster.of_whole(skin, np.array([0.0, 0, 1]), 101)
    rows, columns = np.nonzero(raster.covered)
    assert len(rows) == (np.ptp(rows) + 1) * (np.ptp(columns) + 1) == pytest.approx(87 * 43.5, rel=0.03)
    seen = np.array([raster.sampled(each) for each in skin.points.T])
    left, top = raster.corner
    expected = [left + columns / raster.zoom, top - rows / raster.zoom, np.ones(len(rows))]
    assert seen == pytest.approx(np.array(expected), abs=1e-4)
