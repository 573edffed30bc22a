import pytest

from critplane import files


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
