"""RPC III time histories (.rsp, .drv, .tim), as test rigs and multibody codes write them.

The header is a list of records, each a key of 32 bytes and a value of 96, in blocks of 512 bytes. The data
follow in groups. A group holds PTS_PER_GROUP points of each channel in turn, and the last is padded.
"""

from collections.abc import Sequence
from math import isfinite, nan
from pathlib import Path

import numpy as np

from ..errors import InputError, doubt, located, warn
from .column import Column

_KEY, _RECORD, _BLOCK = 32, 128, 512
_BYTE_ORDERS = {"BINARY": "<", "BINARY_IEEE_LITTLE_END": "<", "BINARY_IEEE_BIG_END": ">"}
_NUMBER_TYPES = {"SHORT_INTEGER": "i2", "FLOATING_POINT": "f4", "DOUBLE_PRECISION": "f8"}
_FULL_SCALE = 2**15


def is_rpc(path: Path) -> bool:
    """Either of the first two keys tells, so that a file with a spoilt one is still known."""
    with path.open("rb") as stream:
        start = stream.read(2 * _RECORD)
    return start.startswith(b"FORMAT\0") or start[_RECORD:].startswith(b"NUM_HEADER_BLOCKS")


class RpcFile:
    """Opening it reads only the header, and checks that against the size of the file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with located(path):
            self._read_header()
            self._dtype = self._number_type()
            self._shape, self._points = self._data_layout()
        self.columns = tuple(map(self._column, range(1, self._shape[1] + 1)))

    def numbers(self, columns: Sequence[Column]) -> np.ndarray:
        """(points, columns) in the channels' own units."""
        groups = np.memmap(self.path, self._dtype, "r", self._data_start, self._shape)
        values = np.empty((self._points, len(columns)))
        for index, column in enumerate(columns):
            stored = np.array(groups[:, column.number - 1]).ravel()
            with located(f"{self.path}, {column}"):
                values[:, index] = self._scaled(stored[: self._points], column)
            padding = stored[self._points :]
            if np.any(padding[1:] != padding[:-1]):
                doubt(
                    "loads_left_out",
                    f"{self.path}: {column} goes on after the {self._points} points that the header "
                    "declares, and the rest was left out. Export the file again.",
                )
        self._warn_of_padding(values)
        return values

    def _read_header(self) -> None:
        self._header = self._records(3)
        self._data_start = _BLOCK * self._count("NUM_HEADER_BLOCKS")
        if not _RECORD * self._count("NUM_PARAMS") <= self._data_start <= self.path.stat().st_size:
            raise _damaged("its header does not have the length that it declares")
        self._header = self._records(self._count("NUM_PARAMS"))

    def _records(self, count: int) -> dict[str, str]:
        with self.path.open("rb") as stream:
            records = (stream.read(_RECORD) for _ in range(count))
            return {_text(record[:_KEY]).upper(): _text(record[_KEY:]) for record in records}

    def _count(self, key: str) -> int:
        text = self._header.get(key, "")
        if not text.isdecimal() or int(text) == 0:
            raise _damaged(f"its {key} is {text[:20]!r}, which is no number above 0")
        return int(text)

    def _number_type(self) -> np.dtype:
        kind = self._header.get("FILE_TYPE", "TIME_HISTORY").upper()
        encoding = self._header.get("FORMAT", "").upper()
        number_type = self._header.get("DATA_TYPE", "SHORT_INTEGER").upper()
        if kind != "TIME_HISTORY" or encoding not in _BYTE_ORDERS or number_type not in _NUMBER_TYPES:
            raise InputError(
                f"this RPC III file has the FILE_TYPE {kind!r}, FORMAT {encoding!r} and DATA_TYPE "
                f"{number_type!r}. Export a binary time history, of short integers or floating point."
            )
        return np.dtype(_BYTE_ORDERS[encoding] + _NUMBER_TYPES[number_type])

    def _data_layout(self) -> tuple[tuple[int, int, int], int]:
        """The shape (groups, channels, points in a group), and the number of points that are not padding."""
        channels, frames = self._count("CHANNELS"), self._count("FRAMES")
        frame, group = self._count("PTS_PER_FRAME"), self._count("PTS_PER_GROUP")
        if group % frame or channels > len(self._header):
            raise _damaged("the sizes in its header contradict each other")
        group_bytes = channels * group * self._dtype.itemsize
        held = self.path.stat().st_size - self._data_start
        if self._header.get("HALF_FRAMES") == "1" and held // group_bytes * group > frames * frame:
            frames += 1  # half a frame was added at each end, which FRAMES may leave out
        points = frames * frame
        groups = -(-points // group)
        if not 0 <= held - groups * group_bytes < min(_BLOCK, group_bytes):
            raise _damaged(f"its header declares {groups * group_bytes} bytes of data, but it has {held}")
        if "SAMPLES" in self._header:  # some programs say where the last frame's padding begins
            points = min(points, self._count("SAMPLES"))
        return (groups, channels, group), points

    def _column(self, number: int) -> Column:
        name, unit = (self._header.get(f"{key}.CHAN_{number}", "") for key in ("DESC", "UNITS"))
        return Column(number, (name or f"column {number}", f"[{unit}]"), ())

    def _scaled(self, stored: np.ndarray, column: Column) -> np.ndarray:
        key = f"SCALE.CHAN_{column.number}"
        try:
            scale = float(self._header.get(key, ""))
        except ValueError:
            scale = nan
        if stored.dtype.kind == "i":
            if not isfinite(scale * _FULL_SCALE) or (scale == 0 and stored.any()):
                raise _damaged(f"its {key} is {self._header.get(key, '')[:20]!r}, which is no scale")
            return stored * scale
        if not np.isfinite(stored).all():
            point = int(np.isfinite(stored).argmin())
            raise InputError(f"point {point + 1} is {stored[point]}. Fill the gap, or cut it out.")
        # Floating-point values are in the channel's unit. Their scale is 1, or the one that integers of
        # the same range would have. Programs disagree on what any other scale means.
        peak, full_scale = np.abs(stored).max(), abs(scale) * _FULL_SCALE
        if isfinite(scale) and scale != 1 and peak > 0 and not full_scale / 100 <= peak <= 1.001 * full_scale:
            doubt(
                "load_scale",
                f"{self.path}: {column} is floating point, so its {key} of {scale:g} was not applied, though "
                f"some programs do so. It reaches {peak:g}. Export it as integers, or with a scale of 1.",
            )
        return stored

    def _warn_of_padding(self, values: np.ndarray) -> None:
        """Zeros that only fill the last frame add a large cycle to a load that is never near zero."""
        zeros = int(values[::-1].any(axis=1).argmax())
        if 0 < zeros < self._count("PTS_PER_FRAME"):
            least, greatest = values[:-zeros].min(axis=0), values[:-zeros].max(axis=0)
            if np.any((least > 0) | (greatest < 0)):
                warn(
                    f"{self.path}: the last {zeros} points are all zero, outside the range of the others, "
                    "and count as loads. If they only fill the last frame, export whole frames."
                )


def _text(field: bytes) -> str:
    content = field.partition(b"\0")[0]
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    return text.strip().strip('"')


def _damaged(problem: str) -> InputError:
    return InputError(f"{problem}. The RPC III file is cut short or damaged: write or copy it again.")
