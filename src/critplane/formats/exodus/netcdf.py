"""The variables of a netCDF file, in its classic formats or in HDF5.

SciPy's reader loads or maps the whole file, does not notice a cut, and lacks the 64-bit format.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol
from weakref import finalize

import numpy as np

from ...errors import InputError
from ..byte_file import ByteFile
from ..damage import damaged
from ..datasets import open_hdf5, require_written, whole_dataset

_TYPES = dict(enumerate(["i1", "S1", ">i2", ">i4", ">f4", ">f8", "u1", ">u2", ">u4", ">i8", ">u8"], 1))
_MOST_DIMENSIONS = 32


class Variable(Protocol):
    @property
    def shape(self) -> tuple[int, ...]: ...

    @property
    def attributes(self) -> Any: ...

    def whole(self) -> np.ndarray: ...

    def at(self, *index: int) -> np.ndarray:
        """The last axis, at an index for each of the others."""


def variables(path: Path) -> dict[str, Variable]:
    file = ByteFile(path)
    start = file.read(0, 4)
    if start in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
        return _Header(file, start[3]).variables()
    if start != b"\x89HDF":
        raise InputError("this is not an Exodus file, which is netCDF or HDF5. Check the name.")
    owner = _OpenFile(path)
    return {name: _InHdf5(item, owner) for name, item in owner.file.items() if hasattr(item, "shape")}


class _OpenFile:
    def __init__(self, path: Path) -> None:
        self.file = open_hdf5(path)
        finalize(self, self.file.close)


@dataclass(frozen=True)
class _InHdf5:
    dataset: Any
    owner: _OpenFile

    @property
    def shape(self) -> tuple[int, ...]:
        return self.dataset.shape

    @property
    def attributes(self) -> Any:
        return self.dataset.attrs

    def whole(self) -> np.ndarray:
        return whole_dataset(self.dataset)

    def at(self, *index: int) -> np.ndarray:
        require_written(self.dataset)
        if index[0] >= len(self.dataset):
            raise damaged(f"{self.dataset.name} has only {len(self.dataset)} steps")
        return np.asarray(self.dataset[index])


@dataclass(frozen=True)
class _Classic:
    file: ByteFile
    shape: tuple[int, ...]
    attributes: dict[str, bytes]
    dtype: np.dtype
    start: int
    stride: int
    """From one entry of the first axis to the next. Those of the record variables are interleaved."""

    def whole(self) -> np.ndarray:
        count = math.prod(self.shape[1:])
        if self.stride == count * self.dtype.itemsize:
            return self._values(self.start, math.prod(self.shape)).reshape(self.shape)
        rows = [self._values(self.start + row * self.stride, count) for row in range(self.shape[0])]
        return np.array(rows).reshape(self.shape)

    def at(self, *index: int) -> np.ndarray:
        row = int(np.ravel_multi_index((*index[1:], 0), self.shape[1:]))
        return self._values(self.start + index[0] * self.stride + row * self.dtype.itemsize, self.shape[-1])

    def _values(self, start: int, count: int) -> np.ndarray:
        content = self.file.exactly(start, count * self.dtype.itemsize)
        return np.frombuffer(content, self.dtype).astype(self.dtype.newbyteorder("="))


class _Header:
    def __init__(self, file: ByteFile, version: int) -> None:
        self.file, self.position = file, 4
        self.count_bytes, self.offset_bytes = 8 if version == 5 else 4, 4 if version == 1 else 8

    def variables(self) -> dict[str, Variable]:
        records = self._count()
        lengths = [(self._name(), self._count())[1] for _ in self._list(10)]
        self._attributes()
        entries = [self._variable(lengths) for _ in self._list(11)]
        # A length of 0 stands for the number of records.
        sizes = [
            math.prod(shape[1:]) * dtype.itemsize for _, shape, _, dtype, _ in entries if shape[:1] == (0,)
        ]
        record_bytes = sum(size + -size % 4 for size in sizes) if len(sizes) > 1 else sum(sizes)
        found: dict[str, Variable] = {}
        for name, shape, attributes, dtype, start in entries:
            stride = size = math.prod(shape[1:]) * dtype.itemsize
            if shape[:1] == (0,):
                shape, stride = (records, *shape[1:]), record_bytes
            if all(shape) and start + (shape or (1,))[0] * stride - stride + size > self.file.size:
                raise damaged(f"it ends before the last values of {name}")
            found[name] = _Classic(self.file, shape, attributes, dtype, start, stride)
        starts = [start for _, shape, _, _, start in entries if shape[:1] == (0,)]
        if starts and self.file.size >= min(starts) + (records + 1) * record_bytes > min(starts):
            raise InputError(
                f"it declares {records} steps, but has room for more. Wait for the solver to finish, "
                "or write the file again."
            )
        return found

    def _variable(self, lengths: list[int]) -> tuple[str, tuple[int, ...], dict[str, bytes], np.dtype, int]:
        name, rank = self._name(), self._count()
        if rank > _MOST_DIMENSIONS:
            raise damaged(f"{name} has {rank} dimensions")
        shape = tuple(lengths[self._count()] for _ in range(rank))
        attributes, dtype = self._attributes(), self._type()
        self._count()  # its size, which overflows for large variables
        return name, shape, attributes, dtype, self._integer(self.offset_bytes)

    def _attributes(self) -> dict[str, bytes]:
        return {self._name(): self._bytes(self._type().itemsize * self._count()) for _ in self._list(12)}

    def _list(self, tag: int) -> range:
        found, count = self._integer(4), self._count()
        if found != (tag if count else found) or count > self.file.size // 8:
            raise damaged(f"its header is unreadable at byte {self.position}")
        return range(count)

    def _type(self) -> np.dtype:
        if (code := self._integer(4)) not in _TYPES:
            raise damaged(f"its header is unreadable at byte {self.position}")
        return np.dtype(_TYPES[code])

    def _name(self) -> str:
        return self._bytes(self._count()).decode()

    def _count(self) -> int:
        return self._integer(self.count_bytes)

    def _integer(self, size: int) -> int:
        return int.from_bytes(self._bytes(size), "big")

    def _bytes(self, size: int) -> bytes:
        content = self.file.exactly(self.position, size)
        self.position += size + -size % 4
        return content
