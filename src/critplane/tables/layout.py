"""Tell a table's titles, header and units from its data.

When in doubt a row counts as data, because bad data is refused later and a bad title is not.
"""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from ..errors import InputError, warn
from .cells import Row, is_unit, is_value, names_time, stands_for_number

_ROWS_TO_SAMPLE = 200


@dataclass(frozen=True)
class Layout:
    titles: list[Row]
    header: list[Row]  # the row of names first, then any rows of units or group names
    data: list[Row]
    width: int


def find_layout(rows: list[Row], comments: list[Row], path: Path) -> Layout:
    """Sort the rows, and check that every row of data has a cell for every column."""
    start = _start_of_data(rows, path)
    above, data = rows[:start], rows[start:]
    sample = data[:_ROWS_TO_SAMPLE]
    filled_width = Counter(row.width for row in sample).most_common(1)[0][0]
    full_width = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
    widths = range(filled_width, max(filled_width, full_width) + 1)

    # numpy.savetxt writes its header as a comment.
    last_comments = [row for row in comments if row.line < data[0].line and not _looks_like_data(row)][-2:]
    header = _header(above, widths) or _header(last_comments, widths)
    if (
        not header and above and len(above[-1].cells) == 1
    ):  # names typed with another separator than the data have
        header = _header([Row(above[-1].line, re.split(r"[\s,;]+", " ".join(above[-1].filled)))], widths)
    titles = [row for row in above if row.line not in {heading.line for heading in header}]
    if not header and titles and len(titles[-1].filled) > 1:
        raise InputError(
            f"{path}, line {titles[-1].line}: {titles[-1].excerpt()} has {titles[-1].width} cells, but the "
            f"data have {filled_width}. If it is the header, name each column once, with the same separator "
            "as the data, and check for commas inside numbers. If it is a title, put # before it."
        )
    layout = Layout(titles, header, data, header[0].width if header else filled_width)
    check_rows(layout, path)
    _check_first_row(layout, path)
    if header:
        _warn_of_text_below_names(layout, path)
    return layout


def _start_of_data(rows: list[Row], path: Path) -> int:
    def count_values(row: Row) -> int:
        return sum(map(is_value, row.cells))

    most = max(map(count_values, rows[:_ROWS_TO_SAMPLE] + rows[-_ROWS_TO_SAMPLE:]), default=0)
    if not most:
        raise InputError(
            f"{path}: there are no rows of numbers. Write bare numbers, without units, "
            "with commas, semicolons, tabs or spaces between the columns."
        )
    # Export details, such as "Rate,100", hold fewer values than a row of data.
    start = next(
        index
        for index, row in enumerate(rows)
        if 2 * count_values(row) > most or count_values(row) == len(row.filled)
    )
    if start + 1 < len(rows) and _numbers_the_columns(rows[start]):
        if rows[start].cells[0] or rows[start + 1].cells[0] == "0":
            return start + 1
        return start
    while start and _looks_like_data(rows[start - 1]) and not _numbers_the_columns(rows[start - 1]):
        start -= 1
    return start


def _looks_like_data(row: Row) -> bool:
    return any(map(is_value, row.cells)) or all(map(stands_for_number, row.filled))


def _numbers_the_columns(row: Row) -> bool:
    """Whether the row is a header such as `time,1,2`, or the `,0,1` of pandas."""
    corner, *names = row.cells[: row.width]
    first = 1 if names_time(corner) else 0 if not corner else None
    return first is not None and bool(names) and names == [str(first + k) for k in range(len(names))]


def _header(rows: list[Row], widths: range) -> list[Row]:
    """The last row of names that is as wide as the data, then the rows that add to it."""
    fitting = [row for row in rows if row.width in widths and (row is rows[-1] or not _looks_like_data(row))]
    if not fitting:
        return []
    names = next((row for row in fitting[::-1] if not _holds_units(row)), fitting[-1])

    def adds_to_names(row: Row) -> bool:
        if row is names or not row.width <= names.width <= len(row.cells):
            return False
        is_group = row.line == names.line - 1 and len(row.filled) > 1 and not _looks_like_data(row)
        return is_group or (_holds_units(row) and row.line >= names.line - 1)

    return [names, *filter(adds_to_names, rows)]


def _holds_units(row: Row) -> bool:
    return 2 * sum(map(is_unit, row.filled)) > len(row.filled)


def check_rows(layout: Layout, path: Path) -> None:
    width, first = layout.width, layout.data[0]
    for row in layout.data:
        if len(row.cells) == width and row.cells[-1][-1:].isdigit():  # nearly every row, so be quick
            continue
        if not any(map(stands_for_number, row.cells)):
            raise InputError(
                f"{path}, line {row.line}: {row.excerpt()} is text, but the data began on line {first.line}. "
                "Remove the lines that are not data, or put # before them."
            )
        if len(row.cells) < width or any(row.cells[width:]):
            count = min(len(row.cells), max(row.width, width))
            raise InputError(
                f"{path}, line {row.line}: {row.excerpt()} has {count} cell{'s' * (count != 1)}, but the "
                f"table has {width}. Give it one cell per column, with no separator inside a number, "
                "or put # before it if it is not data."
            )


def _check_first_row(layout: Layout, path: Path) -> None:
    """Stop at a first row that is data to one program and a header to another."""
    first, *rest = layout.data[:_ROWS_TO_SAMPLE]
    place = f"{path}, line {first.line}: {first.excerpt()}"
    if set(first.filled) == {"-"}:
        raise InputError(f"{place} may be units or zeros. Write [-] for no unit, or 0 for zero.")
    # Above unnamed columns pandas writes 0,1,2. Below, it writes 1.0 where people write 1.
    if not layout.header and first.filled == [str(index) for index in range(layout.width)]:
        cells = [cell for row in rest for cell in row.filled]
        all_decimals = bool(cells) and not any(cell.lstrip("-").isdigit() for cell in cells)
        if all_decimals and (layout.width > 2 or any(cell.endswith(".0") for cell in cells)):
            raise InputError(
                f"{place} may number the columns, or be the first row of data. "
                "Replace it by names, or add a header above it."
            )


def _warn_of_text_below_names(layout: Layout, path: Path) -> None:
    """Text between a row of names and the numbers may be what is left of the first row of data."""
    names = layout.header[0]
    for row in layout.titles + layout.header[1:]:
        if _holds_units(row):
            continue
        if row.line > names.line:
            warn(f"{path}, line {row.line}: {row.excerpt()} was skipped. Put # before it to confirm that.")
        elif row.line == names.line - 1 and len(set(row.filled)) == layout.width == row.width:
            warn(
                f"{path}, line {names.line}: {names.excerpt()} was read as the header, not as data. "
                f"Put # before line {row.line} to confirm that."
            )
