"""Other people's files, against the values that other readers found in them."""

import json
import warnings

import numpy as np
import pytest

import critplane as cp
from critplane.formats import describe
from critplane.formats.registry import reader_for
from critplane.formats.stress import load_stress, stored_order
from formats.known import EDGES, with_midsides


@pytest.fixture(scope="module")
def entries(reference_data):
    corpus = reference_data / "corpus"
    expected = json.loads((corpus / "expected.json").read_text())

    def matching(pattern):
        paths = sorted(corpus.glob(pattern))
        assert paths
        return [(path, expected[path.relative_to(corpus).as_posix()]) for path in paths]

    return matching


def counts(mesh):
    return len(mesh.points), sum(map(len, mesh.cells.values()))


def test_calculix(entries):
    for path, expected in entries("*/*.frd"):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            model = cp.read(path)
        assert ["bending" in str(warning.message) for warning in caught] == [True] * ("quad8" in model.cells)
        assert counts(model) == (expected["nodes"], expected["elements"]), path
        assert model.stress.shape[1] == expected["steps"], path
        (node,) = np.flatnonzero(model.node_labels == int(expected["where"].split()[1]))
        np.testing.assert_allclose(model.stress[node, -1], expected["stress"], rtol=1e-7, err_msg=path.name)
        for name in EDGES.keys() & model.cells:
            for nodes in model.points[model.cells[name]]:
                corners = nodes[: -len(EDGES[name].split())]
                np.testing.assert_allclose(nodes, with_midsides(name, corners), atol=1e-4, err_msg=path.name)


def test_known_tensor(entries):
    for path, expected in entries("other_made_here/*.vt[uk]"):
        np.testing.assert_array_equal(cp.read(path).stress, [[expected["stress"]]] * expected["nodes"])


def test_unnamed_components(entries):
    for path, expected in entries("vtk/*.vtk"):
        model = cp.read(path)
        assert counts(model) == (expected["nodes"], expected["elements"])
        np.testing.assert_allclose(model.stress[0, 0], expected["stored"], rtol=1e-12)
        assert "assumed" in model.notes[1]


def test_cell_stress_is_decoded(entries):
    for path, expected in entries("odb_vtu/*/*.vtu"):
        contents = reader_for(path)(path)
        assert counts(contents.mesh) == (expected["nodes"], expected["elements"])
        (field,) = (field for field in contents.fields if field.name == expected["array"])
        if field.width == 6:
            stress = load_stress(field, stored_order(field, None).order)
            np.testing.assert_allclose(
                stress[int(expected["where"].split()[2]), 0], expected["stress"], rtol=1e-6
            )
        with pytest.raises(cp.InputError, match=r"lacks yz, xz|several fields may be the stress"):
            cp.read(path)


def test_fenics_series_without_stress(entries):
    for path, expected in entries("xdmf/*.xdmf"):
        contents = reader_for(path)(path)
        assert counts(contents.mesh) == (expected["nodes"], expected["elements"])
        assert contents.fields[0].load().shape == (expected["nodes"], expected["steps"], 1)
        assert describe(path) == ["f_5: at the nodes, 1 component, 5 steps"]
        with pytest.raises(cp.InputError, match="no stress tensor"):
            cp.read(path)
