"""Every row of a load table is either kept for a node, or lies within its ellipsoid."""

import numba
import numpy as np
import pytest
from scipy.spatial import KDTree

from critplane.criteria.measures.long_tables import prepared
from critplane_kernels.history import ELLIPSOID_ROWS, measure, widened
from critplane_kernels.outermost import outermost_rows
from yardstick import workloads

RNG = np.random.default_rng(0)
ROAD = workloads.road(3001, 24)
TABLES = {
    "two channels": ROAD[:, :2],
    "24 channels": ROAD,
    "unlike units": ROAD[:, :4] * [1e30, 1, 1e-30, 1] + [0, 1e6, 0, 0],
    "constant and idle channels": np.c_[ROAD[:, :3], np.ones(3001), np.zeros(3001)],
    "a spike that the sample misses": np.c_[ROAD[:, :2], np.arange(3001) == 7],
    "channels that all but cancel": ROAD[:, :1] + 1e-4 * ROAD[:, 1:4],
    "rows that repeat more often than there is room": np.tile(ROAD[:5, :3], (600, 1)),
}


@numba.njit
def _widened(kept, ellipsoid):
    return widened(measure(kept), ellipsoid)


def root_j2(stress):
    deviators = stress - stress[:, :3].mean(axis=1, keepdims=True) * [1, 1, 1, 0, 0, 0]
    return np.sqrt((workloads.matrices(deviators) ** 2).sum(axis=(1, 2)) / 2)


@pytest.mark.parametrize("thickness", [0.2, 0.01])
@pytest.mark.parametrize("name", TABLES)
def test_no_row_is_lost(name, thickness):
    loads = np.ascontiguousarray(TABLES[name])
    stress = RNG.normal(size=(5, loads.shape[1], 6))
    stress[0] -= stress[0].mean(axis=0)
    stress[1, :, 1:] = 0
    stress /= np.where(np.ptp(loads, axis=0) > 0, np.ptp(loads, axis=0), 1)[:, None]
    kept, ellipsoids = np.empty((5, 100, 6)), np.zeros((5, ELLIPSOID_ROWS, 6))
    outermost_rows(stress, prepared(loads), thickness, kept, ellipsoids, np.empty(5))
    for history, rows, ellipsoid in zip(loads @ stress, kept, ellipsoids, strict=True):
        radii = np.linalg.norm(np.linalg.solve(ellipsoid[1:].T, (history - ellipsoid[0]).T), axis=0)
        is_kept = KDTree(rows).query(history)[0] < 1e-9
        assert 0.8 < radii[~is_kept].max() <= 1
        assert KDTree([*history, ellipsoid[0]]).query(rows)[0].max() < 1e-9

        extent, pressure = _widened(rows, ellipsoid), history[:, :3].mean(axis=1)
        assert root_j2(history - extent.mean).max() <= extent.alternating_shear + 1e-9
        assert root_j2(history).max() <= extent.total_shear + 1e-9
        assert (
            extent.least_hydrostatic - 1e-9
            <= pressure.min()
            <= pressure.max()
            <= extent.peak_hydrostatic + 1e-9
        )
