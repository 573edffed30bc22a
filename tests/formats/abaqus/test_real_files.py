"""Files from Abaqus itself, against the values that other readers found in them."""

import json

import numpy as np
import pytest

import critplane as cp
from critplane.cli import invoke
from critplane.formats.abaqus.element_types import element_type
from critplane.formats.abaqus.inp import read_deck
from critplane.formats.abaqus.records import read_records
from critplane.mesh.extrapolation import ELEMENTS, extrapolation
from formats.abaqus.written import at_node
from formats.known import AS_ABAQUS

pytestmark = pytest.mark.filterwarnings("ignore:.*centroid:critplane.InputWarning")
FILS = ["hex_C3D8", "quad_CPE4", "quad_CPS4", "tri_CPS3", "discontinuous_numbering_2D"]
BEAM = "odb_csv/beam_3d_hex_quad"


@pytest.fixture(scope="module")
def corpus(reference_data):
    return reference_data / "corpus"


@pytest.fixture(scope="module")
def expected(corpus):
    return json.loads((corpus / "expected.json").read_text())


@pytest.mark.parametrize("name", FILS)
def test_fil(corpus, expected, name, tmp_path):
    path, entry = corpus / f"abaqus_fil/{name}.fil", expected[f"abaqus_fil/{name}.fil"]
    # A material for each element keeps its nodal values apart, so they lead back to its first point.
    deck = corpus / f"abaqus_inp/{name}.inp"
    if name.startswith("discontinuous"):
        other = "*Elset, elset=two\n2\n*Solid Section, elset=two, material=other\n*End Instance"
        (tmp_path / "a.inp").write_text(deck.read_text().replace("*End Instance", other))
    model = cp.read(path, mesh=tmp_path / "a.inp" if name.startswith("discontinuous") else None)
    ((kind, block),) = model.cells.items()
    records = read_records(path.read_bytes(), [8, 1900])
    weights = ELEMENTS[kind].shape(
        element_type(records.text(records.with_key(1900)[0], 1, 1)).integration_points
    )
    assert model.stress.shape[:2] == (entry["nodes"], entry["steps"])
    np.testing.assert_allclose(weights[0] @ model.stress[block[0], 0], entry["stress"], atol=1e-9)
    written = records.reals(records.with_key(8)[: len(weights)], 0, 2 if model.formulation else 3)
    np.testing.assert_allclose((weights @ model.points[block[0]])[:, : written.shape[1]], written, atol=1e-9)


def test_the_deck_gives_a_renumbered_assembly_its_labels(corpus):
    path = corpus / "abaqus_fil/discontinuous_numbering_2D.fil"
    assert cp.read(path).node_labels.tolist() == [1, 2, 3, 4, 5, 6]
    model = cp.read(path, mesh=corpus / "abaqus_inp/discontinuous_numbering_2D.inp")
    assert model.node_labels.tolist() == [1, 2, 3, 4, 7, 8]


def test_binary_records(corpus, expected):
    records = read_records((corpus / "abaqus_fil/TenBarArea.fil").read_bytes(), [11, 1900])
    assert records.integers(records.with_key(1900), 0, 1).ravel().tolist() == list(range(1, 11))
    assert (
        records.reals(records.with_key(11), 0, 1)[0, 0] == expected["abaqus_fil/TenBarArea.fil"]["stress"][0]
    )


def test_reports(corpus, expected):
    for name in ("abaqus_rpt/manifold_1.rpt", "abaqus_rpt/manifold_2.rpt"):
        model = cp.read(corpus / name, components="abaqus")
        assert len(model.stress) == expected[name]["rows"]
        np.testing.assert_allclose(model.stress[0, 0], expected[name]["stress"])
    model, entry = cp.read(corpus / "abaqus_rpt/weldPlate.rpt"), expected["abaqus_rpt/weldPlate.rpt"]
    assert (len(model.stress), len(model.stress) + len(model.sides.nodes)) == (
        entry["nodes"],
        2 * entry["rows"],
    )
    found = at_node(model, model.node_labels.tolist().index(7))[:2, 0]
    np.testing.assert_allclose(found, [entry["stress"], entry["stress_SPOS"]])
    name = f"{BEAM}_stress_element_nodal.csv"
    model = cp.read(corpus / name)
    np.testing.assert_allclose(model.stress[model.node_labels == 5][0, 0], expected[name]["stress"])


def test_calculix_tables(corpus, expected):
    for name in ("known3_ascii", "orient_global"):
        stem = corpus / "frd_made_here" / name
        model = cp.read(stem.with_suffix(".dat"), mesh=stem.with_suffix(".inp"))
        stress = expected["frd_made_here/known3_ascii.dat"]["stress"]
        np.testing.assert_allclose(model.stress[:, 0], [stress] * 12, atol=1e-3)


def test_placed_instances(corpus, expected):
    mesh = read_deck(corpus / "abaqus_inp/conforce_TestModel.inp").mesh
    entry = expected["abaqus_inp/conforce_TestModel.inp"]
    assert (mesh.node_count, mesh.stored_cells) == (entry["nodes"], entry["elements"])
    (point,) = mesh.points[(mesh.node_instances == "PART-1-2") & (mesh.node_labels == 1)]
    np.testing.assert_allclose(point[:2], entry["node_1_in_instance_PART_1_2"], atol=1e-12)


def test_c3d20_is_extrapolated_as_by_abaqus(corpus, tmp_path):
    at_nodes, at_points, nodes = (
        np.loadtxt(corpus / f"{BEAM}_{name}.csv", delimiter=",", skiprows=1)
        for name in ("stress_element_nodal", "stress_integration_point", "node_coordinates")
    )
    weights = extrapolation(ELEMENTS["hexahedron20"], element_type("C3D20").integration_points)
    ours = weights @ at_points[:, 2:].reshape(4, 27, 6)
    np.testing.assert_allclose(ours.reshape(80, 6), at_nodes[:, 2:], atol=1e-3, rtol=0)

    lines = ["*Node", *(f"{label:.0f}, {x}, {y}, {z}" for label, x, y, z in nodes), "*Element, type=C3D20"]
    lines += [
        ",".join(map(str, [k, *cell])) for k, cell in enumerate(at_nodes[:, 0].astype(int).reshape(4, 20), 1)
    ]
    (tmp_path / "a.inp").write_text("\n".join(lines))
    model = cp.read(corpus / f"{BEAM}_stress_integration_point.csv", mesh=tmp_path / "a.inp")
    means = np.array([at_nodes[at_nodes[:, 0] == label, 2:].mean(axis=0) for label in model.node_labels])
    np.testing.assert_allclose(model.stress[:, 0, AS_ABAQUS], means, atol=1e-3, rtol=0)


@pytest.mark.parametrize(
    "arguments",
    [
        *(f"abaqus_fil/{name}.fil" for name in FILS),
        *(f"abaqus_rpt/manifold_{number}.rpt --components abaqus" for number in (1, 2)),
        "abaqus_rpt/weldPlate.rpt",
        f"{BEAM}_stress_element_nodal.csv",
    ],
)
def test_each_runs_as_a_load_case(corpus, tmp_path, arguments):
    name, *flags = arguments.split()
    (tmp_path / "loads.csv").write_text("case\n1\n-1\n")
    flags += ["--loads", str(tmp_path / "loads.csv"), "-o", str(tmp_path / "map.h5"), "--fail-above", "1e3"]
    (tmp_path / "card.toml").write_text("axial_limit = 197\ntorsion_limit = 178")  # some exceed any strength
    assert invoke(["run", str(corpus / name), "--material", str(tmp_path / "card.toml"), "-q", *flags]) == 0


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("abaqus_fil/TenBarArea.fil", "only T2D2"),
        ("abaqus_dat/TenBarArea.dat", "only T2D2"),
        *(
            (f"abaqus_rpt/indentation_S11_{end}.rpt", "lacks S22")
            for end in ("nodes", "elements", "element-nodal")
        ),
    ],
)
def test_the_rest_are_refused(corpus, name, message):
    with pytest.raises(cp.InputError, match=message):
        cp.read(corpus / name)
