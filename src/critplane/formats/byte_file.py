"""Reading parts of a file that may be larger than memory."""

import gzip
import os
import shutil
import tempfile
import weakref
from pathlib import Path
from typing import IO

from .damage import damaged

_MOST_AT_ONCE = 1 << 22


class ByteFile:
    """Not a memory map: that would end the process if another program shortened the file."""

    def __init__(self, path: Path, *, unzip: bool = False) -> None:
        self._stream: IO[bytes] = path.open("rb")
        weakref.finalize(self, self._stream.close)
        if unzip and self._stream.read(2) == b"\x1f\x8b":
            self._stream = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._stream.close)
            with gzip.open(path) as packed:
                shutil.copyfileobj(packed, self._stream, _MOST_AT_ONCE)
        self.size = self._stream.seek(0, os.SEEK_END)

    def read(self, start: int, size: int) -> bytes:
        """Fewer bytes where the file ends sooner, so that no declared size is ever allocated."""
        self._stream.seek(min(start, self.size))
        return self._stream.read(max(min(size, self.size - start), 0))

    def exactly(self, start: int, size: int) -> bytes:
        content = self.read(start, size) if 0 <= start <= start + size <= self.size else b""
        if len(content) != size:
            raise damaged(f"{size} bytes are declared from byte {start}, but it ends at {self.size}")
        return content

    def find(self, text: bytes, start: int = 0) -> int:
        """Where `text` next begins, or -1."""
        size = 256
        while start < self.size:
            if (place := self.read(start, size + len(text)).find(text)) >= 0:
                return start + place
            start, size = start + size, min(8 * size, _MOST_AT_ONCE)
        return -1
