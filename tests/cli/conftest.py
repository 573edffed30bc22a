import shlex
from typing import NamedTuple

import h5py
import numpy as np
import pytest

from critplane.cli import invoke
from meshes import block


class Finished(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def critplane(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder."""
    monkeypatch.chdir(tmp_path)
    return lambda line: Finished(invoke(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def part(tmp_path):
    """part.h5, with three steps on a block, and a load table for them. Returns the stress."""
    points, cells = block("hexahedron", (2, 2, 2), (10, 10, 10))
    stress = np.random.default_rng(0).normal(0, 40, (len(points), 3, 6))
    with h5py.File(tmp_path / "part.h5", "w") as file:
        file.update(stress=stress, points=points, node_label=np.arange(len(points))[::-1] * 10 + 7)
        file["cells/hexahedron"] = cells["hexahedron"]
    (tmp_path / "loads.csv").write_text("time,a,b,c\n0,1,0,0.5\n1,-1,1,0.5\n2,0,-1,0.5\n")
    return stress
