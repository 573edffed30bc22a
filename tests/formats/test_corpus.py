"""Other people's files, against the values that other readers found in them."""

import json
import re
import warnings

import numpy as np
import pytest

import critplane as cp
from critplane.cli import invoke
from critplane.errors import CaveatWarning
from critplane.formats import describe
from critplane.formats.choosing import with_tensors
from critplane.formats.contents import Remarks
from critplane.formats.registry import reader_for
from critplane.formats.stress import load_stress, stored_order
from critplane.mesh.extrapolation import ELEMENTS, extrapolation
from critplane.mesh.samples import first_numbers
from formats.known import EDGES, caveats, with_midsides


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
            warnings.simplefilter("ignore", CaveatWarning)
            model = cp.read(path)
        assert ["bending" in str(each.message) for each in caught] == [True] * (path.stem == "axisym_default")
        assert [*caveats(model)] == {"shell_2d": ["one_surface"], "orient_local": ["local_axes"]}.get(
            path.stem, []
        )
        assert counts(model) == (expected["nodes"], expected["elements"]), path
        assert model.stress.shape[1] == expected["steps"], path
        (node,) = np.flatnonzero(model.node_labels == int(expected["where"].split()[1]))
        np.testing.assert_allclose(model.stress[node, -1], expected["stress"], rtol=1e-7, err_msg=path.name)
        for name in EDGES.keys() & model.cells:
            for nodes in model.points[model.cells[name]]:
                corners = nodes[: -len(EDGES[name].split())]
                np.testing.assert_allclose(nodes, with_midsides(name, corners), atol=1e-4, err_msg=path.name)


def test_known_tensor(entries):
    for path, expected in entries("other_made_here/*"):
        history = np.outer(expected["step_factors"], expected["stress"])
        np.testing.assert_array_equal(cp.read(path).stress, [history] * expected["nodes"])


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
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*local axes")
            model = cp.read(path)
        assert "one_point" in caveats(model)
        if model.sides:  # each element is in its own axes, so its nodes keep its stress
            whole = np.concatenate([model.stress, model.sides.stress])
            nodes = model.sides.cells["hexahedron"][int(expected["where"].split()[2])]
            np.testing.assert_allclose(whole[nodes, 0], [expected["stress"]] * 8, rtol=1e-6)


def test_fenics_series_without_stress(entries):
    for path, expected in entries("xdmf/*.xdmf"):
        contents = reader_for(path)(path)
        assert counts(contents.mesh) == (expected["nodes"], expected["elements"])
        assert contents.fields[0].load().shape == (expected["nodes"], expected["steps"], 1)
        assert describe(path) == ["f_5: at the nodes, 1 component, 5 steps"]
        with pytest.raises(cp.InputError, match="no stress tensor"):
            cp.read(path)


def stored_samples(path, name=None, step=-1):
    """The mesh, and one step's values before they are brought to the nodes."""
    contents = reader_for(path)(path)
    (field,) = (each for each in contents.fields if name in (None, each.name))
    return contents.mesh, [list(each) for each in field.steps(contents.mesh, Remarks())][step]


def test_exodus(entries):
    for path, expected in entries("exodus/*.e"):
        contents = reader_for(path)(path)
        assert counts(contents.mesh) == (expected["nodes"], expected["elements"])
        field = next(each for each in with_tensors(contents.fields) if each.name == "stress")
        assert len(field.step_names) == expected["steps"]
        if None in expected["stress"]:
            assert field.load()[0, -1].tolist() == [expected["stress"][column] for column in (0, 3, 1)]
        else:
            assert load_stress(field, stored_order(field, None).order)[0, -1].tolist() == expected["stress"]
        assert (contents.mesh.formulation == "axisymmetric") == path.name.startswith("asr")


def test_med(entries):
    for path, expected in entries("med/box*.rmed"):
        mesh, (bricks, *_) = stored_samples(path, expected["field"])
        assert mesh.node_count == expected["nodes"]
        np.testing.assert_allclose(bricks.values[0, 1], expected["stress"], rtol=1e-12)


def test_the_layers_of_code_asters_shells(entries):
    ((path, expected),) = entries("med/static_shell*.rmed")
    _, (at_nodes,) = stored_samples(path, expected["field"])
    np.testing.assert_allclose(at_nodes.values[0, 1], expected["stress"], rtol=1e-12)
    # The file has the three layers of each node in turn, and so only a third of the elements.
    _, layers = stored_samples(path, "result__SIEF_ELGA")
    ours = np.stack([extrapolation(ELEMENTS["quad"], each.places) @ each.values for each in layers], axis=2)
    np.testing.assert_allclose(ours.reshape(-1, 4, 6)[: len(at_nodes.values)], at_nodes.values, atol=1)
    assert "SIEF_ELGA" in cp.read(path).notes[0]
    model = cp.read(path, field=expected["field"])
    assert "layers in place of their nodes" in caveats(model)["one_surface"].message


def test_vmap(entries):
    for path, expected in entries("vmap/*.vmap"):
        mesh, (first, *_) = stored_samples(path)
        assert mesh.node_count == expected["nodes_per_geometry"]["1"]
        assert first.values[0, 0].tolist() == expected["stress"]
        if " node " in expected["where"]:
            (block,) = mesh.cells.values()
            assert mesh.node_labels[block[0, 0]] == int(expected["where"].split()[-1])


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
def test_ansys(entries):
    pytest.importorskip("meshioplusplus")
    for path, expected in entries("ansys_rst/*.rst"):
        model = cp.read(path)
        assert model.stress.shape[:2] == (expected["nodes"], expected["steps"])
        assert np.isfinite(model.stress).all()
        np.testing.assert_allclose(model.stress[0, 0], expected["stress"], rtol=1e-6, atol=1e-9)
        if "modal" in path.name:
            lines = path.with_name("solid186_prnsol_s.txt").read_text().splitlines()
            rows = [
                re.findall(r"-?\d\.\d+E[-+]\d\d|-?\d+\.?\d*", line)
                for line in lines
                if re.match(r" +\d+ ", line)
            ]
            listed = np.array([row for row in rows if len(row) == 7], float)
            nodes = [model.node_labels.tolist().index(label) for label in listed[:, 0]]
            assert len(nodes) == 99
            np.testing.assert_allclose(model.stress[nodes, 0], listed[:, 1:], rtol=1e-4, atol=1)


def test_nastran(entries):
    pytest.importorskip("meshioplusplus")
    for path, expected in entries("nastran_op2/*.op2"):
        mesh, samples = stored_samples(path)
        card, _, _, grid = expected["where"].split()
        kind = {"CHEXA": "hexahedron", "CTETRA": "tetra"}[card]
        (found,) = (each for each in samples if each.cells[0] == first_numbers(mesh.cells)[kind])
        corner = mesh.node_labels[mesh.cells[kind][0]].tolist().index(int(grid))
        assert mesh.node_count == expected["nodes"]
        np.testing.assert_allclose(found.values[0, corner], expected["stress"], rtol=1e-6)


@pytest.mark.parametrize(
    "pattern",
    [
        "*/*.frd",
        "*/*.e",
        "*/*.rmed",
        "*/*.vmap",
        "*/*.rst",
        "*/*.op2",
        "odb_vtu/*/*",
        "other*/*",
        "vtk/*",
        "*/*.xdmf",
    ],
)
def test_each_runs_as_load_cases_or_is_refused(entries, pattern, tmp_path, capsys):
    refusals = {
        "moose-mech-outtest_out.e": "lacks zz",
        "rings.rmed": "no stress",
        "no_checkpoint.xdmf": "no stress",
    }
    if pattern.endswith(("rst", "op2")):
        pytest.importorskip("meshioplusplus")
    for path, expected in entries(pattern):
        steps = expected.get("steps", 1)
        (tmp_path / "loads.csv").write_text("\n".join(",".join([each] * steps) for each in ("1", "-1")))
        flags = [
            "--material",
            "EN-GJS-700-2",
            "--loads",
            tmp_path / "loads.csv",
            "-q",
            "-o",
            tmp_path / "map.vtu",
        ]
        status, said = invoke(["run", *map(str, [path, *flags])]), capsys.readouterr().err
        assert status == 2 * (path.name in refusals) and refusals.get(path.name, "") in said, said
