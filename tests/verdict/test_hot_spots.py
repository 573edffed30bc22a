from dataclasses import replace

import numpy as np
import pytest

import critplane as cp
from critplane.verdict.hot_spots import distinct_peaks
from meshes import block, node_at

POINTS, CELLS = block("hexahedron", (40, 20, 1), (4, 2, 0.1))
PLATE = cp.Model(
    stress=np.zeros((len(POINTS), 1, 6)), node_labels=np.arange(len(POINTS)), points=POINTS, cells=CELLS
)
X, Y, Z = POINTS.T


def spots(utilization, model=PLATE, count=5):
    return distinct_peaks(model, utilization, np.ones(len(utilization), bool))[:count].tolist()


@pytest.mark.parametrize("model", [PLATE, replace(PLATE, cells={})], ids=["cells", "cloud"])
def test_each_peak_is_listed_once_and_the_worst_first(model):
    peaks = {(3, 1, 0): 1.0, (1, 0.5, 0): 0.9, (1, 1.8, 0): 0.3}
    field = sum(top * np.exp(-10 * ((POINTS - place) ** 2).sum(axis=1)) for place, top in peaks.items())
    assert spots(field, model) == [node_at(POINTS, place) for place in peaks]
    assert len(spots(field, model, count=2)) == 2


def test_ripples_along_a_notch_root_are_one_hot_spot():
    field = np.exp(-5 * (Y - 1) ** 2) * np.random.default_rng(0).uniform(0.95, 1.05, len(X))
    assert spots(field) == [field.argmax()]


def test_a_plateau_is_one_hot_spot_and_unloaded_or_invalid_nodes_are_none():
    assert len(spots(np.ones(len(X)))) == 1
    assert spots(np.where(X > 2, np.nan, 0)) == []


def test_without_a_mesh_they_are_the_worst_nodes():
    model = cp.Model(stress=np.zeros((4, 1, 6)), node_labels=np.arange(4))
    assert spots(np.array([0.2, 0.9, np.nan, 0.8]), model, count=2) == [1, 3]


@pytest.mark.parametrize("model", [PLATE, replace(PLATE, cells={})], ids=["cells", "cloud"])
def test_the_size_of_the_parts_in_which_a_mesh_is_taken_changes_nothing(model, monkeypatch):
    field = 2 + np.sin(5 * X) * np.sin(7 * Y) + np.random.default_rng(0).uniform(0, 0.5, len(X))
    expected = spots(field, model, 100)
    monkeypatch.setattr("critplane.verdict.hot_spots._ROWS_AT_ONCE", 37)
    assert 5 < len(expected) < 100
    assert spots(field, model, 100) == expected
