"""Walking an .frd file from block to block. Columns are those of CalculiX's own writer."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError
from ..analyses import Analysis, Origin
from ..byte_file import ByteFile
from ..damage import damaged, inside
from ..labels import Numbering, distinct
from .elements import Elements, binary_elements, joined, text_elements
from .rows import Encoding, Extent

_LONGEST_LINE = 4096
_ANALYSES = {b"2": Analysis.MODE, b"4": Analysis.BUCKLING}


@dataclass(frozen=True, kw_only=True)
class Result:
    """One field at one instant."""

    name: str
    component_names: tuple[str, ...]
    rows: Extent
    step_name: str
    origin: Origin
    frame: bytes
    """Shared by the results of one instant. The time is not: several instants may have the same."""
    serial: int
    """Counts the result blocks of the file from 1, or is 0 if the file does not."""


@dataclass
class Scan:
    labels: np.ndarray
    points: np.ndarray
    numbering: Numbering
    material_names: dict[int, str]
    elements: Elements = field(default_factory=Elements)
    results: list[Result] = field(default_factory=list)


class _Cursor:
    def __init__(self, file: ByteFile) -> None:
        self.file = file
        self.position = 0

    def line(self) -> bytes:
        if self.position >= self.file.size:
            raise _unfinished()
        start, end = self.position, self.file.find(b"\n", self.position)
        self.position = end + 1 if end >= 0 else self.file.size
        return self.file.read(start, min(self.position - start, _LONGEST_LINE)).rstrip()

    def rows(self, header: bytes, width: int) -> Extent:
        """Pass over the rows that `header` announces. They are counted if they are read."""
        count, encoding, start = _row_count(header), _encoding(header), self.position
        if encoding.is_binary:
            end = self.position = start + count * encoding.binary_row(width).itemsize
            if end > self.file.size:
                raise _unfinished()
            return Extent(self.file, start, end, count, encoding)
        # Rows are nearly always of one length, so fields that nobody wants need not be read.
        end = start + count * (self.file.find(b"\n", start) + 1 - start)
        is_aligned = width and end >= start and self.file.read(end - 1, 4) == b"\n -3"
        end = self.position = end if is_aligned else self.file.find(b"\n -3", start - 1) + 1
        if not end:
            raise _unfinished()
        self.line()
        extent = Extent(self.file, start, end, count, encoding)
        for _ in extent.pieces(width) if width and not is_aligned else ():
            pass  # a wrong count may mean that the end of this block and the start of another are lost
        return extent


def scan(file: ByteFile) -> Scan:
    cursor = _Cursor(file)
    if not cursor.line().lstrip().startswith((b"1C", b"1U")):
        raise InputError("this is not a CalculiX result file, which begins with a line '1C'. Check the name.")
    material_names = {}
    while not (header := cursor.line()).startswith(b"    2C"):
        if header.startswith(b"    1UMAT") and header[9:14].strip().isdigit():
            material_names[int(header[9:14])] = header[14:].decode(errors="replace").strip()
        if not header.startswith((b"    1", b" 9999")) and header:
            raise _stray(header, cursor)
        if header.startswith(b" 9999"):
            raise InputError(
                "there are no nodes and no results. Ask CalculiX for stress with *EL FILE and S."
            )
    with inside("node block"):
        labels, points = cursor.rows(header, 3).labelled_rows(3)
        found = Scan(labels, points, distinct(labels, "node"), material_names)
    parameters: dict[bytes, bytes] = {}
    while (header := cursor.line()).strip() != b"9999":
        if header.startswith(b"  100C"):
            found.results.append(_result(cursor, header, parameters))
            parameters = {}
        elif header.startswith(b"    3C") and not found.elements.cells:
            with inside("element block"):
                found.elements = joined(_elements(cursor, header), found.numbering)
        elif header.startswith((b"    2C", b"    3C")):
            raise InputError(
                "the file holds more than one mesh. Write the steps on each to a file of their own."
            )
        elif header.startswith(b"    1"):
            parameters[header[4:10]] = header
        elif header not in (b"", b" -3"):
            raise _stray(header, cursor)
    if file.read(cursor.position, _LONGEST_LINE).strip(b" \r\n\x1a"):
        raise InputError(
            "there is more after the end marker 9999. If files were joined, name them one by one."
        )
    return found


def _elements(cursor: _Cursor, header: bytes) -> Iterator[Elements]:
    if not _encoding(header).is_binary:
        yield from map(text_elements, cursor.rows(header, 0).pieces(0))
        return
    for elements, end in binary_elements(cursor.file, cursor.position, _row_count(header)):
        cursor.position = end
        yield elements


def _result(cursor: _Cursor, header: bytes, parameters: dict[bytes, bytes]) -> Result:
    title = cursor.line()
    if not title.startswith(b" -4"):
        raise _stray(title, cursor)
    name = title[5:13].decode("latin-1").strip()
    analysis = Analysis.MODE if b"1PMODE" in parameters else _ANALYSES.get(header[57:58], Analysis.INSTANT)
    with inside(name):
        serial, step_name, origin = _step(header, parameters.get(b"1PSTEP"), analysis)
    with inside(f"{name} of {step_name}"):
        components = [cursor.line() for _ in range(int(title[13:18]))]
        if not all(line.startswith(b" -5") for line in components):
            raise damaged("its list of components is incomplete")
        # A component flagged 1, such as the length of a vector, is left for the viewer to compute.
        stored = tuple(line[5:13].decode("latin-1").strip() for line in components if line[37:38] != b"1")
        rows = cursor.rows(header, len(stored))
    return Result(
        name=name,
        component_names=stored,
        rows=rows,
        step_name=step_name,
        origin=origin,
        frame=header[58:63],
        serial=serial,
    )


def _step(header: bytes, step_line: bytes | None, analysis: Analysis) -> tuple[int, str, Origin]:
    """The block's serial number, and the name and origin of its instant."""
    quantity = {Analysis.MODE: "frequency", Analysis.BUCKLING: "buckling factor"}.get(analysis, "time")
    instant = f"{quantity} {float(header[12:24].replace(b',', b'.')):.9g}"
    if step_line is None:
        return 0, instant, Origin(analysis)
    serial, increment, step = (int(step_line[start : start + 12].strip() or 0) for start in (24, 36, 48))
    # A static step that is linear has one increment.
    origin = Origin(analysis, step, from_calculix=True, is_nonlinear=increment > 1 and header[57:58] == b"0")
    return serial, f"step {step}, increment {increment}, {instant}" if step else instant, origin


def _row_count(header: bytes) -> int:
    if not header[24:36].strip().isdigit():
        raise damaged("its header does not give the number of rows")
    return int(header[24:36])


def _encoding(header: bytes) -> Encoding:
    code = header[73:75].strip() or b"0"
    if code not in (b"0", b"1", b"2", b"3"):
        raise damaged("its header does not say how it is encoded")
    return Encoding(int(code))


def _unfinished() -> InputError:
    return InputError(
        "the file ends before its end marker 9999, so steps may be missing. "
        "Check that CalculiX finished without an error, and that the file was copied whole."
    )


def _stray(line: bytes, cursor: _Cursor) -> InputError:
    if cursor.position >= cursor.file.size:
        return _unfinished()
    return damaged(f"the line before byte {cursor.position} belongs to no block: {line[:40]!r}")
