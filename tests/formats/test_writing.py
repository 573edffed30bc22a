import os
import subprocess
import sys

import numpy as np
import pytest

import critplane as cp
from critplane.formats import check_output, output_files, write_result
from critplane.model import Model
from formats.known import CELLS, HISTORY, LABELS, POINTS

MODEL = Model(stress=HISTORY, node_labels=LABELS, points=POINTS, cells=CELLS)
RECORD = {"critplane_version": "1.2", "format_version": 1}
NAMES = ["a.vtu", "a.h5", "a.csv"]

OVERFILL = f"""
import resource, sys, pathlib, h5py, numpy as np
from critplane import InputError, formats
from critplane.model import Model

points = np.random.default_rng(0).random((5000, 3))
model = Model(stress=np.empty((5000, 1, 6)), node_labels=np.arange(5000), points=points)
record = {RECORD} | dict(run=2)
for limit in (100, 3000, 50_000):
    resource.setrlimit(resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
    for name in {NAMES}:
        try:
            formats.write_result(pathlib.Path(sys.argv[1], name), model, dict(u=points), record)
        except InputError as error:
            print(error)
"""


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name", NAMES)
def test_folders_are_made_and_nothing_else_is_left(tmp_path, name):
    path = tmp_path / "new" / "deeper" / name
    check_output(path, has_mesh=True)
    assert not list(tmp_path.iterdir())
    write_result(path, MODEL, {"u": LABELS}, RECORD)
    assert sorted(path.parent.iterdir()) == output_files(path)


@pytest.mark.parametrize("name", NAMES)
def test_an_interrupt_leaves_the_earlier_result(tmp_path, monkeypatch, name):
    def interrupt(descriptor):
        raise KeyboardInterrupt

    write_result(tmp_path / name, MODEL, {"u": LABELS}, RECORD)
    before = snapshot(tmp_path)
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        write_result(tmp_path / name, MODEL, {"u": -LABELS}, RECORD | {"run": 2})
    assert snapshot(tmp_path) == before


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file size")
def test_a_full_disk_leaves_the_earlier_result(tmp_path):
    for name in NAMES:
        write_result(tmp_path / name, MODEL, {"u": LABELS}, RECORD)
    before = snapshot(tmp_path)
    run = subprocess.run([sys.executable, "-B", "-c", OVERFILL, tmp_path], capture_output=True, text=True)
    assert (run.returncode, run.stderr) == (0, "")
    places = [line.partition(": cannot write the file")[0] for line in run.stdout.splitlines()]
    assert places == [str(tmp_path / name) for name in 3 * NAMES]
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("a.xlsx", r"cannot write \.xlsx files\. Use one of: \.csv, \.h5, .*\.vtu"),
        ("a", "without a suffix"),
        ("a.vtu", "needs a mesh"),
        ("folder", "this is a folder"),
        ("taken.csv", r"taken\.csv\.json: this is a folder"),
        ("file/a.csv", "not a folder that can be written to"),
    ],
)
def test_outputs_that_cannot_be_written(tmp_path, name, message):
    (tmp_path / "folder").mkdir()
    (tmp_path / "taken.csv.json").mkdir()
    (tmp_path / "file").touch()
    with pytest.raises(cp.InputError, match=message):
        check_output(tmp_path / name, has_mesh=False)


@pytest.mark.parametrize(
    "fields", [{"u": np.ones(6)}, {"u": np.ones((7, 6))}, {"x": LABELS}, {"a/b": LABELS}, {"a\0": LABELS}]
)
def test_fields_that_would_spoil_the_file(tmp_path, fields):
    with pytest.raises(ValueError, match=r"is shaped|cannot be called"):
        write_result(tmp_path / "a.csv", MODEL, fields, RECORD)
    assert not list(tmp_path.iterdir())
