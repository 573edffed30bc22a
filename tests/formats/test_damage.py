"""A file that is cut short gives an InputError with its name, or else all that the whole file gives."""

import gzip

import h5py
import meshio
import numpy as np
import pytest

import critplane as cp
from critplane.formats import describe
from formats.known import AS_MATRIX, CELLS, HISTORY, POINTS, SAMPLES, STRESS, write_hdf5

pytestmark = pytest.mark.filterwarnings("ignore:.*Tensor6:critplane.InputWarning")

SUFFIXES = [".frd", ".frd.gz", ".vtu", ".vtk", ".xdmf", ".h5"]
SAMPLE_NAMES = sorted(
    path.name for path in SAMPLES.iterdir() if path.suffix in (".frd", ".vtu", ".vtk", ".xmf")
)


def cuts(content):
    """Around each line's end, where a cut is hardest to notice, and at random."""
    line_ends = np.flatnonzero(np.frombuffer(content, np.uint8) == ord("\n"))
    anywhere = np.random.default_rng(0).integers(len(content), size=60)
    places = {*line_ends, *(line_ends + 1), *anywhere, *range(len(content) - 20, len(content))}
    return sorted(places - {len(content)})


def readable_cuts(path, victim=None, padding=b""):
    """What is left of `victim`, and the model, wherever a cut is not refused."""
    victim = victim or path
    content = victim.read_bytes()
    for size in cuts(content):
        victim.write_bytes(content[:size] + padding * (len(content) - size))
        try:
            yield content[size:], np.asarray(cp.read(path).stress)
        except cp.InputError as error:
            assert str(error).startswith(f"{path}: ")
            assert victim.name in str(error)


@pytest.mark.parametrize("padding", [b"", b"\0"], ids=["cut", "zeroed"])
@pytest.mark.parametrize("name", SAMPLE_NAMES)
def test_samples(tmp_path, name, padding):
    whole = cp.read(SAMPLES / name).stress
    (tmp_path / name).write_bytes((SAMPLES / name).read_bytes())
    for lost, stress in readable_cuts(tmp_path / name, padding=padding):
        # Legacy VTK has no end marker, so a file that ends between two sections is a valid one.
        assert not lost.strip() or (name.endswith(".vtk") and lost.lstrip().startswith(b"FIELD"))
        np.testing.assert_array_equal(stress, whole)


def test_gzip(tmp_path):
    (tmp_path / "a.frd.gz").write_bytes(gzip.compress((SAMPLES / "ascii.frd").read_bytes(), mtime=0))
    assert not list(readable_cuts(tmp_path / "a.frd.gz"))


@pytest.mark.parametrize("options", [{}, {"chunks": (2, 3, 6), "compression": "gzip"}])
def test_hdf5(tmp_path, options):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file.create_dataset("stress", data=HISTORY, **options)
    assert not list(readable_cuts(tmp_path / "a.h5"))


@pytest.mark.parametrize(("storage", "victim"), [("HDF", "a.h5"), ("Binary", "a2.bin")])
def test_the_heavy_data_of_xdmf(tmp_path, storage, victim):
    mesh = meshio.Mesh(POINTS, CELLS, point_data={"stress": STRESS[:, AS_MATRIX]})
    meshio.write(tmp_path / "a.xdmf", mesh, data_format=storage)
    assert not list(readable_cuts(tmp_path / "a.xdmf", tmp_path / victim))


@pytest.mark.parametrize("name", SAMPLE_NAMES)
def test_a_stray_byte_never_gives_a_traceback(tmp_path, name, recwarn):
    content, random = (SAMPLES / name).read_bytes(), np.random.default_rng(0)
    refused = 0
    for place in random.integers(len(content), size=60):
        (tmp_path / name).write_bytes(content[:place] + random.bytes(1) + content[place + 1 :])
        try:
            cp.read(tmp_path / name)
        except cp.InputError as error:
            refused += 1
            assert name in str(error)
    assert refused


@pytest.mark.parametrize("reader", [cp.read, describe])
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_files_that_hold_no_result(tmp_path, reader, suffix):
    (tmp_path / f"empty{suffix}").touch()
    (tmp_path / f"folder{suffix}").mkdir()
    (tmp_path / f"noise{suffix}").write_bytes(np.random.default_rng(0).bytes(500))
    for stem, message in {
        "missing": "no such file",
        "empty": "empty",
        "folder": "folder",
        "noise": "",
    }.items():
        with pytest.raises(cp.InputError, match=f"{stem}{suffix}: .*{message}"):
            reader(tmp_path / f"{stem}{suffix}")


def test_an_unknown_suffix_lists_the_known_ones(tmp_path):
    with pytest.raises(cp.InputError, match=r"cannot read \.cdb files.*\.frd, .*\.vtu"):
        cp.read(write_hdf5(tmp_path / "a.cdb", stress=HISTORY))
