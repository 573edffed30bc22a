from pathlib import Path

import pytest

import critplane as cp
from critplane.formats.series import ordered_files


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def order(paths):
    return [file.as_posix() for file in ordered_files(paths)[0]]


@pytest.mark.parametrize(
    "names",
    [
        [f"step{number}.vtu" for number in range(12)],
        [f"step.{number:03}.vtu" for number in range(0, 120, 10)],
        ["t0.vtu", "t0.125.vtu", "t0.25.vtu", "t0.5.vtu", "t1.0.vtu", "t10.vtu"],
        ["t0.05.vtu", "t0.10.vtu", "t2.00.vtu", "t10.00.vtu"],
        ["Step-1_9.vtu", "Step-1_10.vtu", "Step-2_0.vtu", "Step-10_0.vtu"],
        [f"Job-1.{number}.vtu" for number in range(12)],
        [f"Job-1.{number}.vtu" for number in range(2, 12)],
        [f"Job-1.{number}.vtu" for number in range(0, 20, 5)],
    ],
    ids=lambda names: names[1],
)
def test_numbers_decide_the_order_of_a_pattern_and_of_a_shell_s_list(names):
    for name in names:
        Path(name).touch()
    assert order("*.vtu") == order(sorted(names)) == order(names) == names


def test_files_of_different_names_keep_their_order():
    assert order(["torsion.frd", "case2.frd", "case1.frd"]) == ["torsion.frd", "case2.frd", "case1.frd"]


def test_a_shell_s_order_that_is_kept_is_pointed_out():
    names = ["a_1.vtu", "a_10.vtu", "a_2.vtu", "b.vtu"]
    with pytest.warns(cp.InputWarning, match=r"a_10\.vtu before a_2\.vtu"):
        assert order(names) == names


def test_a_chosen_order_is_not_overruled_in_silence():
    with pytest.warns(cp.InputWarning, match="were sorted"):
        assert order(["case2.frd", "case1.frd"]) == ["case1.frd", "case2.frd"]


def test_a_hole_in_the_numbers_is_pointed_out():
    with pytest.warns(cp.InputWarning, match=r"jumps from s2\.vtu to s4\.vtu"):
        order(["s1.vtu", "s2.vtu", "s4.vtu", "s5.vtu"])


def test_brackets_in_a_real_name_are_no_pattern():
    Path("run [2]").mkdir()
    for name in ("a[1].vtu", "a1.vtu", ".hidden.vtu"):
        Path("run [2]", name).touch()
    assert order("run [2]/a[1].vtu") == ["run [2]/a[1].vtu"]
    assert order("run [2]/*.vtu") == ["run [2]/a1.vtu", "run [2]/a[1].vtu"]


@pytest.mark.parametrize(
    ("paths", "message"),
    [([], "no result file"), ("s*.vtu", "no file matches"), (["a.vtu", "b/../a.vtu"], "given twice")],
)
def test_refusals(paths, message):
    with pytest.raises(cp.InputError, match=message):
        order(paths)
