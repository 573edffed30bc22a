"""The export script against a stand-in. CRITPLANE_PYTHON2 may name a Python 2.7 that has NumPy."""

import json
import os
import re
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from critplane.study.base_state import as_history
from formats.abaqus import written as w
from formats.known import AS_ABAQUS
from meshes import TURN

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the launcher is a shell script")

BRICKS = w.two_bricks()
SHELL = w.one_element("S8R")._replace(points=w.one_element("S8R").points @ TURN)
PARTS = {"PLAIN-1": BRICKS, "TURNED-1": BRICKS._replace(points=BRICKS.points + 7), "SKIN-1": SHELL}
BENDING = np.array([30.0, -20, 0, 10, 0, 0])


def block(instance, position, factor, section_point=0):
    part = PARTS[instance]
    elements, numbers, places = zip(*part.samples(position), strict=True)
    axes, values = None, [w.linear(place) for place in places]
    if instance == "TURNED-1":
        axes = Rotation.from_rotvec(np.array(places)).as_matrix()
        values = list(map(w.in_axes, values, axes))
    elif instance == "SKIN-1":
        axes, values = np.array([TURN] * len(places)), [(section_point - 2) * BENDING] * len(places)
    return {
        "instance": instance,
        "position": "ELEMENT_NODAL" if position == "element nodes" else "INTEGRATION_POINT",
        "section_point": section_point,
        "elements": elements,
        "numbers": numbers,
        "values": (factor * np.array(values)[:, w.stored_columns(part.type_name)]).tolist(),
        "axes": None if axes is None else axes.tolist(),
        "quaternions": None if axes is None else Rotation.from_matrix(axes).as_quat().tolist(),
    }


def frame(increment, factor, case=None, at_nodes=tuple(PARTS)):
    blocks = [
        block(name, position, factor, section_point)
        for position, names in (("integration points", PARTS), ("element nodes", at_nodes))
        for name in names
        for section_point in ((1, 5) if name == "SKIN-1" else (0,))
    ]
    description = f"Increment {increment}"
    return {
        "increment": increment,
        "description": description,
        "case": case,
        "blocks": blocks if factor else [],
    }


def step(name, *frames, procedure="*STATIC", domain="TIME", nlgeom=False):
    return {"name": name, "procedure": procedure, "domain": domain, "nlgeom": nlgeom, "frames": frames}


def history(**options):
    first, second, third = (frame(number, factor, **options) for number, factor in enumerate(w.FACTORS, 1))
    return [step("Zug", frame(0, 0), first, second), step("Rückweg", {**second, "increment": 0}, third)]


def write_odb(path, steps, **options):
    instances = [
        (
            name,
            {
                "nodes": list(zip(part.node_labels.tolist(), part.points.tolist(), strict=True)),
                "elements": [
                    (label, part.type_name, part.node_labels[cell].tolist())
                    for label, cell in zip(part.element_labels.tolist(), part.cells, strict=True)
                ],
                "sections": ["iron", "steel" if name == "PLAIN-1" else "iron"],
            },
        )
        for name, part in PARTS.items()
    ]
    path.write_text(json.dumps({"instances": instances, "steps": steps, "options": options}))
    return path


@pytest.fixture(params=["python3", "python2"])
def abaqus(request, tmp_path, monkeypatch):
    python = sys.executable if request.param == "python3" else os.environ.get("CRITPLANE_PYTHON2")
    if not python:
        pytest.skip("CRITPLANE_PYTHON2 is not set")
    launcher = tmp_path / "abaqus"
    launcher.write_text(
        f'#!/bin/sh\nshift\nPYTHONPATH="{Path(__file__).parent / "stand_in"}" "{python}" -B "$@"\nexit 0\n'
    )
    launcher.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    return launcher


def assert_history(model, tolerance):
    solid = np.isin(model.node_instances, ["PLAIN-1", "TURNED-1"])
    np.testing.assert_allclose(model.stress[solid], w.expected(model)[solid], atol=tolerance)
    shell = w.at_node(model, np.flatnonzero(model.node_instances == "SKIN-1")[0])
    np.testing.assert_allclose(shell[:, 0], np.outer([-1, 3], w.in_axes(BENDING, TURN.T)), atol=tolerance)


@pytest.mark.parametrize(
    ("options", "tolerance"), [({}, 1e-3), ({"sense": -1}, 1e-3), ({"double": True}, 1e-9)]
)
def test_solids_shells_axes_and_sets(abaqus, tmp_path, options, tolerance):
    model = cp.read(write_odb(tmp_path / "my part.odb", history(), **options))
    assert_history(model, tolerance)
    assert model.step_names == ("Zug, Increment 1", "Zug, Increment 2", "Rückweg, Increment 3")
    assert model.node_instances[model.node_sets["CORNERS"]].tolist() == list(PARTS)
    assert model.element_sets["STEEL"]["hexahedron"].tolist() == [1]
    assert model.element_sets["TURNED-1.FIRST"]["hexahedron"].tolist() == [2]
    assert model.node_instances[model.skipped].tolist() == ["ASSEMBLY"]
    assert len(model.sides.nodes) == 4 + 8


def test_element_nodes_for_only_part_of_the_model_are_not_used(abaqus, tmp_path):
    model = cp.read(write_odb(tmp_path / "a.odb", history(at_nodes=["PLAIN-1"])))
    assert_history(model, 2e-3)
    assert "integration points" in model.notes[1]


def test_load_cases(abaqus, tmp_path):
    cases = step("Unit", frame(0, 1, "PULL"), frame(0, 2, "TWIST"), procedure="*STATIC, PERTURBATION")
    names = cp.read(write_odb(tmp_path / "a.odb", [cases])).step_names
    assert [name.split()[-1] for name in names] == ["PULL", "TWIST"]


@pytest.mark.parametrize(
    ("steps", "options", "message"),
    [
        (
            [step("Modes", frame(0, 9), frame(1, 1), procedure="*FREQUENCY", domain="MODAL")],
            {},
            "1 of 1 .* mode",
        ),
        ([step("Sweep", frame(1, 1), domain="FREQUENCY")], {"complex": True}, "2 of 2 .* complex"),
        ([step("Load", frame(1, 1), frame(2, 0))], {}, "only 1 of 2 steps"),
        ([step("Load", frame(1, 1))], {"status": "JOB_STATUS_ABORTED"}, "did not complete"),
    ],
)
def test_caveats(abaqus, tmp_path, steps, options, message):
    (caveat,) = cp.read(write_odb(tmp_path / "a.odb", steps, **options))._caveats
    assert re.search(message, caveat.message)


def factors(model):
    return (model.stress[0][:, 0] / w.linear(model.points[0])[0]).round(4).tolist()


def test_a_killed_job_leaves_its_earlier_steps_whole(abaqus, tmp_path):
    (caveat,) = cp.read(write_odb(tmp_path / "a.odb", history(), status="JOB_STATUS_UNKNOWN"))._caveats
    assert (caveat.kind, caveat.steps) == ("unfinished", (2,))


@pytest.mark.parametrize(
    ("first", "expected"),
    [([frame(1, 3)], [3, 1]), ([frame(1, 2)], [2, 3, 1]), ([frame(0, 0)], [3, 1]), ([], [3, 1])],
)
def test_frame_0_is_kept_unless_an_earlier_frame_holds_it(abaqus, tmp_path, first, expected):
    steps = [step("Tighten", *first), step("Release", frame(0, 3), frame(1, 1))]
    assert factors(cp.read(write_odb(tmp_path / "a.odb", steps))) == expected


def test_load_cases_and_modal_dynamics_get_their_preload(abaqus, tmp_path):
    steps = [
        step("Preload", frame(1, 5), frame(2, 10)),
        step("Cases", frame(0, 1, "UP"), frame(0, -1, "DOWN"), procedure="*STEP PERTURBATION, *STATIC"),
        step("Modes", frame(0, 0), frame(1, 0), procedure="*FREQUENCY", domain="MODAL"),
        step("Shake", frame(0, 0), frame(1, 2), procedure="*MODAL DYNAMIC"),
    ]
    model = as_history(cp.read(write_odb(tmp_path / "a.odb", steps)))
    assert factors(model) == [5, 10, 11, 9, 12] and not model._caveats
    np.testing.assert_allclose(model.sides.stress[:, 2], 1.1 * model.sides.stress[:, 1], atol=1e-2)
    (caveat,) = cp.read(write_odb(tmp_path / "restart.odb", steps[1:], first_step=2))._caveats
    assert caveat.kind == "unknown_base"


def turned(increment, turn):
    """The frame of factor 1, on a model that has turned as a whole."""
    found = frame(increment, 1)
    for each in found["blocks"]:
        if each["axes"] is None:
            each["values"] = [
                w.in_axes(np.array(row)[AS_ABAQUS], turn)[AS_ABAQUS].tolist() for row in each["values"]
            ]
        else:
            axes = np.array(each["axes"]) @ turn.T
            each |= {"axes": axes.tolist(), "quaternions": Rotation.from_matrix(axes).as_quat().tolist()}
    shifts = [
        (name, part.node_labels.tolist(), (part.points @ turn.T - part.points).tolist())
        for name, part in PARTS.items()
    ]
    return found | {"U": shifts}


@pytest.mark.parametrize("double", [False, True])
def test_a_part_that_turns_is_assessed_in_the_frame_of_its_material(abaqus, tmp_path, double):
    roll = step("Roll", turned(1, np.eye(3)), turned(2, TURN), nlgeom=True)
    model = cp.read(write_odb(tmp_path / "a.odb", [roll], double=double))
    for stress in (model.stress, model.sides.stress):
        np.testing.assert_allclose(stress[:, 1], stress[:, 0], atol=1e-3)
    assert not model._caveats
    (caveat,) = cp.read(write_odb(tmp_path / "b.odb", [step("Roll", frame(1, 1), nlgeom=True)]))._caveats
    assert caveat.kind == "no_displacements"


def test_an_older_database_is_upgraded_in_a_copy(abaqus, tmp_path):
    path = write_odb(tmp_path / "a.odb", history(), old=True)
    content = path.read_bytes()
    assert_history(cp.read(path), 1e-3)
    assert path.read_bytes() == content
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.odb", "a.odb.npz", "abaqus"]


def test_the_launcher_may_have_another_name(abaqus, tmp_path):
    abaqus.rename(tmp_path / "abq2024")
    path = write_odb(tmp_path / "a.odb", history())
    with pytest.raises(cp.InputError, match="give that with --abaqus"):
        cp.read(path)
    # The export is no input: a run that makes it would see it change, and could not be resumed.
    assert cp.read(path, abaqus="abq2024").files == (path,)


def test_a_failed_export_is_reported_and_leaves_nothing(abaqus, tmp_path):
    with pytest.raises(cp.InputError, match="could not export it"):
        cp.read(write_odb(tmp_path / "a.odb", [{"name": "Without frames"}], old=True))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.odb", "abaqus"]


def test_an_export_serves_until_the_database_changes(abaqus, tmp_path):
    path = write_odb(tmp_path / "a.odb", history())
    cp.read(path)
    abaqus.unlink()
    assert_history(cp.read(path), 1e-3)
    write_odb(path, history()[:1])
    with pytest.raises(
        cp.InputError, match=r'(?s)not an export of the file.*abaqus python ".*export_odb\.py"'
    ):
        cp.read(path)
    assert_history(cp.read(tmp_path / "a.odb.npz"), 1e-3)


def test_a_damaged_export_is_refused(abaqus, tmp_path):
    cp.read(write_odb(tmp_path / "a.odb", history()))
    path = tmp_path / "a.odb.npz"
    content = path.read_bytes()
    with zipfile.ZipFile(path) as file:
        place = file.getinfo("header.json").header_offset - 1
    for damaged in (
        content[: len(content) // 2],
        content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :],
    ):
        path.write_bytes(damaged)
        with pytest.raises(cp.InputError, match="damaged"):
            cp.read(path)


def test_another_version_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.odb.npz", "w") as file:
        file.writestr("header.json", json.dumps({"format": "critplane-odb-export", "version": 2}))
    with pytest.raises(cp.InputError, match="version 2"):
        cp.read(tmp_path / "a.odb.npz")
