import json
import tracemalloc

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.formats import lazy, write_result
from critplane.model import Model
from formats.known import (
    ABAQUS_NAMES,
    AS_ABAQUS,
    AS_MATRIX,
    CELLS,
    HISTORY,
    LABELS,
    POINTS,
    STRESS,
    lists,
    write_hdf5,
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.h5"


@pytest.mark.parametrize(("stored", "loaded"), [("<f4", "f4"), (">f4", "f4"), (">f8", "f8"), ("i4", "f8")])
def test_stress_without_a_mesh(path, stored, loaded):
    model = cp.read(write_hdf5(path, stress=(4 * HISTORY).astype(stored)))
    np.testing.assert_array_equal(model.stress[:], (4 * HISTORY).astype(loaded), strict=True)
    assert (model.points, model.cells) == (None, {})
    assert model.step_names == ("step 1", "step 2", "step 3")


def test_stress_with_a_mesh(path):
    cells = {f"cells/{name}": block for name, block in CELLS.items()}
    model = cp.read(
        write_hdf5(path, stress=HISTORY, points=POINTS, node_label=LABELS, time=[0, 1, 2], **cells)
    )
    np.testing.assert_array_equal(model.points, POINTS)
    np.testing.assert_array_equal(model.node_labels, LABELS)
    assert lists(model.cells) == lists(CELLS)


@pytest.mark.parametrize(
    ("datasets", "expected"),
    [
        ({"stress": STRESS}, STRESS[:, None]),
        ({"results/stress": HISTORY}, HISTORY),
        ({"stress": HISTORY[..., AS_MATRIX].reshape(7, 3, 3, 3)}, HISTORY),
        ({"stress": HISTORY[..., AS_ABAQUS], "components": "xx,yy,zz,xy,xz,yz"}, HISTORY),
        ({"stress": HISTORY[..., AS_ABAQUS], "components": ABAQUS_NAMES}, HISTORY),
        ({"stress": HISTORY[..., AS_ABAQUS], "components": np.array(ABAQUS_NAMES, "S")}, HISTORY),
        (dict(zip(ABAQUS_NAMES, HISTORY.transpose(2, 0, 1)[AS_ABAQUS], strict=True)), HISTORY),
    ],
)
def test_layouts(path, datasets, expected):
    np.testing.assert_array_equal(cp.read(write_hdf5(path, **datasets)).stress, expected)


@pytest.mark.parametrize(
    ("stress", "message"),
    [(HISTORY.transpose(0, 2, 1), "needs 6 or 9"), (HISTORY[:0], "is empty"), (HISTORY[:, :0], "is empty")],
)
def test_wrong_shapes(path, stress, message):
    with pytest.raises(cp.InputError, match=message):
        cp.read(write_hdf5(path, stress=stress))


def test_a_slice_does_not_load_the_rest(path):
    stress = np.random.default_rng(0).random((20_000, 20, 6), np.float32)
    write_hdf5(path, stress=stress)
    tracemalloc.start()
    try:
        rows = cp.read(path, components="abaqus").stress[[19_999, 3, 10_000]]
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    np.testing.assert_array_equal(rows, stress[[19_999, 3, 10_000]][..., AS_ABAQUS])
    assert peak < stress.nbytes / 5


def test_rows_across_slabs_and_gaps(path, monkeypatch):
    random = np.random.default_rng(0)
    stress = random.random((500, 2, 6))
    monkeypatch.setattr(lazy, "SLAB_BYTES", 40 * stress[0].nbytes)
    monkeypatch.setattr(lazy, "_GAP_BYTES", 3 * stress[0].nbytes)
    model = cp.read(write_hdf5(path, stress=stress))
    for rows in (slice(None), slice(9, 9), random.integers(500, size=200)):
        np.testing.assert_array_equal(model.stress[rows], stress[rows])


def test_a_file_that_changes_or_goes_is_noticed(path):
    model = cp.read(write_hdf5(path, stress=HISTORY))
    write_hdf5(path, stress=np.tile(HISTORY, (2, 1, 1)))
    with pytest.raises(cp.InputError, match=r"a\.h5: the file has changed"):
        model.stress[:2]
    path.unlink()
    with pytest.raises(cp.InputError, match=r"a\.h5: the file has changed"):
        model.stress[:2]


def test_a_linked_file_is_an_input_too(path):
    target = write_hdf5(path.with_name("b.h5"), values=HISTORY)
    model = cp.read(write_hdf5(path, stress=h5py.ExternalLink("b.h5", "values")))
    np.testing.assert_array_equal(model.stress, HISTORY)
    assert model.files == (path, target)
    write_hdf5(target, values=np.tile(HISTORY, (2, 1, 1)))
    with pytest.raises(cp.InputError, match="has changed"):
        model.stress[:2]


@pytest.mark.parametrize(("chunks", "steps_written"), [(None, 0), ((7, 1, 6), 0), ((7, 1, 6), 2)])
def test_values_that_were_never_written_are_not_zero_stress(path, chunks, steps_written):
    with h5py.File(path, "w") as file:
        dataset = file.create_dataset("stress", HISTORY.shape, float, chunks=chunks)
        for step in range(steps_written):
            dataset[:, step] = HISTORY[:, step]
    with pytest.raises(cp.InputError, match="never written"):
        cp.read(path)


def test_a_virtual_dataset_is_refused(path):
    layout = h5py.VirtualLayout(HISTORY.shape, float)
    layout[:] = h5py.VirtualSource("lost.h5", "stress", HISTORY.shape)
    with h5py.File(path, "w") as file:
        file.create_virtual_dataset("stress", layout)
    with pytest.raises(cp.InputError, match="values in other files"):
        cp.read(path)


def test_values_in_a_raw_file_are_refused(path):
    raw = path.with_name("raw")
    raw.write_bytes(HISTORY.tobytes()[:500])
    with h5py.File(path, "w") as file:
        file.create_dataset("stress", HISTORY.shape, float, external=[(str(raw), 0, HISTORY.nbytes)])
    with pytest.raises(cp.InputError, match="values in other files"):
        cp.read(path)


def test_output(path):
    fields = {"safety": np.array([np.nan, np.inf, 0, 1, 2, 3, 4]), "normal": POINTS.astype(np.float32)}
    record = {"critplane_version": "1.2", "format_version": 1, "inputs": ["Prüfung \udcff.frd"]}
    write_result(path, Model(stress=HISTORY, node_labels=LABELS, points=POINTS, cells=CELLS), fields, record)
    with h5py.File(path) as file:
        for name, values in {**fields, "node_label": LABELS, "points": POINTS}.items():
            np.testing.assert_array_equal(file[name][()], values, strict=True)
        assert {name: block[()].tolist() for name, block in file["cells"].items()} == lists(CELLS)
        assert json.loads(file.attrs["critplane_record"]) == record
        assert file.attrs["format_version"] == 1
