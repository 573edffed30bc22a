"""The sections of a Gmsh file, and the numbers in them, as text or binary."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ..arrays import as_integers, from_bytes
from ..byte_file import ByteFile
from ..damage import damaged

INT, SIZE, REAL = "<i4", "<u8", "<f8"
_LONGEST_LINE = 1024
_RUN = 4096


class Section(NamedTuple):
    name: str
    file: ByteFile
    start: int
    end: int

    def lines(self, count: int) -> tuple[list[str], "Section"]:
        """Lines of text, which even a binary section may begin with, and what is left after them."""
        lines, start = [], self.start
        for _ in range(count):
            line, is_whole, _ = self.file.read(start, min(_LONGEST_LINE, self.end - start)).partition(b"\n")
            if not is_whole:
                raise damaged("it has fewer lines than it declares")
            lines.append(line.decode(errors="replace").strip())
            start += len(line) + 1
        return lines, self._replace(start=start)

    def equals(self, other: "Section") -> bool:
        contents = (each.file.read(each.start, each.end - each.start) for each in (self, other))
        return self is other or next(contents) == next(contents)

    def counted_lines(self) -> tuple[list[str], "Section"]:
        (count,), rest = self.lines(1)
        return rest.lines(int(count))


def sections(file: ByteFile) -> Iterator[Section]:
    if not file.read(0, 64).lstrip().startswith((b"$MeshFormat", b"$Comments")):
        raise InputError("this is not a Gmsh file of version 2 or 4.1. Fluent's .msh files hold no stress.")
    position = 0
    while (ahead := file.read(position, _LONGEST_LINE)).strip():
        position += len(ahead) - len(ahead.lstrip())
        line = ahead.lstrip().partition(b"\n")[0]
        if not line.startswith(b"$"):
            raise damaged(f"the line at byte {position} belongs to no section")
        name, start = line[1:].strip(), position + len(line) + 1
        if (end := file.find(b"$End" + name, start)) < 0:
            raise damaged(f"${name[:40].decode(errors='replace')} has no end")
        yield Section(name.decode(), file, start, end)
        position = end + len(b"$End" + name)


class Numbers:
    """Takes a section's numbers in turn."""

    def __init__(self, section: Section, is_binary: bool) -> None:
        self.is_binary, self.position = is_binary, 0
        self.content = section.file.exactly(section.start, section.end - section.start)
        if not is_binary:
            try:
                self.text = np.fromstring(self.content, sep=" ") if self.content.strip() else np.empty(0)
            except ValueError:
                raise damaged("there is text among its numbers") from None
            self.content = b""

    def one(self, dtype: str) -> int:
        return int(self.take(dtype, 1)[0])

    def take(self, dtype: str, count: int) -> np.ndarray:
        return self.rows(count, (dtype, 1))[0][:, 0]

    def rows(self, count: int, *columns: tuple[str, int]) -> list[np.ndarray]:
        """A table for each group of columns, which is given as a type and a width."""
        if not 0 <= count <= self.room(*columns):
            raise damaged(f"{count} entries are declared, but the data ends after {self.room(*columns)}")
        if self.is_binary:
            records = from_bytes(self.content, _record(columns), count, self.position)
            tables = [records[f"f{index}"] for index in range(len(columns))]
        else:
            widths = [width for _, width in columns]
            table = self.text[self.position :][: count * sum(widths)].reshape(count, sum(widths))
            tables = np.split(table, np.cumsum(widths)[:-1], axis=1)
        self.position += count * self._size(columns)
        return [
            table if dtype == REAL else as_integers(table, "tags and counts")
            for table, (dtype, _) in zip(tables, columns, strict=True)
        ]

    def run(self, most: int, key: tuple[str, int], *columns: tuple[str, int]) -> list[np.ndarray]:
        """Up to `most` rows, for as long as their `key` columns after the first equal the first row's."""
        start, count = self.position, max(min(most, self.room(key, *columns), _RUN), 1)
        # Text beyond the run is out of step, and may have fractions where this has whole numbers.
        loosely = [(dtype if self.is_binary else REAL, width) for dtype, width in (key, *columns)]
        tables = self.rows(count, *loosely)
        is_alike = (tables[0][:, 1:] == tables[0][0, 1:]).all(axis=1)
        count = len(is_alike) if is_alike.all() else int(is_alike.argmin())
        self.position = start
        return self.rows(count, key, *columns)

    def peek(self, dtype: str, count: int) -> list[int]:
        start, values = self.position, self.take(dtype, count).tolist()
        self.position = start
        return values

    def room(self, *columns: tuple[str, int]) -> int:
        return ((len(self.content) if self.is_binary else len(self.text)) - self.position) // self._size(
            columns
        )

    def finish(self) -> None:
        if self.content[self.position :].strip() if self.is_binary else self.position < len(self.text):
            raise damaged("it holds more than it declares")

    def _size(self, columns: tuple[tuple[str, int], ...]) -> int:
        if min(width for _, width in columns) < 0:
            raise damaged("a count in it is negative")
        return sum(width * (np.dtype(dtype).itemsize if self.is_binary else 1) for dtype, width in columns)


def _record(columns: tuple[tuple[str, int], ...]) -> np.dtype:
    return np.dtype([(f"f{index}", dtype, (width,)) for index, (dtype, width) in enumerate(columns)])
