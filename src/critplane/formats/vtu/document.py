"""The XML of a .vtu file, and the many ways in which it encodes an array."""

import binascii
import hashlib
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any, Literal
from xml.etree.ElementTree import Element, XMLParser

import numpy as np

from ...errors import InputError
from ..arrays import from_bytes, from_text, require_size
from ..byte_file import ByteFile
from ..damage import damaged, inside

NUMBER_TYPES = {
    name: np.dtype(name.lower())
    for name in [
        "Float32",
        "Float64",
        *(f"{kind}{bits}" for kind in ("Int", "UInt") for bits in (8, 16, 32, 64)),
    ]
}

_APPENDED_DATA = re.compile(rb"(<AppendedData[^>]*>)\s*_")
_BYTES_AT_ONCE = 1 << 22
_LZ4_BEST_RATIO = 255


def _unzip(block: memoryview, size: int) -> bytes:
    return _drain(zlib.decompressobj(), block, size)


def _unlzma(block: memoryview, size: int) -> bytes:
    return _drain(lzma.LZMADecompressor(), block, size)


def _drain(decompressor: Any, block: memoryview, size: int) -> bytes:
    content = decompressor.decompress(block, size + 1)
    if not decompressor.eof:  # only then has the checksum been compared
        raise damaged("a compressed block does not end where it should")
    return content


def _unlz4(block: memoryview, size: int) -> bytes:
    import lz4.block

    return lz4.block.decompress(block, uncompressed_size=min(size, _LZ4_BEST_RATIO * len(block)))


_DECOMPRESSORS: dict[str, Callable[[memoryview, int], bytes]] = {
    "vtkZLibDataCompressor": _unzip,
    "vtkLZMADataCompressor": _unlzma,
    "vtkLZ4DataCompressor": _unlz4,
}


class Document:
    def __init__(self, path: Path) -> None:
        self._file = file = ByteFile(path)
        if b"<VTKFile" not in file.read(0, 65536):
            raise InputError("this is not a VTK XML file. If it is a legacy VTK file, end its name in .vtk.")
        tail = file.read(tail_start := max(file.size - 4096, 0), 4096)
        if b"</VTKFile>" not in tail:
            raise damaged("the closing </VTKFile> is missing")
        # Raw appended data is not XML, so it is passed over, and read an array at a time.
        self._start = self._end = xml_end = file.size
        if (closing := tail.rfind(b"</AppendedData>")) >= 0:
            start = file.find(b"<AppendedData")
            if start < 0 or not (opening := _APPENDED_DATA.match(file.read(start, 4096))):
                raise damaged("its appended data has no beginning")
            xml_end, self._start, self._end = (
                start + opening.end(1),
                start + opening.end(),
                tail_start + closing,
            )
        parser = XMLParser()
        for start in range(0, xml_end, _BYTES_AT_ONCE):
            parser.feed(file.read(start, min(_BYTES_AT_ONCE, xml_end - start)))
        parser.feed(file.read(self._end, file.size))
        self.root: Element = parser.close()
        self._is_raw = self.root.find("AppendedData[@encoding='raw']") is not None
        offsets = {int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")}
        self._bounds = sorted({*offsets, self._end - self._start})
        self._byte_order: Literal["<", ">"] = ">" if self.root.get("byte_order") == "BigEndian" else "<"
        self._header_type = self._dtype(self.root.get("header_type", "UInt32"))
        self._compressor = self.root.get("compressor")
        if self._compressor and self._compressor not in _DECOMPRESSORS:
            raise InputError(f"cannot unpack {self._compressor}. Save the file with zlib, LZMA or LZ4.")

    def values(self, array: Element, count: int) -> np.ndarray:
        """The `count` numbers of a DataArray."""
        with inside(f"array {array.get('Name', 'Points')!r}"):
            dtype = self._dtype(array.attrib["type"])
            storage = array.get("format", "ascii")
            if storage == "ascii":
                return from_text("".join(_texts(array)), dtype, count)
            is_raw = storage == "appended" and self._is_raw
            encoded = memoryview(self._appended(array)) if is_raw else _from_base64(self._stored(array))
            if not count:
                return np.empty(0, dtype)
            unpack = self._decompressed if self._compressor else self._uncompressed
            return from_bytes(unpack(encoded, count * dtype.itemsize), dtype, count)

    def digest(self, arrays: Iterable[Element]) -> bytes:
        """Equal for arrays that are stored alike, and far quicker than decoding them."""
        digest = hashlib.sha1(repr(self.root.attrib).encode(), usedforsecurity=False)
        for array in arrays:
            digest.update(repr([array.get(key) for key in ("Name", "type", "NumberOfComponents")]).encode())
            with inside(f"array {array.get('Name', 'Points')!r}"):
                for part in self._stored(array):
                    digest.update(part)
        return digest.digest()

    def _dtype(self, name: str) -> np.dtype:
        if name not in NUMBER_TYPES:
            raise damaged(f"{name!r} is not a type of number")
        return NUMBER_TYPES[name].newbyteorder(self._byte_order)

    def _span(self, array: Element) -> tuple[int, int]:
        offset = int(array.attrib["offset"])
        if not 0 <= offset < self._end - self._start:
            raise damaged(f"its offset {offset} lies outside the appended data")
        return self._start + offset, self._start + self._bounds[bisect_right(self._bounds, offset)]

    def _appended(self, array: Element) -> bytearray:
        start, end = self._span(array)
        content, place = bytearray(end - start), 0
        for part in self._stored(array):
            content[place : (place := place + len(part))] = part
        return content

    def _stored(self, array: Element) -> Iterator[bytes]:
        """The array as it is encoded, in pieces."""
        if array.get("format") == "appended":
            start, end = self._span(array)
            for place in range(start, end, _BYTES_AT_ONCE):
                yield self._file.exactly(place, min(_BYTES_AT_ONCE, end - place))
            return
        for text in _texts(array):
            for place in range(0, len(text), _BYTES_AT_ONCE):
                yield text[place : place + _BYTES_AT_ONCE].encode()

    def _uncompressed(self, encoded: memoryview, size: int) -> memoryview:
        require_size(int(from_bytes(encoded, self._header_type, 1)[0]), size, "bytes")
        return encoded[self._header_type.itemsize :]

    def _decompressed(self, encoded: memoryview, size: int) -> bytearray:
        blocks, full_size, last_size = from_bytes(encoded, self._header_type, 3).tolist()
        packed_sizes = from_bytes(encoded, self._header_type, 3 + blocks)[3:].tolist()
        sizes = [full_size] * (blocks - 1) + [last_size or full_size]
        require_size(sum(sizes) if blocks else 0, size, "bytes")
        decompress = _DECOMPRESSORS[str(self._compressor)]
        position = (3 + blocks) * self._header_type.itemsize
        content = bytearray()
        for packed_size, block_size in zip(packed_sizes, sizes, strict=True):
            block = decompress(encoded[position : position + packed_size], block_size)
            require_size(len(block), block_size, "bytes in a block")
            content += block
            position += packed_size
        return content


def _texts(array: Element) -> list[str]:
    """The text may stand before or after the keys that VTK stores inside an array."""
    return [array.text or "", *(child.tail or "" for child in array)]


def _from_base64(pieces: Iterable[bytes]) -> memoryview:
    """Some writers encode the header and the data apart, which leaves padding in the middle."""
    content, waiting = bytearray(), b""
    for piece in chain(pieces, [b"="]):
        *ended, waiting = (waiting + piece.translate(None, b" \t\r\n")).split(b"=")
        whole = len(waiting) - len(waiting) % 4
        for part in (*ended, waiting[:whole]):
            content += binascii.a2b_base64(part + b"=" * (-len(part) % 4), strict_mode=True)
        waiting = waiting[whole:]
    return memoryview(content)
