"""A part that turns under a stress that is fixed in its material."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from critplane.mesh.extrapolation import ELEMENTS
from critplane.mesh.rotation import deformation_gradients, rotations
from formats.abaqus import written as w
from formats.known import POINTS, TENSOR, caveats, write_vtu
from meshes import TURN

BRICKS = w.two_bricks()
STRETCH = np.eye(3) + 1e-3 * np.array([[1, 0.4, 0], [0.4, -1, 0.2], [0, 0.2, 0.5]])
TURNS = [Rotation.from_rotvec(np.radians(degrees) * TURN[0]).as_matrix() for degrees in (2, 50, 170)]


def shifts(points, turn):
    return points @ (turn @ STRETCH).T - points + 7


def write_fil(path, nodes=slice(None)):
    records = [*w.mesh_records(BRICKS), (2001,)]
    for step, turn in enumerate(TURNS, 1):
        records += [
            w.start_record(step),
            *w.stress_records(BRICKS, lambda *_, turn=turn: w.in_axes(TENSOR, turn)),
        ]
        moved = zip(
            BRICKS.node_labels[nodes].tolist(), shifts(BRICKS.points, turn)[nodes].tolist(), strict=True
        )
        records += [*((101, label, *shift) for label, shift in moved), (2001,)]
    return w.write_fil(path, records)


def write_deck(path):
    return w.write_deck(path, BRICKS, "*Step, nlgeom=YES", *["*End Step", "*Step"] * 2, "*End Step")


@pytest.mark.parametrize("kind", ELEMENTS)
def test_the_rotation_of_each_element(kind):
    element = ELEMENTS[kind]
    points = element.nodes * [2, 3, 1]
    if kind.startswith("pyramid"):
        points[:, :2] *= points[:, 2:]
    stretch = np.diag([1.3, 0.9, 1.1])
    gradients = deformation_gradients(
        points, {kind: np.arange(len(points))[None]}, points @ (TURN @ stretch).T
    )
    np.testing.assert_allclose(rotations(gradients), [TURN] * len(points), atol=1e-9)


def test_stress_is_turned_back(tmp_path):
    model = cp.read(write_fil(tmp_path / "a.fil"), mesh=write_deck(tmp_path / "a.inp"))
    np.testing.assert_allclose(model.stress, np.broadcast_to(TENSOR, model.stress.shape), atol=1e-9)
    assert not model._caveats


def test_without_a_deck_the_axes_are_in_doubt(tmp_path):
    path = write_vtu(
        tmp_path / "a.vtu", {"S": [w.in_axes(TENSOR, TURNS[1])] * 7, "U": shifts(POINTS, TURNS[1])}
    )
    for model in (cp.read(path), cp.read(write_fil(tmp_path / "a.fil"))):
        np.testing.assert_allclose(model.stress, np.broadcast_to(TENSOR, model.stress.shape), atol=1e-3)
        assert caveats(model).keys() == {"rotation"}


def test_a_linear_analysis_is_not_turned_however_far_it_moves(tmp_path):
    model = cp.read(write_vtu(tmp_path / "a.vtu", {"S": [TENSOR] * 7, "U": np.cross([0.5, 0.2, 0], POINTS)}))
    np.testing.assert_array_equal(model.stress[:, 0], [TENSOR] * 7)
    assert not model._caveats


def test_rotation_among_large_strains_is_in_doubt(tmp_path):
    model = cp.read(
        write_vtu(tmp_path / "a.vtu", {"S": [TENSOR] * 7, "U": POINTS[:, [1, 2, 0]] * [0.5, 0, 0]})
    )
    np.testing.assert_array_equal(model.stress[:, 0], [TENSOR] * 7)
    assert "turns by 14°" in caveats(model)["rotation"].message


def test_missing_displacements_are_doubted_where_they_lack(tmp_path):
    deck = write_deck(tmp_path / "a.inp")
    assert (
        caveats(cp.read(write_fil(tmp_path / "a.fil", slice(0)), mesh=deck))["no_displacements"].nodes is None
    )
    model = cp.read(write_fil(tmp_path / "a.fil", slice(8)), mesh=deck)
    assert caveats(model)["no_displacements"].nodes.tolist() == list(range(4, 12))
    (tmp_path / "a.rpt").write_text(w.history_report(BRICKS))
    assert caveats(cp.read(tmp_path / "a.rpt", mesh=deck)).keys() == {"no_displacements"}
