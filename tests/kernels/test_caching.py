"""Whatever is wrong with the cache on disk, a kernel gives its result."""

import errno
import runpy

import numba
import pytest
from numba.core.caching import IndexDataCacheFile


@pytest.fixture
def is_from_cache(tmp_path, monkeypatch):
    """Runs a kernel as a new process would."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "doubling.py"
    source.write_text(
        "from critplane_kernels.compiling import kernel\n@kernel\ndef double(x): return 2 * x\n"
    )
    monkeypatch.syspath_prepend(tmp_path)

    def run():
        double = runpy.run_path(str(source), run_name="doubling")["double"]
        assert double(1.5) == 3
        return bool(double.stats.cache_hits)

    return run


def flipped(content):
    middle = len(content) // 4
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize(
    ("suffix", "spoil"),
    [
        *((suffix, lambda content: b"") for suffix in ("nbi", "nbc")),
        *((suffix, lambda content: content[:-20]) for suffix in ("nbi", "nbc")),
        ("nbc", flipped),
    ],
)
def test_a_damaged_cache_costs_one_compilation(tmp_path, is_from_cache, suffix, spoil):
    assert [is_from_cache(), is_from_cache()] == [False, True]
    (path,) = tmp_path.rglob(f"*.{suffix}")
    path.write_bytes(spoil(path.read_bytes()))
    assert [is_from_cache(), is_from_cache()] == [False, True]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_cache_that_cannot_be_written_is_done_without(monkeypatch, is_from_cache, code):
    def refuse(*_):
        raise OSError(code, "cannot write")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", refuse)
    assert [is_from_cache(), is_from_cache()] == [False, False]
