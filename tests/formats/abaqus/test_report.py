import numpy as np
import pytest

import critplane as cp
from formats.abaqus import written as w
from formats.known import ABAQUS_NAMES, AS_ABAQUS, TENSOR, caveats

BRICKS = w.two_bricks()
BY_LABEL = (w.linear(BRICKS.points)[:, None] * np.array(w.FACTORS)[:, None])[::-1]
SURFACES = (" : SNEG, (fraction = -1.0)", " : SPOS, (fraction = 1.0)")
ROW = tuple(TENSOR[AS_ABAQUS])


@pytest.fixture
def read(tmp_path):
    def read(text, part=None, *more, name="a.rpt", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return cp.read(
            tmp_path / name, mesh=part and w.write_deck(tmp_path / "a.inp", part, *more), **options
        )

    return read


@pytest.mark.parametrize("position", ["nodes", "element nodes", "integration points"])
@pytest.mark.parametrize("per_line", [99, 5])
def test_frames_on_the_mesh_of_a_deck(read, position, per_line):
    model = read(w.history_report(BRICKS, position, per_line=per_line), BRICKS)
    np.testing.assert_allclose(model.stress, w.expected(model), atol=1e-4)
    assert model.step_names[2] == "Load, Increment 3: Step Time = 3.000"
    assert model.sides is None


@pytest.mark.parametrize(
    "text",
    [
        w.history_report(BRICKS),
        w.history_report(BRICKS).replace("\n", "\r\n").encode("utf-16"),
        w.history_report(BRICKS)
        .replace("       Node  ", " Node Label  ")
        .replace("   Label  ", "          "),
        w.history_report(BRICKS).replace(
            "\n\n\n", "\n\n  Minimum  1. 2.\n   At Node  3 6\n\n  Total  0.\n\n"
        ),
        w.history_csv(BRICKS),
        w.history_csv(BRICKS).replace(",", ";").replace(".", ","),
    ],
    ids=range(6),
)
def test_nodal_report_without_a_mesh(read, text):
    model = read(text)
    np.testing.assert_array_equal(model.node_labels, BRICKS.node_labels[::-1])
    np.testing.assert_allclose(model.stress, BY_LABEL, atol=1e-5)
    assert set(model.node_instances) == {"PART-1-1"}


def test_csv_has_coordinates(read):
    np.testing.assert_allclose(read(w.history_csv(BRICKS), name="a.csv").points, BRICKS.points[::-1])


def test_one_file_for_each_frame_sorted_by_any_column(tmp_path):
    for frame, factor in enumerate(w.FACTORS):
        rows = sorted(w.report_rows(BRICKS, "nodes", factor), key=lambda row: row[1])
        (tmp_path / f"a{frame}.rpt").write_text(w.report(rows))
    np.testing.assert_allclose(cp.read(tmp_path / "a*.rpt").stress, BY_LABEL, atol=1e-5)


def test_columns_are_known_by_their_headings(read):
    names = ("Mises", "Max. In-P", "S23", "S13", "Max. Principal", "S12", "S33", "S22", "S11")
    text = w.report([(1, 9.0, 8.0, 23.0, 13.0, 7.0, 12.0, 330.0, 220.0, 110.0)], names=names)
    np.testing.assert_array_equal(read(text).stress, [[TENSOR]])


def test_a_table_for_each_component(read):
    text = "".join(
        w.report([(1, value)], names=[name]) for name, value in zip(ABAQUS_NAMES, ROW, strict=True)
    )
    np.testing.assert_array_equal(read(text).stress, [[TENSOR]])


def test_three_columns_are_plane_stress_only_if_the_elements_are(read):
    part = w.one_element("CPS4")
    text = w.report(w.report_rows(part, "nodes", 1, [0, 1, 3]), names=("S11", "S22", "S12"))
    model = read(text, part)
    np.testing.assert_allclose(model.stress[:, 0], w.linear(model.points) * [1, 1, 0, 1, 0, 0], atol=1e-5)
    assert "zz, yz, xz, they are zero" in " ".join(model.notes)
    with pytest.raises(cp.InputError, match=r"lacks S33, S13, S23.*--mesh"):
        read(text)
    with pytest.raises(cp.InputError, match=r"lacks S33\. "):
        read(text, part._replace(type_name="CPE4"))


def test_a_label_in_two_instances_and_a_node_in_two_regions(read):
    tables = {"A-1.Region_1": 1, "A-1.Region_2": 2, "B-1.Region_1": 3}
    model = read("".join(w.report([(7, *(k * x for x in ROW))], region=name) for name, k in tables.items()))
    assert list(zip(model.node_instances, model.node_labels, strict=True)) == [("A-1", 7), ("B-1", 7)]
    np.testing.assert_array_equal(w.at_node(model, 0)[:, 0], [TENSOR, 2 * TENSOR])
    np.testing.assert_array_equal(w.at_node(model, 1)[:, 0], [3 * TENSOR])


def test_cells_find_their_region(read):
    rows = [
        [(BRICKS.node_labels[node], *((k + 1) * x for x in ROW)) for node in BRICKS.cells[k]] for k in (0, 1)
    ]
    model = read("".join(w.report(rows[k], region=f"P.Region_{k}") for k in (0, 1)), BRICKS)
    stress = np.concatenate([model.stress, model.sides.stress])
    np.testing.assert_array_equal(stress[model.sides.cells["hexahedron"], 0, 0], [[110] * 8, [220] * 8])


def test_shell_surfaces(read):
    names = ("S11", "S22", "S12")
    model = read(w.report([(1, 1.0, -10.0, 2.0, -20.0, 3.0, -30.0)], names=names, locs=SURFACES))
    np.testing.assert_array_equal(w.at_node(model, 0)[:, 0], [[1, 2, 0, 3, 0, 0], [-10, -20, 0, -30, 0, 0]])
    model = read(w.report([(1, 1.0, 2.0, 3.0)], names=names, locs=SURFACES[:1]))
    assert "only one section point" in caveats(model)["one_surface"].message
    with pytest.raises(cp.InputError, match="envelope"):
        read(w.report([(1, 1.0, 2.0, 3.0)], names=names, locs=[" : Envelope (max abs)"]))


def test_centroids_are_pointed_out(read):
    model = read(w.report([(10, *ROW), (20, *(3 * x for x in ROW))], "element centroids"), BRICKS)
    assert "at 12 nodes" in caveats(model)["one_point"].message
    np.testing.assert_allclose(model.stress[[0, 4, 8], 0], np.outer([1, 2, 3], TENSOR))


def test_a_collapsed_element_has_a_node_twice(read):
    part = w.one_element("C3D8")._replace(cells=np.array([[0, 1, 2, 2, 4, 5, 6, 6]]))
    model = read(w.history_report(part, "element nodes"), part)
    used = np.unique(part.cells)
    np.testing.assert_allclose(model.stress[used], w.expected(model)[used], atol=1e-5)


def test_mode_shapes(read):
    model = read(
        w.report([(1, *ROW)], frame="Mode         1: Value =  3.9E+05 Freq =   99.4     (cycles/time)")
    )
    assert "mode shapes" in caveats(model)["not_instants"].message


@pytest.mark.parametrize("separator", ["  ", "\t", ",", ";"])
def test_bare_rows_need_their_order_stated(read, separator):
    text = "".join(separator.join(map(str, row)) + "\n" for row in w.report_rows(BRICKS, "nodes", 1))
    np.testing.assert_allclose(read(text, components="abaqus").stress, BY_LABEL[:, :1])
    model = read(text, BRICKS, components="abaqus")
    np.testing.assert_allclose(model.stress[:, 0], w.linear(model.points))
    with pytest.raises(cp.InputError, match="--components abaqus"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (w.history_report(BRICKS)[:-8], "ends within a row"),
        (w.history_report(BRICKS)[: -3 - 113], "last frame has fewer"),
        (w.history_report(BRICKS) + w.history_report(BRICKS)[:200], "heading that has no table"),
        (w.report([(1, *ROW)]) + w.report([(1, *ROW[::-1])]), "listed twice"),
        (w.report([(1, *ROW), (2, *ROW[1:])]), "line 19: this row does not hold 7"),
        (w.report([(1, 5.0)], names=["Mises"]), "invariants"),
        (w.history_report(BRICKS, "integration points"), "only with the mesh"),
        ("Node;S11;S22;S33;S12;S13;S23\n1;1,234;2;3;4;5;6\n", "decimals or thousands"),
        ("Node,S11,S22,S33,S12,S13,S23\n1,1,5,2,3,4,5,6\n", "line 2"),
        ("1 2 3 4 5 6 7 8\n", "8 columns and no heading"),
        (w.history_csv(BRICKS).replace("Load", "load", 1), "has 1 rows, and another has 12"),
        ("time,load\n0,1\n", "--loads"),
    ],
    ids=range(12),
)
def test_refusals(read, text, message):
    with pytest.raises(cp.InputError, match=message):
        read(text)


def test_another_mesh_is_noticed(read):
    text = w.history_report(BRICKS, "element nodes")
    with pytest.raises(cp.InputError, match="element 10 does not have node"):
        read(text, BRICKS._replace(cells=BRICKS.cells[::-1]))
    with pytest.raises(cp.InputError, match="element 20 is not in the mesh"):
        read(text, BRICKS._replace(cells=BRICKS.cells[:1]))


def test_frames_of_two_jobs_are_doubted(read):
    earlier = w.report([(1, *ROW)]).replace("part.odb", "old.odb")
    caveat = caveats(read(earlier + w.report([(1, *ROW)]) + w.report([(1, *ROW)], frame=2)))["two_jobs"]
    assert (caveat.steps, caveat.only_as_history) == ((0,), True)
    assert "two_jobs" in caveats(
        read(w.history_csv(BRICKS).replace("part.odb,Load,Increment 1", "b.odb,Load,Increment 1"))
    )


def test_other_variables_may_follow_the_stress(read):
    displacement = w.report([(1, 0.1)], names=["U1"]).replace("S.U1", "U.U1").replace("C:/jobs/", "")
    model = read(w.report([(1, *ROW)]) + displacement)
    assert model.stress.tolist() == [[list(TENSOR)]] and not model._caveats


def test_text_may_be_commented_out(read):
    lines = w.report([(1, *ROW), (2, *ROW)]).splitlines(keepends=True)
    model = read("".join(line if line.split()[:1] == ["1"] else f"#{line}" for line in lines))
    assert model.stress.tolist() == [[list(TENSOR)]]


def with_unit(unit):
    return f"Node Label,{','.join(f'{name} {unit}' for name in ABAQUS_NAMES)}\n1,29,0,0,0,0,0\n"


@pytest.mark.parametrize(
    ("unit", "size"),
    [("[ksi]", 6.894757), ("(Pa)", 1e-6), ("[N/mm^2]", 1), ("(Avg: 75%)", 1), ("[lbf/in²]", 6.894757e-3)],
)
def test_a_unit_in_the_heading(read, unit, size):
    assert read(with_unit(unit), name="a.csv").stress[0, 0, 0] == pytest.approx(29 * size)
    text = w.report(
        [(1, 29.0, *[0.0] * 5)], names=[f"{name}{unit.replace(':', '')}" for name in ABAQUS_NAMES]
    )
    assert read(text).stress[0, 0, 0] == pytest.approx(29 * size)


def test_units_that_disagree_or_are_not_known(read):
    with pytest.raises(cp.InputError, match="with ksi as its stress unit, not MPa"):
        read(with_unit("[ksi]"), stress_unit="MPa")
    with pytest.raises(cp.InputError, match="in MPa and ksi"):
        read(with_unit("[ksi]").replace("ksi", "MPa", 1))
    with pytest.raises(cp.InputError, match="kgf/mm2"):
        read(with_unit("[kgf/mm2]"))
