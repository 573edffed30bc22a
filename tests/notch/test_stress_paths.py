from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from critplane.model import Sides
from critplane.notch.stress_paths import stress_path
from histories import SIX_DIFFERENT
from meshes import TURN, block, bottom, kirsch, model_of, node_at, ring, sheared_hole

PLATE = ring("hexahedron20", (16, 48, 2), degrees=360, height=4)


def field(points):
    x, y, _ = points.T
    return (kirsch(points) + sheared_hole(np.arctan2(y, x), 1 / (x * x + y * y)))[:, None]


def cube():
    points, cells = block("tetra10", size=(3, 3, 3))
    stress = points[:, 2, None, None] * SIX_DIFFERENT
    return cp.Model(stress=stress, node_labels=np.arange(len(points)), points=points, cells=cells)


@pytest.mark.parametrize("by_label", [True, False])
def test_the_bisector_of_a_turned_hole_has_the_closed_form_in_both_frames(by_label):
    model = model_of((PLATE[0] @ TURN.T, PLATE[1]), TURN @ field(PLATE[0]) @ TURN.T)
    start = model.node_labels[node_at(PLATE[0], (1, 0, 2))] if by_label else TURN @ [1, 0, 1.7]
    path = stress_path(model, start, length=3, samples=31)
    expected = field(np.outer(1 + path.depth, [1, 0, 0]))
    np.testing.assert_allclose(path.local_stress, model_of(PLATE, expected).stress, atol=0.005)
    np.testing.assert_allclose(path.stress, model_of(PLATE, TURN @ expected @ TURN.T).stress, atol=0.005)
    assert np.linalg.det(path.axes) == pytest.approx(1)


def test_a_flat_model_has_its_root_along_z():
    mesh = bottom(PLATE)
    model = model_of(mesh, field(mesh[0]))
    path = stress_path(model, (0, 1, 0), length=1, formulation="plane_stress")
    np.testing.assert_allclose(path.axes, [[0, 1, 0], [-1, 0, 0], [0, 0, 1]], atol=1e-9)
    assert path.local_stress[0, 0, 1] == pytest.approx(-1)
    with pytest.raises(cp.InputError, match="a shell or a section"):
        stress_path(model, (0, 1, 0), length=1)


def test_without_a_root_the_local_axes_are_named():
    with pytest.warns(cp.InputWarning, match=r"local z axis is \(1, 0, 0\)"):
        path = stress_path(cube(), (1.2, 1.3, 0), (0, 3, 4), length=1)
    np.testing.assert_allclose(path.stress[:, 0], np.outer(0.8 * path.depth, SIX_DIFFERENT), atol=1e-4)


def test_a_path_reads_the_side_of_a_node_that_its_elements_bear():
    model = cube()
    count = len(model.points)
    sides = Sides(
        np.arange(count),
        2 * model.stress,
        {"tetra10": model.cells["tetra10"] + count},
        np.arange(count) + count,
    )
    path = stress_path(replace(model, sides=sides), (1.2, 1.3, 0), length=1, root=(1, 0, 0))
    np.testing.assert_allclose(path.stress[-1, 0], 2 * SIX_DIFFERENT, rtol=1e-6)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"length": 4, "samples": 9}, "leaves the body before a depth of 3.5"),
        ({"length": 0}, "above 0"),
        ({"length": 1, "samples": 1}, "2 or more"),
        ({"length": 1, "samples": 10**12}, "at most 100000"),
    ],
)
def test_a_bad_request_is_refused(options, message):
    with pytest.raises(cp.InputError, match=message):
        stress_path(cube(), (1, 1, 0), **options)


def test_benedettis_bar_follows_the_converged_bisector(reference_data):
    folder = reference_data / "notched_bar"
    table = np.genfromtxt(folder / "bisector_h.csv", delimiter=",", names=True)
    path = stress_path(cp.read(folder / "specimen_h_r4.frd"), (7, 0, 0), length=2)
    for name, step, component in [("sigma_z", 0, 1), ("tau_ztheta", 1, 4)]:
        expected = np.interp(path.depth, table["depth_mm"], table[name])
        np.testing.assert_allclose(
            np.abs(path.local_stress[:, step, component]), expected, atol=0.06 * expected[0]
        )


def test_a_symmetry_plane_may_be_in_the_files_unit_or_in_mm():
    points, cells = block("hexahedron", (2, 2, 2), (20, 20, 20))
    model = model_of((points, cells), np.ones((len(points), 1, 3, 3)), length_scale=1000)
    for plane in "x=0.02", "x=20":
        path = cp.notch.stress_path(model, (20, 20, 10), length=5, root=(0, 0, 1), symmetry=plane)
        assert path.axes[0] == pytest.approx([0, -1, 0])
