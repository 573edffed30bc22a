"""A reader's caveats reach the model, whatever becomes of its steps and nodes."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
from critplane.formats import registry
from critplane.formats.components import Convention
from critplane.formats.contents import NODES, Contents, Field, Mesh
from critplane.formats.converting import convert
from critplane.loading.steps import select_steps
from critplane.model import COMPONENTS, Caveat

CAVEAT = Caveat("made_up", "the second step is odd.", (1,), np.array([0]), only_as_history=True)


@pytest.fixture
def files(tmp_path, monkeypatch):
    """Three files of two steps each, at the nodes 7 and 3. The first and the last have the caveat."""

    def read(path):
        field = Field(
            name="S",
            location=NODES,
            width=6,
            step_names=("", ""),
            load=lambda: np.ones((2, 2, 6)),
            convention=Convention(COMPONENTS, "made up"),
        )
        caveats = {"a1": (CAVEAT,), "a2": (Caveat("whole", "all of it is odd."),), "a3": (replace(CAVEAT),)}
        return Contents(mesh=Mesh(node_labels=np.array([7, 3])), fields=[field], caveats=caveats[path.stem])

    monkeypatch.setitem(registry._READERS, ".odd", read)
    paths = [tmp_path / f"a{number}.odd" for number in (1, 2, 3)]
    for path in paths:
        path.write_text("odd")
    return paths


def steps_by_kind(model):
    return {caveat.kind: caveat.steps for caveat in model._caveats}


def test_steps_count_through_the_files(files):
    model = cp.read(files)
    assert steps_by_kind(model) == {"made_up": (1, 5), "whole": (2, 3)}
    assert model._caveats[0].message == f"{files[0]} and 1 more: the second step is odd."
    assert steps_by_kind(cp.read(files[1])) == {"whole": ()}


def test_chosen_steps_keep_only_their_own(files):
    assert steps_by_kind(select_steps(cp.read(files), "6,1,2")) == {"made_up": (0, 2)}
    assert steps_by_kind(select_steps(cp.read(files[1]), "2")) == {"whole": ()}


def test_nodes_follow_the_order_of_the_deck(files, tmp_path):
    deck = tmp_path / "a.inp"
    deck.write_text("*NODE\n1,0,0,0\n3,1,0,0\n5,0,1,0\n7,0,0,1\n*ELEMENT,TYPE=C3D4\n1,1,3,5,7\n")
    model = cp.read(files[0], mesh=deck)
    assert model.node_labels[model._caveats[-1].nodes].tolist() == [7]


def test_a_store_keeps_them_and_does_not_warn(files, tmp_path):
    convert(files, tmp_path / "a.h5")
    model = cp.read(tmp_path / "a.h5")
    assert steps_by_kind(model) == {"made_up": (1, 5), "whole": (2, 3)}
    some, whole = model._caveats
    assert (some.nodes.tolist(), some.only_as_history) == ([0], True)
    assert (whole.nodes, whole.only_as_history) == (None, False)


def test_read_warns_of_a_caveat_and_a_run_makes_it_a_doubt():
    with pytest.warns(cp.InputWarning, match="only one stress each"):
        model = cp.read(Path(__file__).parent / "samples" / "calculix" / "s4r.frd")
    with pytest.warns(cp.InputWarning, match="only one stress each"):
        result = cp.assess_mesh(model, "EN-GJS-700-2", loads=[1, -1])["findley"]
    assert (result.verdict, [each.kind for each in result.doubts]) == ("doubtful", ["one_point"])
