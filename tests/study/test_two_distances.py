"""L for the opening stress and L_T for the anti-plane shear, against closed forms and converged fields."""

from functools import cache

import numpy as np
import pytest

import critplane as cp
from critplane.engine import chunks
from critplane.files import DATA
from critplane.options import Options
from critplane.study import averaged
from critplane.study.distances import CriticalDistances
from critplane.study.geometry import Geometry
from critplane.study.loading import Loading
from histories import IRON
from meshes import TURN, block, bottom, kirsch, kirsch_from_powers, model_of, node_at, ring, sheared_hole

CARD = "EN-GJS-600-3-notched"
ANGLE = np.linspace(0, 2 * np.pi, 72, endpoint=False)
OUT_OF_PHASE = np.column_stack([np.sin(ANGLE), np.cos(ANGLE)])
pytestmark = pytest.mark.filterwarnings("ignore:the mesh is too coarse")


def hole(mesh, turn=None, **others):
    """Step 1 is tension across a hole of radius 1, and step 2 is shear along it."""
    turn = np.eye(3) if turn is None else turn
    x, y, _ = mesh[0].T
    steps = np.stack([kirsch(mesh[0]), sheared_hole(np.arctan2(y, x), 1 / (x * x + y * y))], axis=1)
    return model_of((mesh[0] @ turn.T, mesh[1]), 50 * turn @ steps @ turn.T, **others)


@cache
def plate(kind="hexahedron20", outer=4):
    return ring(kind, (12, 32, 2), outer=outer, degrees=360, height=6)


def at_bore(points):
    return np.isclose(np.hypot(points[:, 0], points[:, 1]), 1) & (points[:, 2] == points[:, 2].max() / 2)


def closed_form(points, method, length, torsion_length, turn):
    def power(n, distance):
        if method == "point":
            return (1 + distance / 2) ** -n
        return (1 - (1 + 2 * distance) ** (1 - n)) / (n - 1) / (2 * distance)

    angle = np.arctan2(points[:, 1], points[:, 0])
    steps = [
        kirsch_from_powers(angle, power(2, length), power(4, length)),
        sheared_hole(angle, power(2, torsion_length)),
    ]
    return model_of((points, {}), 50 * turn @ np.stack(steps, axis=1) @ turn.T).stress


def averaging_of(model, method, length, torsion_length, **options):
    options = Options(
        tcd=method, critical_distance=length, critical_distance_torsion=torsion_length, **options
    )
    return CriticalDistances(options, [IRON]).averaged(Geometry(model, options), IRON)


def assessed_stress(model, *distances, **options):
    return averaging_of(model, *distances, **options).loading(Loading(model.stress)).stress[:]


@pytest.mark.parametrize("modes", [(), ("axial", "torsion")])
@pytest.mark.parametrize("lengths", [(0.15, 0.4), (0.4, 0.15)])
@pytest.mark.parametrize("method", ["line", "point"])
@pytest.mark.parametrize("kind", ["hexahedron20", "tetra10"])
def test_each_part_of_the_stress_has_its_own_distance_in_any_frame(kind, method, lengths, modes):
    points, _ = mesh = plate(kind)
    found = assessed_stress(hole(mesh, TURN), method, *lengths, modes=modes)[at_bore(points)]
    np.testing.assert_allclose(found, closed_form(points[at_bore(points)], method, *lengths, TURN), atol=0.2)


def test_the_root_of_a_flat_model_runs_along_z():
    points, _ = mesh = bottom(plate())
    found = assessed_stress(hole(mesh, formulation="plane_strain"), "line", 0.15, 0.4)[at_bore(points)]
    np.testing.assert_allclose(
        found, closed_form(points[at_bore(points)], "line", 0.15, 0.4, np.eye(3)), atol=0.2
    )


def test_without_a_notch_the_second_distance_changes_nothing():
    mesh = block("tetra10", (4, 4, 4), (4, 4, 4))
    model = model_of(mesh, np.random.default_rng(0).normal(0, 50, (len(mesh[0]), 3, 3, 3)))
    one, two = (
        cp.assess_mesh(model, IRON, tcd="line", critical_distance=0.1, critical_distance_torsion=length)[
            "findley"
        ]
        for length in (None, 0.4)
    )
    assert (one.utilization == two.utilization).all()
    assert two.settings["critical_distance_torsion"] == 0.4


def test_beneath_a_root_the_longer_path_sets_the_reach():
    points, _ = mesh = ring("hexahedron", (24, 32, 2), outer=8, degrees=360, height=6)
    source = averaging_of(hole(mesh), "line", 0.1, 0.4).averaging.source
    column = np.flatnonzero((np.abs(points[:, 1]) < 1e-9) & (points[:, 0] > 0) & (points[:, 2] == 3))
    radius = points[column, 0]
    assert ((source[column] != column) == ((radius > 1) & (radius < 1.8))).all()
    assert ((radius > 7.2) & (radius < 7.8)).any()  # beneath the convex outside, and beyond 2L


def test_where_only_the_longer_path_leaves_the_body_the_shorter_serves_and_the_node_is_flagged():
    points, _ = mesh = plate(outer=1.7)
    model, bore = hole(mesh), at_bore(points)
    np.testing.assert_allclose(
        assessed_stress(model, "line", 0.15, 0.4)[bore],
        closed_form(points[bore], "line", 0.15, 0.15, np.eye(3)),
        atol=0.2,
    )
    options = {"tcd": "line", "critical_distance": 0.15, "critical_distance_torsion": 0.4}
    assert (cp.assess_mesh(model, IRON, **options)["findley"].flags[bore] == cp.Flag.PATH_LEAVES_BODY).all()


@pytest.mark.parametrize("modes", [(), ("axial", "torsion")])
def test_the_static_case_is_averaged_alike_in_any_chunks(modes, monkeypatch):
    model = hole(ring("hexahedron20", (4, 12, 2), degrees=360, height=6), TURN)
    options = {"tcd": "line", "critical_distance": 0.15, "critical_distance_torsion": 0.4, "modes": modes}
    expected = cp.assess_mesh(model, IRON, loads=[[1, 1], [-1, 1]], **options)["findley"]
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 50)
    monkeypatch.setattr(averaged, "CHUNK_TENSORS", 20)
    found = cp.assess_mesh(
        model, IRON, steps=1, loads=[[1], [-1]], static=model.stress[:, 1], threads=2, **options
    )
    np.testing.assert_allclose(found["findley"].utilization, expected.utilization, rtol=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"modes": ["axial"]}, "one for each of the 2 load cases"),
        ({"modes": "axial,torsion", "static": np.ones(6)}, "one for the static case"),
        ({"modes": "axial,torsion", "loads": None}, "Give a load table"),
        ({"modes": ["axial", "torsional"]}, "Did you mean 'torsion'"),
        ({"modes": "axial,torsion", "critical_distance_torsion": None}, "needs critical_distance_torsion"),
        ({"critical_distance_torsion": 0}, "critical_distance_torsion = 0"),
    ],
)
def test_bad_modes_and_distances_are_refused(options, message):
    usual = {"loads": OUT_OF_PHASE, "tcd": "line", "critical_distance": 0.1, "critical_distance_torsion": 0.3}
    with pytest.raises(cp.InputError, match=message):
        cp.assess_mesh(hole(plate()), IRON, **usual | options)


def test_modes_without_a_method_draw_a_warning():
    with pytest.warns(cp.InputWarning, match="modes has no effect"):
        CriticalDistances(Options(modes="axial"), [IRON])


@pytest.fixture(scope="module")
def section():
    """The example's bar as an axisymmetric model: its faces in the plane y = 0, as (r, z, -θ)."""
    bar = cp.read(DATA / "examples" / "notched_bar" / "notched_bar.frd.gz")
    faces = bar.cells["tetra10"][
        :, [[0, 1, 2, 4, 5, 6], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 2, 3, 6, 9, 7]]
    ]
    faces = faces[((np.abs(bar.points[faces, 1]) < 1e-9) & (bar.points[faces, 0] >= 0)).all(axis=2)]
    faces = faces[np.unique(np.sort(faces), axis=0, return_index=True)[1]]
    used, cells = np.unique(faces, return_inverse=True)
    return cp.Model(
        stress=np.asarray(bar.stress[used], float)[..., [0, 2, 1, 5, 4, 3]] * [1, 1, 1, 1, -1, -1],
        node_labels=bar.node_labels[used],
        points=bar.points[used][:, [0, 2, 1]],
        cells={"triangle6": cells.reshape(-1, 6)},
        formulation="axisymmetric",
    )


@pytest.mark.parametrize(("loads", "strength"), [(OUT_OF_PHASE[:, [0, 0]], 90.2), (OUT_OF_PHASE, 99.1)])
def test_an_axisymmetric_bar_has_the_converged_strength(section, loads, strength):
    result = cp.assess_mesh(section, CARD, "carpinteri", loads=loads, tcd="line")["carpinteri"]
    assert result.safety_factor.min() == result.safety_factor[node_at(section.points, (7, 0, 0))]
    assert result.safety_factor.min() == pytest.approx(strength, rel=0.01)


def test_an_axisymmetric_bar_has_the_converged_stresses(section, reference_data):
    table = np.genfromtxt(reference_data / "notched_bar" / "bisector_h.csv", delimiter=",", names=True)
    tension, torsion = assessed_stress(section, "line", 0.131, 0.336)[node_at(section.points, (7, 0, 0))]
    lengths = {"sigma_r": 0.131, "sigma_z": 0.131, "sigma_theta": 0.131, "tau_ztheta": 0.336}
    means = [
        np.interp(np.linspace(0, 2 * length, 999), table["depth_mm"], table[name]).mean()
        for name, length in lengths.items()
    ]
    assert [*tension[:3], -torsion[4]] == pytest.approx(means, rel=0.01, abs=0.01)


@pytest.mark.parametrize("modes", [(), ("axial", "torsion")])
def test_benedettis_bar_in_mostly_torsion(reference_data, modes):
    """The converged field gives 1.80, and this mesh overstates the shear by 2 %. One length gives 1.54."""
    bar = cp.read(reference_data / "notched_bar" / "specimen_h_r4.frd")
    result = cp.assess_mesh(bar, CARD, "carpinteri", loads=OUT_OF_PHASE * [20, 100], tcd="line", modes=modes)[
        "carpinteri"
    ]
    x, y, z = bar.points.T
    root = np.hypot(np.hypot(x, y) - 7, z) < 1e-3
    assert result.safety_factor[root].mean() == pytest.approx(1.76, abs=0.005)
    assert result.safety_factor.min() == result.safety_factor[root].min()
    assert not (result.flags & cp.Flag.COARSE_MESH).any()
