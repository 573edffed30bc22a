"""Layouts that only the solvers themselves write, so these need other people's files."""

import shutil

import numpy as np
import pytest

import critplane as cp
from critplane.formats.foreign import worker
from formats.abaqus import written

library = pytest.importorskip("meshioplusplus")


@pytest.fixture
def public(reference_data):
    return reference_data / "faults" / "public"


def test_every_layer_of_a_shell(public):
    with pytest.warns(cp.InputWarning, match="layers lie at an angle"):
        model = cp.read(public / "layered_shell.rst")
    corner = model.node_labels.tolist().index(3)
    stored = [3.9949, 1.7286, 2.8618, 0.5729, -0.43146, 0.070718, 0.061124, -0.62296, -0.28092]
    np.testing.assert_allclose(np.sort(written.at_node(model, corner)[:, 0, 0]) / 1e8, np.sort(stored), 1e-4)


def test_a_layered_solid_has_its_outer_faces_and_a_doubt(public):
    model = cp.read(public / "layered_solid.rst")
    assert np.abs(model.stress).max() == pytest.approx(1502.5, abs=0.1)
    assert "inner_layers" in [caveat.kind for caveat in model._caveats]


def test_both_faces_of_shell63(public):
    model = cp.read(public / "shell63_beam4.rst")
    assert np.abs(model.sides.stress).max() == pytest.approx(5749687.5)


def test_dropped_mid_side_nodes_are_labelled_after_the_others(public):
    labels = cp.read(public / "dropped_midside.rst").node_labels
    assert labels[209:].tolist() == list(range(labels[:209].max() + 1, labels[:209].max() + 483))


def test_a_file_of_2025(public):
    model = cp.read(public / "release_2025.rst")
    assert model.stress[model.node_labels == 2119][0, 0, 0] == pytest.approx(2.40359974e9)


@pytest.mark.parametrize("name", ["beam_static_bc.rst", "shell181_2021R1.rst"])
def test_our_first_surface_is_the_librarys(reference_data, name):
    path, details = str(reference_data / "corpus" / "ansys_rst" / name), library.ansys_rst._ansys_rst
    ours = worker._ansys_surfaces(details._Model(details._open(path), True), 0)["S0"]
    theirs = library.ansys_rst.read(path).cell_data["S"][0].reshape(len(ours), -1, 6)[:, :8]
    np.testing.assert_allclose(ours[:, : theirs.shape[1]], theirs, atol=1e-9 * np.abs(theirs).max())


@pytest.mark.filterwarnings("ignore:.*centroid:critplane.InputWarning")
def test_nastran_without_geometry_takes_the_deck_beside_it(public):
    deck = public / "flat_plate_metallic.bdf"
    model, with_mesh = (cp.read(deck.with_suffix(".op2"), mesh=mesh) for mesh in (None, deck))
    assert (model.stress.shape, deck in model.files) == ((63, 3, 6), True)
    np.testing.assert_array_equal(model.stress, with_mesh.stress)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (None, None, "Put its deck beside it"),
        ("\nCQUAD4", "\n$", r"element \d+ is not in a.bdf"),
        ("\nGRID ", "\n$", "INCLUDE is not followed"),
        ("GRID           1       0", "GRID           1       1", "local coordinate systems"),
    ],
)
def test_a_deck_that_cannot_serve_is_not_called_damage(public, tmp_path, old, new, message):
    shutil.copy(public / "flat_plate_metallic.op2", tmp_path / "a.op2")
    if old:
        (tmp_path / "a.bdf").write_text((public / "flat_plate_metallic.bdf").read_text().replace(old, new, 1))
    with pytest.raises(cp.InputError, match=message) as caught:
        cp.read(tmp_path / "a.op2")
    assert "damaged" not in str(caught.value)
