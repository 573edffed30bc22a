import dataclasses

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.formats import history
from formats import carriers
from formats.samples_of_each import BRICKS, STEPS

UNITS = "--stress-unit ksi --length-unit in"


@pytest.fixture
def assembly(tmp_path):
    """With instances, sets and two materials, and so with sides."""
    return carriers.vmap(tmp_path / "a.vmap", BRICKS.points, BRICKS.cells, STEPS / 9, materials=[0, 1])


@pytest.mark.parametrize("limit", [0, history.MOST_IN_MEMORY])
def test_a_store_holds_the_whole_model(critplane, assembly, monkeypatch, limit):
    model = cp.read(assembly, stress_unit="ksi", length_unit="in")
    monkeypatch.setattr(history, "MOST_IN_MEMORY", limit)
    assert "12 nodes, 3 steps" in critplane(f"convert a.vmap {UNITS} -o a.h5").out
    stored = cp.read("a.h5")
    assert not isinstance(stored.stress, np.ndarray) and set(model.notes) < set(stored.notes)
    np.testing.assert_array_equal(stored.stress[:], model.stress)
    np.testing.assert_equal(tuple(stored.sides._replace(stress=stored.sides.stress[:])), tuple(model.sides))
    for name in {each.name for each in dataclasses.fields(model)} - {"stress", "sides", "files", "notes"}:
        np.testing.assert_equal(getattr(stored, name), getattr(model, name), err_msg=name)


def test_a_store_gives_the_same_map_and_is_not_scaled_twice(critplane, assembly):
    critplane(f"convert a.vmap {UNITS} -o a.h5")
    maps = []
    for source in (f"a.vmap {UNITS}", "a.h5", f"a.h5 {UNITS}"):
        assert critplane(f"run {source} --material EN-GJS-700-2 --criterion findley -o map.h5").status == 0
        with h5py.File("map.h5") as file:
            maps.append([file[name][()] for name in ("findley_utilization", "points", "node_label")])
    np.testing.assert_equal(maps[1:], maps[:1] * 2)
    assert "converted with ksi" in critplane("info a.h5 --stress-unit Pa").err
    assert "give --stress-unit ksi" in critplane("info a.h5 a.vmap").err


def test_a_store_repeats_the_warnings(critplane, tmp_path):
    carriers.vmap(tmp_path / "a.vmap", BRICKS.points, BRICKS.cells, STEPS, system=2)
    assert "local axes" in critplane("convert a.vmap -o a.h5").err
    assert "local axes" in critplane("info a.h5").err


def test_refusals(critplane, assembly):
    assert "End its name in .h5" in critplane("convert a.vmap -o a.vtu").err
    critplane("convert a.vmap -o a.h5")
    assert "is an input" in critplane("convert a.h5 -o a.h5").err
    with h5py.File("a.h5", "r+") as file:
        file.attrs["critplane_store"] = 2
    assert "store of version 2" in critplane("info a.h5").err


def test_a_full_disk_leaves_the_earlier_store(critplane, assembly, tmp_path):
    resource = pytest.importorskip("resource")
    critplane("convert a.vmap -o a.h5")
    earlier, limits = (tmp_path / "a.h5").read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, limits[1]))
    try:
        finished = critplane("convert a.vmap -o a.h5")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert finished.status == 2 and "cannot write the file" in finished.err
    assert (tmp_path / "a.h5").read_bytes() == earlier and len(list(tmp_path.iterdir())) == 2
