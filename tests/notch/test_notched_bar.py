"""Benedetti's specimen h, solved by CalculiX with quadratic tetrahedra a quarter of the root radius."""

import csv

import numpy as np
import pytest

import critplane as cp
from meshes import build_averaging

AXIAL, TORSION = 0.131, 0.336  # the distances that the table was made with


@pytest.fixture(scope="module")
def bar(reference_data):
    return cp.read(reference_data / "notched_bar" / "specimen_h_r4.frd")


def assessed(bar, distance):
    """Averaged stress by the names of the bisector's table, the root ring, and the averaging."""
    averaging = build_averaging(bar.points, bar.cells, method="line", critical_distance=distance)
    tension, torsion = ((averaging.weights @ np.asarray(bar.stress[:], float)[:, step]).T for step in (0, 1))
    x, y, z = bar.points.T
    cos, sin = np.cos(np.arctan2(y, x)), np.sin(np.arctan2(y, x))
    radial = tension[0] * cos**2 + tension[1] * sin**2 + 2 * tension[3] * cos * sin
    stress = {
        "sigma_r": radial,
        "sigma_theta": tension[0] + tension[1] - radial,
        "sigma_z": tension[2],
        "tau_ztheta": torsion[4] * cos - torsion[5] * sin,
    }
    return stress, np.hypot(np.hypot(x, y) - 7, z) < 1e-3, averaging


@pytest.mark.parametrize(
    ("quantity", "distance"),
    [("sigma_r", AXIAL), ("sigma_theta", AXIAL), ("sigma_z", AXIAL), ("tau_ztheta", TORSION)],
)
def test_the_root_ring_matches_an_independent_average_of_the_same_mesh(
    bar, reference_data, quantity, distance
):
    folder = reference_data / "notched_bar"
    wanted = ("h", "r4_grow0.5_360deg", "quadratic", "LM_" + quantity.removesuffix("_ztheta"))
    rows = csv.DictReader((folder / "mesh3d_results.csv").read_text().splitlines())
    row = next(row for row in rows if tuple(row.values())[:2] + tuple(row.values())[3:5] == wanted)
    bisector = np.genfromtxt(folder / "bisector_h.csv", delimiter=",", names=True)
    converged = np.interp(np.linspace(0, 2 * distance, 4001), bisector["depth_mm"], bisector[quantity]).mean()
    assert converged == pytest.approx(float(row["ref_2d"]), rel=1e-3)

    stress, root, _ = assessed(bar, distance)
    ring = stress[quantity][root]
    assert ring.mean() == pytest.approx(float(row["mean_3d"]), rel=1e-3)
    errors = 100 * (np.array([ring.min(), ring.max()]) / float(row["ref_2d"]) - 1)
    assert errors == pytest.approx([float(row["min_err_pct"]), float(row["max_err_pct"])], abs=0.1)


@pytest.mark.parametrize("distance", [AXIAL, TORSION])
def test_no_raw_node_outranks_the_averaged_root(bar, distance):
    stress, root, averaging = assessed(bar, distance)
    raw = ~averaging.on_surface[averaging.source]
    assert not averaging.leaves_body.any()
    for quantity in ("sigma_z", "tau_ztheta"):
        assert stress[quantity][raw].max() < stress[quantity][root].min()
