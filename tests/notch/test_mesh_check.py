import re

import numpy as np
import pytest

import critplane as cp
from histories import IRON
from meshes import TURN, block, bottom, kirsch, model_of, notched, ring

pytestmark = pytest.mark.filterwarnings("ignore:.*Are both in mm")


def flagged(model, length=0.05, method="line", **options):
    result = cp.assess_mesh(model, IRON, loads=[[1], [-1]], tcd=method, critical_distance=length, **options)
    return (result["findley"].flags & cp.Flag.COARSE_MESH) != 0


def hole(kind, radial, hoop):
    """Its elements are long along the root, and as deep as log(3) / radial at the bore."""
    points, cells = ring(kind, (radial, hoop, 2), outer=3, degrees=360, height=8)
    return points, model_of((points @ TURN.T, cells), 50 * TURN @ kirsch(points)[:, None] @ TURN.T)


@pytest.mark.parametrize(
    ("kind", "radial", "hoop"), [("hexahedron20", 5, 28), ("tetra10", 5, 28), ("hexahedron", 14, 72)]
)
def test_a_fine_mesh_passes_however_long_its_elements_are_along_the_root(kind, radial, hoop):
    assert not flagged(hole(kind, radial, hoop)[1]).any()


@pytest.mark.parametrize(
    ("kind", "radial", "hoop", "size", "advised"),
    [
        ("hexahedron20", 8, 12, 0.52, 1 / 8),
        ("tetra10", 8, 12, 0.52, 1 / 8),
        ("hexahedron20", 2, 28, 0.55, 1 / 8),
        ("hexahedron", 8, 28, 0.22, 1 / 20),
    ],
)
def test_a_coarse_hot_spot_is_flagged_with_the_size_that_would_do(kind, radial, hoop, size, advised):
    points, model = hole(kind, radial, hoop)
    with pytest.warns(cp.InputWarning, match="too coarse") as caught:
        coarse = flagged(model, surface=True)
    said = re.search(
        r"measure (.+), too much for a root radius of about (.+)\. Make them (\S+)", str(caught[0].message)
    )
    assert list(map(float, said.groups())) == pytest.approx([size, 1, advised], rel=0.1)
    assert coarse.any()
    assert np.abs(points[coarse, 1]).max() < 0.3  # and not at the poles, which bear a third as much


def near_tip(mesh, **others):
    distance = np.hypot(mesh[0][:, 0], mesh[0][:, 1])
    return model_of(mesh, (50 / (0.1 + distance) ** 0.5)[:, None, None, None] * np.diag([0, 1, 0]), **others)


@pytest.mark.parametrize("formulation", [None, "plane_strain"])
def test_at_a_sharp_edge_the_critical_distance_sets_the_size(formulation):
    mesh = notched("hexahedron20", (24, 24, 1), size=0.5)
    mesh = bottom(mesh) if formulation else mesh
    model = near_tip(mesh, formulation=formulation)
    assert not flagged(model, 0.3, method="point").any()
    with pytest.warns(cp.InputWarning, match="a sharp edge.*Make them 0.0025 or less"):
        coarse = flagged(model, 0.08)
    assert coarse[np.hypot(mesh[0][:, 0], mesh[0][:, 1]) < 0.05].any()
    assert not coarse[np.hypot(mesh[0][:, 0], mesh[0][:, 1]) > 0.2].any()


def test_a_coarse_notch_that_bears_little_stress_is_not_flagged():
    points, _ = mesh = notched("hexahedron20")
    model = near_tip(mesh)
    with pytest.warns(cp.InputWarning, match="too coarse"):
        assert flagged(model).any()
    model.stress[:] /= 10
    model.stress[points[:, 0] > 3.5] = [0, 100, 0, 0, 0, 0]
    assert not flagged(model).any()


def test_flat_faces_and_convex_edges_are_never_too_coarse():
    mesh = block("tetra", size=(9, 9, 9))
    assert not flagged(model_of(mesh, np.random.default_rng(0).normal(0, 200, (64, 1, 3, 3)))).any()
