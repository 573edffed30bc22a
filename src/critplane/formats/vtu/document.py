"""The XML of a .vtu file, and the many ways in which it encodes an array."""

import binascii
import lzma
import re
import zlib
from bisect import bisect_right
from collections.abc import Callable
from typing import Any, Literal
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from ...errors import InputError
from ..arrays import from_bytes, from_text, require_size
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
    def __init__(self, content: bytes) -> None:
        if b"<VTKFile" not in content[:65536]:
            raise InputError("this is not a VTK XML file. If it is a legacy VTK file, end its name in .vtk.")
        if b"</VTKFile>" not in content[-4096:]:
            raise damaged("the closing </VTKFile> is missing")
        self._appended = memoryview(b"")
        # Raw appended data is not XML, so it is cut out before parsing.
        if opening := _APPENDED_DATA.search(content):
            closing = content.rfind(b"</AppendedData>")
            self._appended = memoryview(content)[opening.end() : closing]
            content = content[: opening.end(1)] + content[closing:]
        self.root = fromstring(content)
        self._is_raw = self.root.find("AppendedData[@encoding='raw']") is not None
        offsets = {int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")}
        self._bounds = sorted({*offsets, len(self._appended)})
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
            if storage == "appended":
                encoded = self._appended_from(int(array.attrib["offset"]))
            else:
                # The text may stand before or after the keys that VTK stores inside an array.
                text = "".join([array.text or "", *(child.tail or "" for child in array)])
                if storage == "ascii":
                    return from_text(text, dtype, count)
                encoded = _from_base64(text.encode())
            if not count:
                return np.empty(0, dtype)
            unpack = self._decompressed if self._compressor else self._uncompressed
            return from_bytes(unpack(encoded, count * dtype.itemsize), dtype, count)

    def _dtype(self, name: str) -> np.dtype:
        if name not in NUMBER_TYPES:
            raise damaged(f"{name!r} is not a type of number")
        return NUMBER_TYPES[name].newbyteorder(self._byte_order)

    def _appended_from(self, offset: int) -> memoryview:
        if not 0 <= offset < len(self._appended):
            raise damaged(f"its offset {offset} lies outside the appended data")
        part = self._appended[offset : self._bounds[bisect_right(self._bounds, offset)]]
        return part if self._is_raw else _from_base64(bytes(part))

    def _uncompressed(self, encoded: memoryview, size: int) -> memoryview:
        require_size(int(from_bytes(encoded, self._header_type, 1)[0]), size, "bytes")
        return encoded[self._header_type.itemsize :]

    def _decompressed(self, encoded: memoryview, size: int) -> bytes:
        blocks, full_size, last_size = from_bytes(encoded, self._header_type, 3).tolist()
        packed_sizes = from_bytes(encoded, self._header_type, 3 + blocks)[3:].tolist()
        sizes = [full_size] * (blocks - 1) + [last_size or full_size]
        require_size(sum(sizes) if blocks else 0, size, "bytes")
        decompress = _DECOMPRESSORS[str(self._compressor)]
        position = (3 + blocks) * self._header_type.itemsize
        parts = []
        for packed_size, block_size in zip(packed_sizes, sizes, strict=True):
            parts.append(decompress(encoded[position : position + packed_size], block_size))
            require_size(len(parts[-1]), block_size, "bytes in a block")
            position += packed_size
        return b"".join(parts)


def _from_base64(text: bytes) -> memoryview:
    """Some writers encode the header and the data apart, which leaves padding in the middle."""
    parts = [part for part in text.translate(None, b" \t\r\n").split(b"=") if part]
    return memoryview(
        b"".join(binascii.a2b_base64(part + b"=" * (-len(part) % 4), strict_mode=True) for part in parts)
    )
