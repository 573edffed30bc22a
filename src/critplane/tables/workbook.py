"""The rows of an Excel workbook, as text."""

import re
import warnings
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from ..errors import InputError
from .cells import COMMENT, Row, is_number

_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# Only those that state their place, since any other would move its neighbours by going.
_EMPTY_CELLS = re.compile(rb'(?:<c r="[^>]*(?:(?<=/)>|></c>))+')
_EMPTY_ROWS = re.compile(rb'(?:<row r="[^>]*(?:(?<=/)>|></row>))++')


def is_workbook(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) in (_ZIP_SIGNATURE, _XLS_SIGNATURE)


def read_workbook(path: Path) -> tuple[list[Row], list[Row]]:
    """The rows that are not blank and the comment rows, from the one visible sheet that holds numbers."""
    sheets = _read_sheets(path, formulas=True)
    if any(cell.startswith("=") for rows in sheets.values() for row in rows for cell in row):
        for rows, results in zip(sheets.values(), _read_sheets(path, formulas=False).values(), strict=True):
            for row, result in zip(rows, results, strict=True):
                # A formula that was never calculated stays, to be refused; as a blank it could be skipped.
                row[:] = [new if new else old for old, new in zip(row, result, strict=True)]
    tables = {name: rows for name, rows in sheets.items() if any(any(map(is_number, row)) for row in rows)}
    if len(tables) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, tables))} all hold numbers. "
            "Hide all but the one that you mean, or save it as CSV."
        )
    rows = next(iter(tables.values()), [])
    width = max(map(len, rows), default=0)
    padded = ([cell.strip() for cell in row] + [""] * (width - len(row)) for row in rows)
    filled = [Row(number, cells) for number, cells in enumerate(padded, 1) if any(cells)]
    comments = {row.line: row for row in filled if COMMENT.match(row.filled[0])}
    return [row for row in filled if row.line not in comments], list(comments.values())


def _read_sheets(path: Path, *, formulas: bool) -> dict[str, list[list[str]]]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            f"{path}: reading a workbook needs openpyxl. Run `pip install openpyxl`, or save it as CSV."
        ) from None
    sheets = {}
    try:
        stream = _without_empty_cells(path)
        with warnings.catch_warnings(action="ignore"):  # about lost styles
            for sheet in openpyxl.load_workbook(stream, read_only=True, data_only=not formulas).worksheets:
                if sheet.sheet_state == "visible":
                    sheet.reset_dimensions()  # some programs declare too few rows
                    sheets[sheet.title] = [[_text(cell) for cell in row] for row in sheet.iter_rows()]
    except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
        raise InputError(
            f"{path}: cannot read this as an .xlsx workbook ({error}). Save it again as .xlsx or CSV."
        ) from None
    return sheets


def _without_empty_cells(path: Path) -> BytesIO:
    """Formatting whole columns can store a million empty rows, over which openpyxl takes minutes."""
    stream = BytesIO()
    with ZipFile(path) as workbook, ZipFile(stream, "w") as copy:
        for name in workbook.namelist():
            content = workbook.read(name)
            if "worksheets/" in name:
                content = _EMPTY_ROWS.sub(b"", _EMPTY_CELLS.sub(b"", content))
            copy.writestr(name, content)
    return stream


def _text(cell: Any) -> str:
    if cell.value is None:
        return " " if cell.data_type == "str" else ""  # a formula that gave "" has been calculated
    return (
        "="
        if cell.data_type == "f" and not isinstance(cell.value, str)
        else " ".join(str(cell.value).split())
    )
