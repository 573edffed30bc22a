import errno
from pathlib import Path

import pytest

from critplane import InputError, files


def write(path, text):
    with files.replacing(path) as scratch:
        scratch.write_text(text)


def test_files_that_are_replaced_together_change_at_the_end_or_not_at_all(tmp_path):
    one, other = tmp_path / "one", tmp_path / "other"
    with files.replacing_together():
        write(one, "old")
        assert not one.exists()
    with pytest.raises(KeyError), files.replacing_together():
        write(one, "new")
        write(other, "new")
        raise KeyError
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"one": "old"}


def test_the_scratch_file_of_a_killed_run_goes_when_its_output_is_next_written(tmp_path):
    left = []
    for name in "one", "other":
        with files.replacing(tmp_path / name) as scratch:
            scratch.write_text("whole")
        scratch.write_text("half")
        left.append(scratch)
    write(tmp_path / "one", "new")
    assert [scratch.exists() for scratch in left] == [False, True]


@pytest.mark.parametrize("has_links", [True, False])
@pytest.mark.parametrize("locked", ["one", "other"])
def test_a_locked_output_leaves_all_as_they_were_and_the_new_ones_beside_them(
    tmp_path, monkeypatch, locked, has_links
):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "in use")

    for name in "one", "other":
        write(tmp_path / name, "old")
    replace = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *paths: (refuse if tmp_path / locked in paths else replace)(*paths)
    )
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", refuse)
    with pytest.raises(InputError, match=f"{locked}: cannot replace") as caught, files.replacing_together():
        for name in "first", "one", "other":
            write(tmp_path / name, "new")
    (folder,) = (path for path in tmp_path.iterdir() if path.is_dir())
    assert str(folder) in str(caught.value)
    for place, expected in {tmp_path: ["old"] * 2, folder: ["new"] * 3}.items():
        assert [path.read_text() for path in place.iterdir() if path.is_file()] == expected
