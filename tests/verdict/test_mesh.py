"""Sharp edges, coarse notches and supports, and sound jobs that must draw no doubt."""

import shutil
import subprocess
from itertools import product

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.analysis import Analysis
from critplane.cli import invoke
from critplane.formats.converting import convert
from critplane.options import Options
from meshes import TURN, block, kirsch, model_of, node_at, ring

IRON = "EN-GJS-400-18"
REVERSED = np.array([[1.0], [-1.0]])
STEEL = cp.Material.load(IRON).model_copy(update={"torsion_limit": 105.0, "yield_strength": 400.0})


def outcome_of(model, material=IRON, **options):
    return Analysis(Options(material=material, **{"loads": REVERSED} | options), model).run()


def kinds(remarks):
    return [each.kind for each in remarks]


def angle_bar(kind, direction, peak):
    """An L whose inner edge runs along z, with a stress that peaks there."""
    points, cells = block(kind, (4, 4, 2), (4, 4, 2))
    middles = points[cells[kind]].mean(axis=1)
    used, kept = np.unique(cells[kind][(middles[:, :2] < 2).any(axis=1)], return_inverse=True)
    points, kept = points[used], kept.reshape(-1, cells[kind].shape[1])
    size = peak / (1 + np.hypot(points[:, 0] - 2, points[:, 1] - 2))
    along = TURN @ direction
    return model_of((points @ TURN.T, {kind: kept}), size[:, None, None, None] * np.outer(along, along))


def hole(kind, divisions, level):
    mesh = ring(kind, divisions, outer=3, height=0.05)
    return model_of(mesh, kirsch(mesh[0])[:, None] * level * 173 / 3)


@pytest.mark.parametrize("kind", ["hexahedron", "tetra10"])
@pytest.mark.parametrize("question", [{}, {"damage": "tension", "repeats": 2e6}])
def test_a_sharp_edge_is_a_doubt_only_where_it_could_hide_a_failure(kind, question):
    across, along = np.eye(3)[[0, 2]]
    outcome = outcome_of(angle_bar(kind, across, 120), **question)
    assert (outcome.verdict.word, kinds(outcome.verdict.doubts)) == ("doubtful", ["singular_edge"])
    assert [spot.mesh for spots in outcome.hot_spots.values() for spot in spots] == ["a sharp edge"]
    assert outcome_of(angle_bar(kind, across, 10), **question).verdict.word == "pass"
    assert outcome_of(angle_bar(kind, along, 120), **question).verdict.word == "pass"
    failed = outcome_of(angle_bar(kind, across, 200), **question).verdict
    assert (failed.word, failed.doubts, kinds(failed.notes)) == ("fail", [], ["singular_edge"])


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize(("distance", "doubts"), [(0.05, ["coarse_mesh"]), (3, [])])
def test_averaging_excuses_an_edge_only_if_the_mesh_resolves_the_distance(distance, doubts):
    outcome = outcome_of(angle_bar("tetra10", np.eye(3)[0], 110), tcd="point", critical_distance=distance)
    assert kinds(outcome.verdict.doubts) == doubts


def test_a_coarse_hole_is_a_doubt_near_the_limit():
    coarse = outcome_of(hole("hexahedron", (3, 16, 1), 0.9))
    assert kinds(coarse.verdict.doubts) == ["coarse_mesh"]
    assert coarse.hot_spots["findley"][0].mesh == "coarse"
    assert outcome_of(hole("hexahedron", (3, 16, 1), 0.4)).verdict.word == "pass"
    fine = outcome_of(hole("hexahedron20", (16, 48, 1), 0.9))
    assert (fine.verdict.word, fine.hot_spots["findley"][0].mesh) == ("pass", "converged")


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_deck_shows_point_loads_and_the_rims_of_supports(tmp_path, is_stored):
    points, cells = block("hexahedron", (12, 2, 2), (12, 2, 2))
    peaks = {(0, 0, 0): 300, (12, 1, 1): 250, (6, 2, 1): 100}
    stress = np.zeros((len(points), 6)) + 1
    for place, peak in peaks.items():
        stress[node_at(points, place), 0] = peak
    rows = [f"{label}, {x}, {y}, {z}" for label, (x, y, z) in enumerate(points, 1)]
    elements = [", ".join(map(str, [label, *cell + 1])) for label, cell in enumerate(cells["hexahedron"], 1)]
    held, top, mirrored = (
        np.flatnonzero(on) + 1 for on in (points[:, 0] == 0, points[:, 1] == 2, points[:, 2] == 0)
    )
    lines = ["*NODE", *rows, "*ELEMENT, TYPE=C3D8", *elements, "*NSET, NSET=Wall", *map(str, held)]
    lines += ["*BOUNDARY", "wall, ENCASTRE", *(f"{label}, 3, 3" for label in mirrored), "*STEP", "*CLOAD"]
    lines += [f"{label}, 2, 1." for label in [*top, node_at(points, (12, 1, 1)) + 1]]
    (tmp_path / "bar.inp").write_text("\n".join([*lines, "*END STEP", ""]))
    with h5py.File(tmp_path / "bar.h5", "w") as file:
        file.update(stress=stress[:, None], node_label=np.arange(len(points)) + 1)
    model = cp.read(tmp_path / "bar.h5", mesh=tmp_path / "bar.inp")
    if is_stored:
        convert([tmp_path / "bar.h5"], tmp_path / "store.h5", mesh=tmp_path / "bar.inp")
        model = cp.read(tmp_path / "store.h5")
    outcome = outcome_of(model)
    found = {spot.node: spot.mesh for spot in outcome.hot_spots["findley"]}
    assert [found[node_at(points, place)] for place in peaks] == [
        "the rim of a support",
        "a point load",
        "converged",
    ]
    assert kinds(outcome.verdict.notes) == ["singular_support"] * 2


@pytest.mark.parametrize(
    ("deck", "scale", "word", "remarks"),
    [
        ("shoulder_sharp", 1, "doubtful", ["singular_edge"]),
        ("shoulder_fillet_coarse", 1, "fail", ["coarse_mesh"]),
        ("shoulder_fillet_coarse", 0.95 / 1.266, "doubtful", ["coarse_mesh"]),
        ("shoulder_fillet", 0.95 / 1.366, "pass", []),
        ("shoulder_fillet", 1, "fail", []),
    ],
)
def test_solved_shoulders(reference_data, tmp_path, deck, scale, word, remarks):
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")
    shutil.copyfile(reference_data / "faults" / "verdict" / f"{deck}.inp", tmp_path / "part.inp")
    subprocess.run(["ccx", "-i", "part"], cwd=tmp_path, capture_output=True, check=True)
    verdict = outcome_of(
        cp.read(tmp_path / "part.frd"), criterion="modified_swt", loads=70 * scale * REVERSED
    ).verdict
    assert (verdict.word, kinds(verdict.doubts + verdict.notes)) == (word, remarks)


def bent_and_twisted(kind):
    points, cells = block(kind, (3, 4, 2), (30, 10, 10))
    _, y, z = (points / 5 - 1).T
    cases = np.zeros((len(points), 2, 3, 3))
    cases[:, 0, 0, 0], cases[:, 1, 0, 1], cases[:, 1, 1, 0] = y, z, z
    return model_of((points @ TURN.T, cells), TURN @ cases @ TURN.T)


def pierced(kind):
    mesh = ring(kind, (16, 48, 1), outer=3, height=0.05)
    return model_of(mesh, np.stack([kirsch(mesh[0]) / 3, kirsch(mesh[0]) / 9], axis=1))


ANGLE = np.linspace(0, 2 * np.pi, 36, endpoint=False)
PARTS = [
    (bent_and_twisted, "hexahedron"),
    (bent_and_twisted, "tetra10"),
    (bent_and_twisted, "wedge15"),
    (pierced, "hexahedron20"),
]
LOADS = {
    "in phase": np.column_stack([np.sin(ANGLE), 0.5 * np.sin(ANGLE)]),
    "out of phase": np.column_stack([np.sin(ANGLE), 0.5 * np.cos(ANGLE)]),
    "pulsating": np.column_stack([1 + np.sin(ANGLE), 0.3 * np.sin(ANGLE)]),
}
QUESTIONS = [
    (IRON, {"criterion": "findley"}),
    ("EN-GJS-700-2", {"criterion": "modified_swt", "surface": True}),
    (STEEL, {"criterion": "matake"}),
    (STEEL, {"criterion": "dang_van"}),
]


@pytest.mark.parametrize(("part", "loads", "question"), list(product(PARTS, LOADS, QUESTIONS)))
def test_a_sound_job_passes_without_a_doubt(part, loads, question):
    model, (material, options) = part[0](part[1]), question
    unit = outcome_of(model, material, loads=50 * LOADS[loads], **options).maps[0].peak
    verdict = outcome_of(model, material, loads=0.85 * 50 / unit * LOADS[loads], **options).verdict
    assert (verdict.word, verdict.doubts) == ("pass", [])


def test_the_example_passes_strictly(tmp_path):
    assert invoke(["example", str(tmp_path)]) == 0
    assert invoke(["run", str(tmp_path / "job.toml"), "--strict"]) == 0
