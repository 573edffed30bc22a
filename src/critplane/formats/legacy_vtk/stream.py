"""The lines and arrays of a legacy VTK file, in the order in which they come."""

import re
from collections.abc import Callable
from functools import cached_property, partial
from urllib.parse import unquote

import numpy as np

from ...errors import InputError
from ..arrays import from_bytes, from_text
from ..damage import damaged, inside

# Binary data is big-endian. VTK writes its own index type as four bytes.
_TYPES = {
    "float": ">f4",
    "double": ">f8",
    "char": "i1",
    "signed_char": "i1",
    "unsigned_char": "u1",
    "short": ">i2",
    "unsigned_short": ">u2",
    "int": ">i4",
    "unsigned_int": ">u4",
    "long": ">i8",
    "unsigned_long": ">u8",
    "vtkidtype": ">i4",
    **{f"vtktypeint{8 * size}": f">i{size}" for size in (1, 2, 4, 8)},
    **{f"vtktypeuint{8 * size}": f">u{size}" for size in (1, 2, 4, 8)},
}
_BLANKS = re.compile(rb"\s*")
# The top two bits of a binary string's length say how many bytes that length takes.
_LENGTH_BYTES = (8, 4, 2, 1)

Load = Callable[[], np.ndarray]


class Stream:
    def __init__(self, content: bytes) -> None:
        self._content = content
        self._position = 0
        if not self.line().lower().startswith("# vtk datafile"):
            raise InputError("this is not a legacy VTK file. If it is an XML one, end its name in .vtu.")
        self.line()  # the title
        encoding = " ".join(self.words()).upper()
        if encoding not in ("ASCII", "BINARY"):
            raise damaged("its third line is neither ASCII nor BINARY")
        self.is_binary = encoding == "BINARY"

    def line(self) -> str:
        start, end = self._position, self._content.find(b"\n", self._position)
        self._position = end + 1 if end >= 0 else len(self._content)
        return self._content[start : self._position].decode("utf-8", "replace").strip()

    def words(self) -> list[str]:
        """Those of the next line that has any, or none at the end of the file."""
        self._position = self._after_blanks()
        return [unquote(word) for word in self.line().split()]

    def comes(self, keyword: str) -> bool:
        start = self._after_blanks()
        return self._content[start : start + len(keyword) + 1].upper().rstrip() == keyword.encode()

    def array(self, name: str, type_name: str, count: int) -> Load:
        """Pass over `count` numbers, and return a function that reads them."""
        if type_name.lower() not in _TYPES:
            raise damaged(f"{type_name!r} is not a type of number")
        dtype, start = np.dtype(_TYPES[type_name.lower()]), self._position
        if self.is_binary:
            values = from_bytes(self._content, dtype, count, start)
            self._position += values.nbytes
            return lambda: values
        self._skip_words(count)
        return partial(self._parse, name, slice(start, self._position), dtype, count)

    def skip_bits(self, count: int) -> None:
        self.array("bits", "unsigned_char", (count + 7) // 8 if self.is_binary else count)

    def skip_strings(self, count: int) -> None:
        for _ in range(count):
            if self._position >= len(self._content):
                raise damaged("it ends among its strings")
            if self.is_binary:
                size = _LENGTH_BYTES[self._content[self._position] >> 6]
                length = int.from_bytes(self._content[self._position : self._position + size])
                self._position += size + length % (1 << 8 * size - 2)
            else:
                self.line()

    def component_names(self, width: int) -> tuple[str, ...]:
        """Read the METADATA that may follow an array."""
        names: list[str] = []
        if self.comes("METADATA"):
            self.words()
            while line := self._metadata_line():
                if line.upper() == "COMPONENT_NAMES":
                    names = [unquote(self._metadata_line()) for _ in range(width)]
        return tuple(name or "?" for name in names) if any(names) else ()

    def _metadata_line(self) -> str:
        if self._position >= len(self._content):
            raise damaged("the file ends before the blank line that closes its METADATA")
        return self.line()

    def _after_blanks(self) -> int:
        blanks = _BLANKS.match(self._content, self._position)
        return blanks.end() if blanks else self._position

    @cached_property
    def _word_ends(self) -> np.ndarray:
        """Not counting a word that the file's end cuts off, which may be half a number."""
        is_blank = np.frombuffer(self._content, np.uint8) <= ord(" ")
        return np.flatnonzero(is_blank[1:] & ~is_blank[:-1]) + 1

    def _skip_words(self, count: int) -> None:
        first = int(np.searchsorted(self._word_ends, self._position, side="right"))
        if not 0 <= count <= len(self._word_ends) - first:
            raise damaged(f"the file ends before {count} numbers and a line end")
        if count:
            self._position = int(self._word_ends[first + count - 1])

    def _parse(self, name: str, span: slice, dtype: np.dtype, count: int) -> np.ndarray:
        with inside(name):
            return from_text(self._content[span], dtype, count)
