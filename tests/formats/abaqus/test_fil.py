import warnings

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from critplane.errors import CaveatWarning
from formats.abaqus import written as w
from formats.known import TENSOR, caveats
from meshes import TURN

BRICKS = w.two_bricks()
ENCODINGS = pytest.mark.parametrize("encode", [w.ascii_fil, w.binary_fil])
TWO_MATERIALS = (
    *("*Elset, elset=Left", "10", "*Elset, elset=Right", "20"),
    *("*Solid Section, elset=Left, material=Iron", "*Solid Section, elset=Right, material=Steel"),
)


def one_step(part, *output, mesh=(), start=None):
    return [*w.mesh_records(part), *mesh, (2001,), start or w.start_record(1), *output, (2001,)]


@ENCODINGS
@pytest.mark.parametrize("position", ["integration points", "element nodes"])
def test_history(tmp_path, encode, position):
    model = cp.read(w.write_fil(tmp_path / "a.fil", w.history_records(BRICKS, position), encode))
    np.testing.assert_array_equal(model.node_labels, BRICKS.node_labels)
    np.testing.assert_allclose(model.stress, w.expected(model), atol=1e-9)
    assert model.step_names[1] == "step 2, increment 1, time 2"
    assert model.sides is None


@pytest.mark.parametrize("name", w.TYPES)
def test_patch(tmp_path, name):
    """One point carries a constant, and a wedge's two a change along its axis. All others carry any slope."""
    part, (kind, places) = w.one_element(name), w.TYPES[name]
    surfaces = (1, 5) if name.startswith("S") else (0,)
    output = [
        record
        for surface in surfaces
        for record in w.stress_records(part, lambda place, _: w.linear(place), section_point=surface)
    ]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        warnings.simplefilter("ignore", CaveatWarning)
        model = cp.read(w.write_fil(tmp_path / "a.fil", one_step(part, *output)))
    points = model.points
    if len(places) <= 2:
        points = np.repeat(
            points.reshape(len(places), -1, 3).mean(axis=1), len(points) // len(places), axis=0
        )
    stress = w.linear(points) * np.isin(range(6), w.stored_columns(name))
    np.testing.assert_allclose(model.stress[:, 0], stress, atol=1e-9)
    assert list(model.cells) == [kind]
    assert any("centroid" in str(each.message) for each in caught) == (len(places) == 1 < len(surfaces))
    assert ("one_point" in caveats(model)) == (len(places) == 1 == len(surfaces))
    formulations = {
        "CPS": "plane_stress",
        "CPE": "plane_strain",
        "CAX": "axisymmetric",
        "CGA": "axisymmetric",
    }
    assert model.formulation == formulations.get(name[:3])


def test_lines_as_editors_leave_them(tmp_path):
    content = w.ascii_fil(w.history_records(BRICKS))
    (tmp_path / "a.fil").write_bytes(b"\r\n".join(line.rstrip() for line in content.split(b"\n")))
    model = cp.read(tmp_path / "a.fil")
    np.testing.assert_allclose(model.stress, w.expected(model), atol=1e-9)


def test_exponents_of_three_digits(tmp_path):
    records = one_step(BRICKS, *w.stress_records(BRICKS, lambda *_: -1e-120 * TENSOR, "element nodes"))
    np.testing.assert_allclose(
        cp.read(w.write_fil(tmp_path / "a.fil", records)).stress[0, 0], -1e-120 * TENSOR
    )


def test_local_axes_are_turned_to_global_before_extrapolation(tmp_path):
    def axes(place, _):
        return Rotation.from_rotvec(place).as_matrix()

    output = w.stress_records(BRICKS, lambda at, _: w.in_axes(w.linear(at), axes(at, _)), directions=axes)
    model = cp.read(w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output)))
    np.testing.assert_allclose(model.stress[:, 0], w.linear(model.points), atol=1e-9)


def test_materials_are_kept_apart_with_the_deck_and_warned_of_without(tmp_path):
    output = w.stress_records(BRICKS, lambda _, element: element * TENSOR)
    sets = [(1933, "       1", 10), (1940, 1, "ASSEMBLY", "_LEFT")]
    path = w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output, mesh=sets))
    with pytest.warns(cp.InputWarning, match="averaged across any boundary"):
        model = cp.read(path)
    np.testing.assert_allclose(w.at_node(model, 4)[:, 0], [15 * TENSOR])
    assert model.element_sets["LEFT"]["hexahedron"].tolist() == [0]

    model = cp.read(path, mesh=w.write_deck(tmp_path / "a.inp", BRICKS, *TWO_MATERIALS))
    np.testing.assert_allclose(w.at_node(model, 4)[:, 0], [10 * TENSOR, 20 * TENSOR])
    assert model.element_sets["STEEL"]["hexahedron"].tolist() == [1]


def test_an_orientation_without_its_axes_is_not_averaged_with_others(tmp_path):
    output = w.stress_records(BRICKS, lambda _, element: w.in_axes(TENSOR, TURN) if element == 10 else TENSOR)
    sections = [line.replace("Steel", "Iron") for line in TWO_MATERIALS]
    sections[-2] += ", orientation=O"
    deck = w.write_deck(tmp_path / "a.inp", BRICKS, *sections, "*Orientation, name=O", "0,1,0,0,0,1")
    with pytest.warns(cp.InputWarning, match="local axes that are not known"):
        model = cp.read(w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output)), mesh=deck)
    np.testing.assert_allclose(w.at_node(model, 4)[:, 0], [TENSOR, w.in_axes(TENSOR, TURN)])


def test_beams_and_connectors_are_skipped_and_counted(tmp_path):
    mesh = [
        (1901, 99, 9.0, 9.0, 9.0),
        (1900, 7, "B31", 3, 99),
        (1900, 8, "CONN3D2", 6, 99),
        (1900, 9, "T3D2", 9, 99),
    ]
    beam = [(1, 7, 1, 1, 0, "", 1, 0, 0, 0), (11, 5000.0)]
    output = [*w.stress_records(BRICKS, lambda *_: TENSOR), *beam]
    model = cp.read(w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output, mesh=mesh)))
    assert model.node_labels[model.skipped].tolist() == [99]
    assert "1 B31, 1 CONN3D2, 1 T3D2" in " ".join(model.notes)
    result = cp.assess_mesh(model, "EN-GJS-700-2", loads=[[0], [1]])["findley"]
    assert result.flags.tolist() == [0] * 12 + [cp.Flag.NOT_ASSESSED]
    assert np.isnan(result.utilization[-1])


def test_elements_that_bear_stress_are_not_skipped_quietly(tmp_path):
    mesh = [(1900, 7, "SC8R", *BRICKS.node_labels[:8].tolist())]
    records = one_step(BRICKS, *w.stress_records(BRICKS, lambda *_: TENSOR), mesh=mesh)
    with pytest.warns(cp.InputWarning, match="cannot be assessed: 1 SC8R"):
        cp.read(w.write_fil(tmp_path / "a.fil", records))


def test_stress_averaged_at_the_nodes(tmp_path):
    output = [(1911, 0, "", "C3D8")]
    for label, *values in w.report_rows(BRICKS, "nodes", 1):
        output += [(1, label, 0, 0, 4, "", 3, 3, 0, 0), (11, *map(float, values))]
    model = cp.read(w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output)))
    np.testing.assert_allclose(model.stress[:, 0], w.linear(model.points))


def test_each_mode_is_a_step_with_a_caveat(tmp_path):
    output = list(w.stress_records(BRICKS, lambda *_: TENSOR))
    records = one_step(
        BRICKS, (1980, 1, 9.0), *output, (1980, 2, 16.0), *output, start=w.start_record(1, 41, 1)
    )
    model = cp.read(w.write_fil(tmp_path / "a.fil", records))
    assert model.step_names == ("step 1, mode 1", "step 1, mode 2")
    assert "2 of 2 steps are mode shapes" in caveats(model)["not_instants"].message


def test_complex_stress_makes_two_steps(tmp_path):
    output = w.stress_records(BRICKS, lambda *_: [TENSOR, -2 * TENSOR])
    model = cp.read(
        w.write_fil(tmp_path / "a.fil", one_step(BRICKS, *output, start=w.start_record(1, 95, 1)))
    )
    assert "complex response" in caveats(model)["not_instants"].message
    np.testing.assert_allclose(model.stress[0], [TENSOR, -2 * TENSOR])


def test_steps_lost_at_the_end_show_against_the_deck(tmp_path):
    deck = w.write_deck(tmp_path / "a.inp", BRICKS, *["*Step", "*End Step"] * 4)
    model = cp.read(w.write_fil(tmp_path / "a.fil", w.history_records(BRICKS)), mesh=deck)
    assert "no results for step 4" in caveats(model)["missing_steps"].message


@ENCODINGS
def test_an_unfinished_increment_is_refused(tmp_path, encode):
    (tmp_path / "a.fil").write_bytes(encode(list(w.history_records(BRICKS))[:-1]))
    with pytest.raises(cp.InputError, match="steps are missing"):
        cp.read(tmp_path / "a.fil")


def test_without_stress(tmp_path):
    with pytest.raises(cp.InputError, match=r"no stress.*\*EL FILE"):
        cp.read(w.write_fil(tmp_path / "a.fil", one_step(BRICKS)))


def test_unknown_integration_points_are_not_guessed(tmp_path):
    part = w.one_element("C3D10")
    records = [
        tuple("C3D10HS" if word == "C3D10" else word for word in each) for each in w.history_records(part)
    ]
    with pytest.raises(cp.InputError, match=r"C3D10HS.*POSITION=NODES"):
        cp.read(w.write_fil(tmp_path / "a.fil", records))
