"""What the examples in docstrings assume: `cp`, `np`, and the folder of `critplane example demo`."""

import shutil

import numpy as np
import pytest

import critplane as cp
from critplane.files import DATA


@pytest.fixture(autouse=True)
def _examples(request: pytest.FixtureRequest) -> None:
    if isinstance(request.node, pytest.DoctestItem):
        request.getfixturevalue("doctest_namespace").update(cp=cp, np=np)
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(DATA / "examples/notched_bar", folder / "demo")
        request.getfixturevalue("monkeypatch").chdir(folder)
