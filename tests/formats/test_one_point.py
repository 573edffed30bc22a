"""Elements with one stress each, in a file that does not name their type."""

import numpy as np
import pytest

import critplane as cp
from formats import carriers
from formats.abaqus import written as w
from formats.known import TENSOR, caveats

POINTS, CELLS = carriers.bricks(5)


def curved(points):
    return np.outer(1 + points[:, 0] ** 2 + points[:, 1] * points[:, 2] ** 2, TENSOR)


def averaged(points=POINTS, cells=CELLS):
    sums = np.zeros((len(points), 6))
    np.add.at(sums, cells, curved(points[cells].mean(axis=1))[:, None])
    return sums / np.bincount(cells.ravel())[:, None]


@pytest.mark.parametrize("suffix", ["frd", "pvd", "xdmf"])
def test_only_the_body_with_averaged_constants_is_doubted(tmp_path, suffix):
    points, cells = np.vstack([POINTS, POINTS + 9]), np.vstack([CELLS, CELLS + len(POINTS)])
    stress = np.vstack([curved(POINTS), averaged()])
    model = cp.read(getattr(carriers, suffix)(tmp_path / f"a.{suffix}", points, cells, [stress, -stress]))
    np.testing.assert_array_equal(caveats(model)["one_point"].nodes, np.arange(len(POINTS), len(points)))


def test_a_sheet_whose_rows_are_too_long_to_follow(tmp_path):
    points = np.indices((150, 2, 2), float).reshape(3, -1).T
    cells = 4 * np.arange(149)[:, None] + [0, 4, 6, 2, 1, 5, 7, 3]
    model = cp.read(carriers.frd(tmp_path / "a.frd", points, cells, [averaged(points, cells)]))
    assert "one_point" in caveats(model)


@pytest.mark.parametrize("stress", [np.tile(TENSOR, (len(POINTS), 1)), w.linear(POINTS), curved(POINTS)])
def test_true_fields_are_not(tmp_path, stress):
    assert not cp.read(carriers.frd(tmp_path / "a.frd", POINTS, CELLS, [stress]))._caveats


@pytest.mark.parametrize("has_deck", [False, True])
@pytest.mark.parametrize(("slope", "kinds"), [(0, set()), (1, {"one_point"})])
def test_one_value_at_all_nodes_of_each_element(tmp_path, has_deck, slope, kinds):
    part = w.two_bricks()
    rows = [
        (element, node, *(TENSOR + slope * element)) for element, node, _ in part.samples("element nodes")
    ]
    (tmp_path / "a.rpt").write_text(w.report(rows, "element nodes"))
    deck = w.write_deck(tmp_path / "a.inp", part) if has_deck else None
    assert caveats(cp.read(tmp_path / "a.rpt", mesh=deck)).keys() == kinds


@pytest.mark.parametrize(("name", "kind"), [("C3D8R", "one_point"), ("S4", "one_surface")])
def test_the_deck_tells_for_averaged_stress(tmp_path, name, kind):
    part = w.one_element(name)
    deck = w.write_deck(tmp_path / "a.inp", part)
    (tmp_path / "a.rpt").write_text(w.history_report(part))
    assert caveats(cp.read(tmp_path / "a.rpt", mesh=deck)).keys() == {kind}
    np.savetxt(tmp_path / "a.csv", w.report_rows(part, "nodes", 1), "%g")
    assert caveats(cp.read(tmp_path / "a.csv", mesh=deck, components="abaqus")).keys() == {kind}
