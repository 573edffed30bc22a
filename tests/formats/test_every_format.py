"""What must hold whichever format carries the history."""

import tracemalloc
import warnings

import h5py
import numpy as np
import pytest

import critplane as cp
from critplane.cli import invoke
from critplane.formats import history
from formats import carriers
from formats.known import AS_ABAQUS, caveats
from formats.samples_of_each import BRICKS, FOREIGN, STEPS, WRITERS, write_sample

IRON = "EN-GJS-700-2"


def utilization(stress):
    return cp.assess(stress.swapaxes(0, 1), cp.Material.load(IRON), criterion="findley").utilization


def test_the_map_tells_the_last_two_components_apart():
    assert np.abs(utilization(STEPS[..., AS_ABAQUS]) / utilization(STEPS) - 1).max() > 0.01


@pytest.mark.parametrize("name", WRITERS | FOREIGN)
def test_the_same_map(tmp_path, name, capsys):
    path, deck = write_sample(tmp_path, name).values()
    flags = ["--material", IRON, "--criterion", "findley", "-q", "-o", str(tmp_path / "map.h5")]
    assert invoke(["run", str(path), *flags, *(["--mesh", str(deck)] if deck else [])]) == 0
    assert not capsys.readouterr().err
    with h5py.File(tmp_path / "map.h5") as file:
        np.testing.assert_array_equal(file["points"], BRICKS.points)
        np.testing.assert_array_equal(file["cells/hexahedron"], BRICKS.cells)
        np.testing.assert_allclose(file["findley_utilization"], utilization(STEPS), rtol=1e-4)


@pytest.mark.parametrize("name", WRITERS)
def test_the_same_stress_from_disk(tmp_path, name, monkeypatch):
    monkeypatch.setattr(history, "MOST_IN_MEMORY", 20)
    monkeypatch.setattr("critplane.formats.abaqus.export._ROWS_AT_ONCE", 5)
    model = cp.read(**write_sample(tmp_path, name))
    assert not isinstance(model.stress, np.ndarray)
    np.testing.assert_allclose(model.stress[:], STEPS.swapaxes(0, 1), rtol=1e-5, atol=1e-4)
    np.testing.assert_array_equal(model.stress[[7, 2, 7]], model.stress[:][[7, 2, 7]])


@pytest.mark.parametrize("suffix", ["frd", "pvd", "xdmf", "vtkhdf", "e", "npz"])
def test_memory_does_not_grow_with_the_steps(tmp_path, suffix, monkeypatch):
    write = getattr(carriers, {"e": "exodus", "npz": "odb_export"}.get(suffix, suffix))
    points, cells = carriers.bricks(12)
    stress, peaks = np.random.default_rng(0).normal(size=(len(points), 6)), []
    monkeypatch.setattr(history, "MOST_IN_MEMORY", 2 * len(points))
    monkeypatch.setattr("critplane.formats.lazy._VALUES_PER_BLOCK", stress.size)
    for steps in (4, 16):
        path = write(tmp_path / f"a{steps}.{suffix}", points, cells, [stress] * steps)
        tracemalloc.start()
        assert cp.read(path).stress.shape[1] == steps
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] - peaks[0] < 4 * stress.nbytes


def attempt(arguments):
    """The stress, or None if it was refused or came with a warning or a doubt of its steps."""
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        try:
            model = cp.read(**arguments)
            return None if "missing_steps" in caveats(model) else np.asarray(model.stress[:])
        except (cp.InputError, cp.InputWarning):
            return None


def victims(folder, name):
    """The files of a sample: the one that is named, and any that it names."""
    heavy = {"a.pvd": "a_2.vtu", "a.xdmf": "a.heavy"}.get(name)
    return [folder / name.replace("*", "2"), *([folder / heavy] if heavy else [])]


# These have no end marker, so a cut between two steps leaves a whole, shorter file.
STARTS_OF_STEPS = {".msh": (b"$NodeData", b"$ElementNodeData"), ".rpt": (b"****",), ".csv": (b"ODB Name",)}


@pytest.mark.parametrize("name", WRITERS)
def test_a_cut_file_never_passes_as_whole(tmp_path, name):
    arguments, random = write_sample(tmp_path, name), np.random.default_rng(0)
    whole = attempt(arguments)
    for victim in victims(tmp_path, name):
        content = victim.read_bytes()
        for size in [*random.integers(1, len(content), 8), len(content) - 2, len(content) - 9]:
            victim.write_bytes(content[:size])
            if (stress := attempt(arguments)) is not None and not np.isnan(stress).any():
                is_between_steps = content[size:].lstrip().startswith(STARTS_OF_STEPS.get(victim.suffix, ()))
                np.testing.assert_array_equal(
                    stress, whole[:, : stress.shape[1]] if is_between_steps else whole
                )
        victim.write_bytes(content)


@pytest.mark.parametrize("name", WRITERS)
def test_corruption_is_refused_or_loses_no_step(tmp_path, name):
    arguments, random = write_sample(tmp_path, name), np.random.default_rng(1)
    whole, refusals = attempt(arguments), 0
    tracemalloc.start()
    for victim in victims(tmp_path, name):
        content = victim.read_bytes()
        for start in random.choice(np.flatnonzero(np.frombuffer(content, np.uint8)), 10):
            noise = [random.bytes(4), b"\xff\xff\xff\x7f", b"9999", bytes(4)][start % 4]
            victim.write_bytes(content[:start] + noise + content[start + 4 :])
            stress = attempt(arguments)
            refusals += stress is None
            assert stress is None or stress.shape == whole.shape or np.isnan(stress).any(), start
            if stress is not None and name in ("store.h5", "a.odb.npz"):  # they have checksums
                np.testing.assert_array_equal(stress, whole)
        victim.write_bytes(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert refusals and peak < 50e6
