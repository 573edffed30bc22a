"""Critical distances through the whole pipeline."""

import numpy as np
import pytest

import critplane as cp
from critplane.engine import chunks
from critplane.study import averaged
from histories import IRON, SIX_DIFFERENT, sinusoid
from meshes import block

REVERSED = [[1.0], [-1.0]]


def slab(size=(10, 10, 4)):
    """Stress that falls linearly with the depth below z = 0, so that its mean has a closed form."""
    points, cells = block("hexahedron", (4, 4, 16), size)
    stress = (1 - points[:, 2] / 8)[:, None, None] * SIX_DIFFERENT
    model = cp.Model(stress=stress, node_labels=np.arange(len(points)) + 100, points=points, cells=cells)
    column = np.flatnonzero((points[:, :2] == np.divide(size[:2], 2)).all(axis=1))
    return model, column[np.argsort(points[column, 2])]


@pytest.mark.parametrize(("method", "depth", "reached"), [("line", 0.6, 5), ("point", 0.3, 2)])
def test_shallow_nodes_take_the_surface_result_and_deep_ones_their_own(method, depth, reached):
    model, column = slab()
    raw = cp.assess(cp.Superposition(model.stress, REVERSED), IRON).utilization[column]
    result = cp.assess_mesh(model, IRON, loads=REVERSED, tcd=method, critical_distance=0.6)["findley"]
    np.testing.assert_allclose(result.utilization[column[:reached]], raw[0] * (1 - depth / 8), rtol=1e-5)
    np.testing.assert_allclose(result.utilization[column[reached:9]], raw[reached:9], rtol=1e-5)
    assert list(result.source[column[:9]]) == [column[0]] * reached + list(column[reached:9])
    assert result.settings["critical_distance"] == 0.6


def test_chunks_do_not_change_the_average(monkeypatch):
    model, _ = slab()
    options = {"loads": REVERSED, "tcd": "line", "critical_distance": 0.6}
    expected = cp.assess_mesh(model, IRON, **options)["findley"]
    monkeypatch.setattr(chunks, "CHUNK_TENSORS", 7)
    monkeypatch.setattr(averaged, "CHUNK_TENSORS", 3)
    found = cp.assess_mesh(model, IRON, **options)["findley"]
    np.testing.assert_allclose(found.utilization, expected.utilization, rtol=1e-6)


def test_a_path_through_a_thin_wall_is_flagged_and_not_averaged():
    model, column = slab((10, 10, 1))
    raw = cp.assess(cp.Superposition(model.stress, REVERSED), IRON)
    result = cp.assess_mesh(model, IRON, loads=REVERSED, tcd="line", critical_distance=0.6)["findley"]
    assert result.flags[column[0]] == cp.Flag.PATH_LEAVES_BODY
    assert result.utilization[column[0]] == raw.utilization[column[0]]


def test_invalid_stress_on_a_path_spoils_its_result():
    model, column = slab()
    model.stress[column[2], 0, 3] = np.nan
    with pytest.warns(cp.InputWarning, match="NaN"):
        result = cp.assess_mesh(model, IRON, loads=REVERSED, tcd="line", critical_distance=0.6)["findley"]
    assert np.isnan(result.utilization[column[:5]]).all()
    assert (result.flags[column[:5]] == cp.Flag.INVALID_STRESS).all()
    assert np.isfinite(result.utilization[column[5:]]).all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"tcd": "line"}, "needs critical_distance"),
        ({"tcd": "lines", "critical_distance": 1}, "Did you mean 'line'"),
        ({"tcd": "line", "critical_distance": -1}, "above 0"),
        ({"tcd": "line", "critical_distance": 1}, "need a mesh"),
    ],
)
def test_what_a_critical_distance_lacks_is_named(options, message):
    with pytest.raises(cp.InputError, match=message):
        cp.assess_mesh(cp.Model(stress=sinusoid(xx=1), node_labels=np.array([1])), IRON, **options)


def test_benedettis_bar_fails_at_the_notch_root(reference_data):
    """The converged field gives a safety factor of 0.984, and this mesh overstates stress by 2 to 3 %."""
    bar = cp.read(reference_data / "notched_bar" / "specimen_h_r4.frd")
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    loads = 100 * np.c_[np.sin(angle), np.cos(angle)]
    options = {"loads": loads, "tcd": "line", "critical_distance_torsion": 0.131}
    result = cp.assess_mesh(bar, "EN-GJS-600-3-notched", "carpinteri", **options)["carpinteri"]
    x, y, z = bar.points.T
    root = np.hypot(np.hypot(x, y) - 7, z) < 1e-3
    assert root[result.source[result.utilization.argmax()]]
    assert 0.984 / 1.03 < result.safety_factor[root].mean() < 0.984 / 1.02
