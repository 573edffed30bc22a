"""The rows of an .frd block: a node label and a few numbers each."""

import re
from collections.abc import Iterator
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import from_bytes, require_size
from ..byte_file import ByteFile
from ..damage import damaged
from .aligned import aligned_rows, decimal, whole_numbers

KEY_WIDTH = 3
"""Each line of text begins with " -1", or with " -2" if it continues a row."""
PIECE_BYTES = 1 << 20

_ROWS_PER_BLOCK = 8192  # so that the work stays in the processor's cache
_WINDOW = 13  # "1.23456E+001", and the character after it
_POWERS_OF_TEN = np.array([float(f"1e{exponent}") for exponent in range(1005)])

# Numbers touch, so an exponent ends where the next number can begin.
_VALUE = re.compile(
    rb" *(?:(?P<number>[-+]?\d\.\d+E[-+]\d{2,3}?)(?=[-+ NI]|\d\.|$)"
    rb"|(?P<sign>[-+]?)(?:(?P<infinity>INFINITY|INF|1\.#INF0*(?:E\+0+?)?)"
    rb"|NAN(?:\(\w*\)|Q)?|1\.#(?:IND|QNAN|SNAN)0*(?:E\+0+?)?)(?=[-+ NI]|\d\.|$))"
)


class Encoding(IntEnum):
    SHORT_TEXT = 0
    LONG_TEXT = 1
    FLOAT32 = 2
    FLOAT64 = 3

    @property
    def is_binary(self) -> bool:
        return self >= Encoding.FLOAT32

    @property
    def label_width(self) -> int:
        return 5 if self is Encoding.SHORT_TEXT else 10

    def binary_row(self, width: int) -> np.dtype:
        return np.dtype(
            [("label", "<i4"), ("values", "<f4" if self is Encoding.FLOAT32 else "<f8", (width,))]
        )


class Rows(NamedTuple):
    content: memoryview
    length: int
    encoding: Encoding
    first_line: int = 0


class Extent(NamedTuple):
    """Where the rows of a block lie."""

    file: ByteFile
    start: int
    end: int
    length: int
    encoding: Encoding

    def pieces(self, width: int) -> Iterator[Rows]:
        """Whole rows, so few at a time that the work stays in the processor's cache."""
        start, rows, lines = self.start, 0, 0
        row_bytes = self.encoding.binary_row(width).itemsize
        while start < self.end:
            content = self.file.exactly(start, size := min(PIECE_BYTES, self.end - start))
            if self.encoding.is_binary:
                count = size // row_bytes
                size = count * row_bytes
            else:
                size = size if start + size == self.end else content.rfind(b"\n -1") + 1
                count = _count_rows(content, size)
            if not count:
                raise damaged(f"no row begins at byte {start}")
            yield Rows(memoryview(content)[:size], count, self.encoding, lines)
            start, rows = start + size, rows + count
            lines += count if width else content.count(b"\n", 0, size)
        # The count of elements, whose rows have no fixed width, leaves out the further layers of composites.
        require_size(rows if width else min(rows, self.length), self.length, "rows")

    def labelled_rows(self, width: int) -> tuple[np.ndarray, np.ndarray]:
        dtype = np.float32 if self.encoding is Encoding.FLOAT32 else np.float64
        if self.length * (1 + 4 * width) > self.end - self.start:
            raise damaged(f"it is too short for {self.length} rows")
        labels, values, row = np.empty(self.length, np.int64), np.empty((self.length, width), dtype), 0
        for rows in self.pieces(width):
            span = slice(row, row := row + rows.length)
            if row <= self.length:
                labels[span], values[span] = labelled_rows(rows, width)
        return labels, values


def _count_rows(content: bytes, size: int) -> int:
    line = content.find(b"\n") + 1
    is_aligned = line > KEY_WIDTH and size % line == 0 and not content[line - 1 : size : line].strip(b"\n")
    if is_aligned and not content[KEY_WIDTH - 1 : size : line].strip(b"1"):
        return size // line
    return content.count(b"\n -1", 0, size) + content.startswith(b" -1", 0, size)


class Text:
    """Lines in fixed columns, read many at a time."""

    def __init__(self, content: memoryview, first_line: int = 0) -> None:
        self.first_line = first_line
        # The padding lets a window run past the last line, however short that is.
        self.characters = np.concatenate([np.frombuffer(content, np.uint8), np.zeros(128, np.uint8)])
        line_feeds = np.flatnonzero(self.characters == ord("\n"))
        self.starts = np.concatenate([[0], line_feeds + 1])[:-1]
        self.ends = line_feeds - (self.characters[line_feeds - 1] == ord("\r"))

    def columns(self, positions: np.ndarray, width: int) -> np.ndarray:
        """The `width` characters from each position, shaped (width, positions)."""
        return np.ascontiguousarray(sliding_window_view(self.characters, width)[positions].T)

    def integers(self, positions: np.ndarray, width: int) -> np.ndarray:
        values = np.empty(len(positions), np.int64)
        for start in range(0, len(positions), _ROWS_PER_BLOCK):
            block = slice(start, start + _ROWS_PER_BLOCK)
            values[block] = whole_numbers(self.columns(positions[block], width))
        if (values < 0).any():
            raise self.unreadable(positions[values.argmin()])
        return values

    def unreadable(self, position: int) -> Exception:
        line = np.searchsorted(self.starts, position, side="right") - 1
        text = self.characters[self.starts[line] : self.ends[line]].tobytes().decode("latin-1")
        return damaged(f"cannot read line {self.first_line + line + 1} of the block, {text[:100]!r}")


def labelled_rows(rows: Rows, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The labels, and the values shaped (rows, width)."""
    if rows.encoding.is_binary:
        records = from_bytes(rows.content, rows.encoding.binary_row(width), rows.length)
        return records["label"].astype(np.int64), records["values"]
    if found := aligned_rows(rows.content, rows.length, KEY_WIDTH, rows.encoding.label_width, width):
        return found
    text = Text(rows.content, rows.first_line)
    require_size(len(text.starts), rows.length, "lines")
    labels = text.integers(text.starts + KEY_WIDTH, rows.encoding.label_width)
    starts = text.starts + KEY_WIDTH + rows.encoding.label_width
    values = np.empty((rows.length, width))
    for first in range(0, rows.length, _ROWS_PER_BLOCK):
        block = slice(first, first + _ROWS_PER_BLOCK)
        is_read = _read_ordinary(text, starts[block], text.ends[block], values[block])
        for row in first + np.flatnonzero(~is_read):
            values[row] = _read_unusual(text, starts[row], text.ends[row], width)
    return labels, values


def _read_ordinary(text: Text, starts: np.ndarray, ends: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Fill `values` from numbers such as -1.23456E+01 or 1,23456E+001. Return which rows were all so."""
    positions = starts.copy()
    is_read = np.ones(len(starts), bool)
    for column in values.T:
        lead = text.characters[positions]
        is_negative = lead == ord("-")
        positions += is_negative | (lead == ord(" "))
        characters = text.columns(positions, _WINDOW)
        digits = characters - ord("0")
        is_point = (characters == ord(".")) | (characters == ord(","))
        is_small = characters[8] == ord("-")
        is_read &= (digits[[0, 2, 3, 4, 5, 6, 9, 10]] <= 9).all(axis=0) & is_point[1]
        is_read &= (characters[7] == ord("E")) & (is_small | (characters[8] == ord("+")))
        has_third_digit = (digits[11] <= 9) & ~is_point[12]
        exponent = np.where(has_third_digit, decimal(digits[9:12]), decimal(digits[9:11]))
        exponent = np.where(is_small, -exponent, exponent) - 5
        mantissa = decimal(digits[[0, 2, 3, 4, 5, 6]])
        # Dividing by an exact power rounds as parsing does. Multiplying by its inverse would not.
        power = _POWERS_OF_TEN.take(np.abs(exponent), mode="clip")
        magnitude = np.where(exponent < 0, mantissa / power, mantissa * power)
        column[:] = np.where(is_negative, -magnitude, magnitude)
        positions = np.minimum(positions + 11 + has_third_digit, ends + 1)
    return is_read & (positions == ends)


def _read_unusual(text: Text, start: int, end: int, width: int) -> list[float]:
    """A row with NaN or infinity in any C library's spelling, or with another number of digits."""
    line = text.characters[start:end].tobytes().upper().replace(b",", b".").rstrip()
    values, position = [], 0
    while match := _VALUE.match(line, position):
        special = match["sign"] + b"inf" if match["infinity"] else b"nan"
        values.append(float(match["number"] or special))
        position = match.end()
    if position != len(line) or len(values) != width:
        raise text.unreadable(start)
    return values
