import sys

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from critplane.errors import InputError, InputWarning
from critplane.tables import read_table
from critplane.tables.workbook import _without_empty_cells

CLEAN = "time,force,moment\n0,1250.5,-2\n0.5,-3.125,4\n"
VALUES = [[0, 1250.5, -2], [0.5, -3.125, 4]]
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def read(tmp_path):
    def read_text_as_table(text, **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode())
        return read_table(path, **options)

    return read_text_as_table


def values(table):
    return np.column_stack([table.numbers(column) for column in table.columns]).tolist()


def names(table):
    return [column.name for column in table.columns]


SAME_TABLE = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "tabs": CLEAN.replace(",", "\t"),
    "tabs and decimal commas": GERMAN.replace(";", "\t"),
    "aligned": " time   force  moment\n ----  ------  ------\n    0  1250.5      -2\n  0.5  -3.125       4\n",
    "aligned decimal commas": GERMAN.replace(";", "  "),
    "comma and space": CLEAN.replace(",", ", "),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "quoted": '"time","force","moment"\n"0","1250,5","-2"\n"0,5","-3,125","4"\n',
    "comments": f"# rig 4, run 2\n{HEADER}\n0,1250.5,-2  # peak\n# 9,9,9\n0.5,-3.125,4\n",
    "header in a comment": "# " + CLEAN,
    "header in a MATLAB comment": "% " + CLEAN.replace(",", " "),
    "header with its own separator": "time force moment\n" + BODY.replace(",", "\t"),
    "title": "Loads of 2024, rig 4\n\n" + CLEAN,
    "export details": "Rate,100,\nDate,2024-01-31,\n,,\n" + CLEAN,
    "group names": ",loads,loads\n" + CLEAN,
    "units below": f"{HEADER}\ns,kN,N·m\n{BODY}",
    "units above": "[s],[kN],[Nm]\n" + CLEAN,
    "some units": f"{HEADER}\n,,Nm\n{BODY}",
    "blank rows": CLEAN.replace("\n", "\n \n,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "one trailing separator": CLEAN.replace("-2", "-2,"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.split()),
    "typographic minus": CLEAN.replace("-", "−"),
    "Fortran": CLEAN.replace("1250.5", "1.2505D+03").replace("0.5,", ".5d0,"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.5"'),
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\u00a0250"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("text", SAME_TABLE.values(), ids=SAME_TABLE)
def test_every_spelling_gives_the_same_table(read, text):
    table = read(text)
    assert names(table) == ["time", "force", "moment"]
    assert values(table) == VALUES


@given(
    st.lists(st.tuples(*[st.floats(-1e9, 1e9)] * 3), min_size=1, max_size=6),
    st.sampled_from([(",", "."), (";", "."), (";", ","), ("\t", "."), ("\t", ","), (" ", "."), (" ", ",")]),
    st.sampled_from(["{:.3f}", "{:g}", "{!r}", "{:.3E}", "{:.0f}"]),
    st.booleans(),
)
def test_numbers_are_read_rightly_or_called_ambiguous(tmp_path_factory, rows, dialect, spelling, has_header):
    separator, mark = dialect
    cells = [[spelling.format(value) for value in row] for row in rows]
    path = tmp_path_factory.mktemp("table") / "table.txt"
    path.write_text("\n".join(separator.join(row).replace(".", mark) for row in ["abc"] * has_header + cells))
    try:
        assert values(read_table(path)) == [list(map(float, row)) for row in cells]
    except InputError as error:
        assert "thousands" in str(error)


def test_without_a_header_columns_go_by_number(read):
    table = read(BODY)
    assert not table.has_header
    assert names(table) == ["column 1", "column 2", "column 3"]
    assert values(table) == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "Time [s]  Load case 1 [kN]\n0 1\n2 3\n",
        '"Time [s]" "Load case 1 [kN]"\n0 1\n2 3\n',
        '"Time\n[s]","Load case 1\n[kN]"\n0,1\n2,3\n',
    ],
)
def test_headings_may_hold_spaces(read, text):
    table = read(text)
    assert names(table) == ["Time [s]", "Load case 1 [kN]"]
    assert [column.unit for column in table.columns] == ["s", "kN"]
    assert values(table) == [[0, 1], [2, 3]]


def test_text_columns_and_gaps_are_kept(read):
    table = read('iron;stress;cycles;remark\nGJS 700;260,5;;"broke; at root"\n\nGJS 400;218;1e6;\n')
    iron, stress, cycles, remark = table.columns
    assert iron.cells == ("GJS 700", "GJS 400")
    assert table.numbers(stress).tolist() == [260.5, 218]
    assert cycles.cells == ("", "1e6")
    assert remark.cells == ("broke; at root", "")
    assert table.lines == (2, 4)


def test_skipped_lines_are_noted(read):
    assert read(f"Rig four\n{HEADER}\ns,N,Nm\n{BODY}#1,2,3\n").notes == (
        "line 1 was skipped as a title: 'Rig four'",
        "line 3 was read as part of the header: 's N Nm'",
        "line 6 was skipped as a comment: '1 2 3'",
    )


@pytest.mark.parametrize("header", ["", "a,b\n"])
@pytest.mark.parametrize(
    "row",
    [
        "x,1",
        "1,x",
        "1.O,2.O",
        "nan,inf",
        "n/a,n/a",
        "#DIV/0!,1",
        "#N/A,#N/A",
        "####,1",
        "1,",
        "1",
        "1;2",
        "-,-",
    ],
)
def test_a_damaged_first_row_is_not_taken_for_a_header(read, header, row):
    with pytest.raises(InputError, match=f"line {1 + bool(header)}"):
        values(read(f"{header}{row}\n1.5,2\n3,4.5\n"))


@pytest.mark.parametrize("text", ["a,b\nlost,lost\n1,2\n", "a,b\nlost\n1,-2\n", "a\nlost\n1\n"])
def test_text_below_the_names_draws_a_warning(read, text):
    with pytest.warns(InputWarning, match="line 2: 'lost"):
        assert read(text).lines == (3,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "End of export\n", "line 4: 'End of export' is text"),
        (CLEAN + CLEAN, "line 4: 'time force moment' is text"),
        (CLEAN + "1,2\n", "line 4: .* 2 cells, but the table has 3"),
        (CLEAN + "1,1,250.5,2\n", "line 4: .* 4 cells, but the table has 3"),
        (CLEAN + "1,,2\n", r"line 4, column 2 \('force'\): the cell is empty"),
        (CLEAN + "1,2,1_0\n", "line 4, column 3 .*'1_0' is not a finite number"),
        (CLEAN + "1,2,10²\n", "'10²' is not a finite number"),
        (CLEAN + "1,2,1e999\n", "line 4, column 3 .* too large"),
        ("a,b\n0,5,1,5\n", "line 1: 'a b' has 2 cells, but the data have 4"),
        ("a;b\n0,5;1\n1.5;2\n", "line 3, column 1 .*'1.5' .* one mark"),
        ("a;b\n1,234;1\n", "line 2, column 1 .* 1234 or 1,2340"),
        ("a;b\n1.234;1\n", "line 2, column 1 .* 1234 or 1.2340"),
        ("a;b\n0.5;1\n1,234;1\n", "line 3, column 1 .* thousands"),
        ("a\tb\n1.500\t1\n500\t2\n", "line 2, column 1 .* thousands"),
        ('a,b\n"1,234",1\n', "line 2, column 1 .* thousands"),
        ("1,5\n2,5\n", "line 1: '1,5' may be one number or two columns"),
        ("load\n0\n1,5\n", "line 3: '1,5' may be one number or two columns"),
        ("a,b\n0\n1,5\n2,5\n", "line 2: '0' has 1 cell"),
        ("0,1\n0.0,2.5\n1.5,3.5\n", "line 1: '0 1' may number the columns"),
        (HEADER, "no rows of numbers"),
        ("\n\n", "no rows of numbers"),
    ],
)
def test_what_cannot_be_read_for_certain_is_refused(read, text, message):
    with pytest.raises(InputError, match=f"table.csv.*{message}"):
        values(read(text))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sep=;\n1,5\n2\n", [[1.5], [2]]),
        ('load\n"1,5"\n2\n', [[1.5], [2]]),
        ("a,b\n1,5\n", [[1, 5]]),
        ("1,5\n2,-5\n", [[1, 5], [2, -5]]),
        ("a;b\n1,2340;1,234\n", [[1.234, 1.234]]),
        ("a,b\n1.234,500\n", [[1.234, 500]]),
    ],
)
def test_the_file_can_settle_a_doubt(read, text, expected):
    assert values(read(text)) == expected


def test_pairs_of_whole_numbers_pass_where_two_columns_are_expected(read):
    with pytest.warns(InputWarning, match="read as two columns"):
        assert values(read("0,0\n100,50\n", expected_columns=2)) == [[0, 0], [100, 50]]
    with pytest.raises(InputError, match="one number or two"):
        read("0,5\n-0,5\n", expected_columns=2)


def save_workbook(folder, **sheets):
    workbook = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(folder / "table.xlsx")
    return folder / "table.xlsx"


def test_a_workbook_is_read_from_its_sheet_of_numbers(tmp_path):
    rows = [["Rig four"], [], [None, *HEADER.split(",")], *([None, *row] for row in VALUES)]
    table = read_table(save_workbook(tmp_path, about=[["Measured in May"]], loads=rows))
    assert names(table) == ["time", "force", "moment"]
    assert values(table) == VALUES
    assert table.lines == (4, 5)


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"one": VALUES, "two": VALUES}, "'one', 'two' all hold numbers"),
        ({"one": [[1, 2], ["=A1", "=B1"]]}, "line 2, column 1: the formula has not been calculated"),
        ({"one": [[0.5, 2], ["1,5", 2]]}, "line 2, column 1: '1,5' is stored as text"),
    ],
)
def test_a_doubtful_workbook_is_refused(tmp_path, sheets, message):
    with pytest.raises(InputError, match=message):
        values(read_table(save_workbook(tmp_path, **sheets)))


def test_a_truncated_workbook_is_refused(tmp_path):
    path = save_workbook(tmp_path, loads=VALUES)
    path.write_bytes(path.read_bytes()[:500])
    with pytest.raises(InputError, match="cannot read this as an"):
        read_table(path)


def test_a_workbook_names_the_package_it_needs(tmp_path, monkeypatch):
    path = save_workbook(tmp_path, loads=VALUES)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read_table(path)


def test_styled_empty_cells_and_rows_move_nothing(tmp_path):
    workbook = openpyxl.Workbook()
    for place, value in {"A1": "a", "C1": "c", "A2": 1, "C2": 2, "A5": 3, "C5": 4}.items():
        workbook.active[place] = value
    for row in workbook.active["A1:E500"]:
        for cell in row:
            cell.number_format = "0.00"
    workbook.save(path := tmp_path / "styled.xlsx")
    table = read_table(path)
    assert table.lines == (2, 5)
    assert [(column.number, column.cells) for column in table.columns] == [(1, ("1", "3")), (3, ("2", "4"))]
    assert len(list(openpyxl.load_workbook(_without_empty_cells(path)).active.rows)) == 5
