"""Reading and writing HDF5, for all the formats that are built on it."""

import io
import json
import math
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from .damage import damaged, inside
from .lazy import LazyArray, slabs

_CACHE_BYTES = 1 << 23


def open_hdf5(path: Path) -> Any:
    import h5py

    try:
        return h5py.File(path, "r", rdcc_nbytes=_CACHE_BYTES)
    except BlockingIOError:
        raise InputError(
            "another program is writing this file. Wait for it to finish, or close it."
        ) from None


class _Guarded(io.FileIO):
    """Keeps a failure to write from HDF5, which can neither close the file nor exit after one."""

    failure: OSError | None = None

    def write(self, content: Any, /) -> int:
        left = memoryview(content).cast("B")
        try:
            while left and not self.failure:
                left = left[super().write(left) :]
        except OSError as error:
            self.failure = error
        return len(content)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return 0


@contextmanager
def new_hdf5(path: Path, **options: Any) -> Iterator[Any]:
    """A file to write. A full disk raises OSError once it is closed."""
    import h5py

    with _Guarded(path, "w+") as stream:
        try:
            with h5py.File(stream, "w", **options) as file:
                yield file
        finally:
            if stream.failure:
                raise stream.failure


def add_record(file: Any, record: dict[str, Any]) -> None:
    file.attrs["critplane_record"] = json.dumps(record)
    file.attrs.update({key: record[key] for key in ("critplane_version", "format_version")})


def text_of(stored: Any) -> str:
    """From a string or an array of characters, however it is padded."""
    if isinstance(stored, np.ndarray) and stored.dtype.kind in "OU":
        stored = stored.item()
    content = stored.encode(errors="surrogateescape") if isinstance(stored, str) else bytes(stored)
    return content.partition(b"\0")[0].decode(errors="replace").strip()


def whole_dataset(dataset: Any) -> np.ndarray:
    require_written(dataset)
    return np.asarray(dataset[()])


def rows_of(dataset: Any, first: int, count: int) -> np.ndarray:
    """HDF5 gives fewer rows than are asked for without a word."""
    if not 0 <= first <= first + count <= len(dataset):
        raise damaged(f"{dataset.name} has {len(dataset)} rows, but {count} are wanted from row {first}")
    return np.asarray(dataset[first : first + count])


def require_written(dataset: Any) -> None:
    """HDF5 reads zeros where a writer never came, and zero stress would pass for safe."""
    if dataset.is_virtual or dataset.external:
        raise InputError(
            f"{dataset.name} keeps its values in other files, and reads as zeros where they fall short. "
            "Copy it to an ordinary dataset."
        )
    if dataset.chunks:
        chunks = math.prod(
            -(-size // chunk) for size, chunk in zip(dataset.shape, dataset.chunks, strict=True)
        )
        is_written = dataset.id.get_num_chunks() >= chunks
    else:
        size = dataset.id.get_storage_size()
        is_written = size >= (dataset.size if dataset.dtype.hasobject else dataset.nbytes)
        if size > dataset.file.id.get_filesize():
            raise damaged(f"{dataset.name} is declared larger than the file")
    if not is_written:
        raise InputError(f"all or part of {dataset.name} was never written. Write every value of it.")


def on_disk(path: Path, name: str, shape: tuple[int, ...]) -> LazyArray:
    with open_hdf5(path) as file:
        require_written(file[name])
        dtype = file[name].dtype.newbyteorder("=")
        sources = (path, Path(file[name].file.filename).absolute())  # they differ behind a link
    stamps = _stamps(sources)

    # The file is opened for each read, so that a Model holds no lock on it.
    def read_rows(rows: np.ndarray) -> np.ndarray:
        values = np.empty((len(rows), *shape[1:]), dtype)
        with inside(path):
            if _stamps(sources) != stamps:
                raise InputError("the file has changed since it was opened. Read it again.")
            with open_hdf5(path) as file:
                _gather(file[name], rows, values)
        return values

    return LazyArray(shape, dtype, read_rows)


def _stamps(paths: tuple[Path, ...]) -> list[tuple[int, int] | None]:
    statuses = [path.stat() if path.exists() else None for path in paths]
    return [status and (status.st_size, status.st_mtime_ns) for status in statuses]


def _gather(dataset: Any, rows: np.ndarray, values: np.ndarray) -> None:
    """Read ascending `rows` in slabs, which is many times faster than h5py's own index lists."""
    if not values.size:
        return
    for places, first, end in slabs(rows, values[0].nbytes):
        slab, wanted = dataset[first:end].reshape(-1, *values.shape[1:]), rows[places]
        values[places] = slab if len(slab) == len(wanted) else slab[wanted - first]
