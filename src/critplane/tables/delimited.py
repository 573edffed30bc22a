"""Cut a text file into rows of cells, finding its separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError, warn
from .cells import COMMENT, Row, is_number

_SINGLE_COLUMN = "\n"
_SPACES = " "
_SEPARATORS = (";", "\t", ",", _SINGLE_COLUMN, _SPACES)  # of two that fit equally, the earlier wins
_LINES_TO_SAMPLE = 200

_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_DECORATION = re.compile(r"```\w*|\s*[-=_]{4}[-=_\s]*")  # a code fence or a ruled line
_COMMENT_AFTER_NUMBER = re.compile(r"(?<=[\d.])\s+#(?:[\sa-z][^\"]*)?$")
_STARTS_AS_NUMBER = re.compile(r"\s*[-+−–]?[.,]?\d")
_NUMBERS_RUN_TOGETHER = re.compile(r"(?=.*[,;\s])[-+−.\deEdD,;\s]+")
_OPEN_QUOTE = re.compile(r'(^|[,;\t])"[^"]*$')
_WORD = re.compile(r'"([^"]*)"|((?:\S|(?<=\d)[\u00a0\u2009\u202f](?=\d{3}))+)')
# Headings with spaces in them: apart by wider gaps, or followed by a unit in brackets.
_HEADING_GAPS = (re.compile(r"\s{2,}|\t"), re.compile(r"\s+(?![\s\[(])"))


def read_delimited(
    text: str, path: Path, expected_columns: int | None, *, separator: str | None = None, first_line: int = 1
) -> tuple[list[Row], list[Row], str]:
    """The rows that are not blank, the comment lines cut in the same way, and the separator."""
    lines: dict[int, str] = {}
    comments: dict[int, str] = {}
    for number, line in _numbered_lines(text, first_line):
        if not lines and (declaration := _DECLARATION.fullmatch(line)):
            separator = declaration[1]
        elif "#" not in line and "%" not in line:
            lines[number] = line
        elif comment := COMMENT.match(line):
            comments[number] = line[comment.end() :]
        else:
            lines[number] = _COMMENT_AFTER_NUMBER.sub("", line) if _STARTS_AS_NUMBER.match(line) else line
    if separator is None:
        separator = _likeliest_separator(list(lines.values()))
        if separator in (",", _SINGLE_COLUMN) and (doubtful := _lines_like_one_number(lines)):
            _require_two_columns(doubtful, lines, comments, path, expected_columns)
            separator = ","
    try:
        rows, comment_rows = _cut(lines, separator), _cut(comments, separator)
    except csv.Error as error:
        raise InputError(f"{path}: this is not a table: {error}. Save it as CSV.") from None
    if separator == _SPACES and rows:
        width = Counter(len(row.cells) for row in rows[::-1]).most_common(1)[0][0]
        rows = [_with_spaced_headings(row, lines[row.line], width) for row in rows]
        comment_rows = [_with_spaced_headings(row, comments[row.line], width) for row in comment_rows]
    return rows, comment_rows, separator


def _numbered_lines(text: str, first_line: int) -> Iterator[tuple[int, str]]:
    """The lines that hold something. A quoted heading that was wrapped in its cell counts as one line."""
    lines = text.split("\n")
    for index, line in enumerate(lines):
        if '"' in line and line.count('"') % 2 and _OPEN_QUOTE.search(line) and index + 1 < len(lines):
            following = lines[index + 1]
            if '"' in following and not _STARTS_AS_NUMBER.match(following.lstrip('"')):
                lines[index + 1] = f"{line} {following}"
                continue
        if line.strip() and not _DECORATION.fullmatch(line):
            yield first_line + index, line


def _split(line: str, separator: str) -> list[str]:
    if separator == _SINGLE_COLUMN:
        return [line.strip().removeprefix('"').removesuffix('"')]
    if separator == _SPACES:
        is_plain = line.isascii() and '"' not in line
        return line.split() if is_plain else [quoted or bare for quoted, bare in _WORD.findall(line)]
    if '"' in line:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return list(map(str.strip, line.split(separator)))


def _cut(lines: dict[int, str], separator: str) -> list[Row]:
    return [Row(number, cells) for number, line in lines.items() if any(cells := _split(line, separator))]


def _likeliest_separator(lines: list[str]) -> str:
    """The separator that cuts the most lines into clean cells, with a number among them."""
    sample = [line.strip()[:10_000] for line in lines[:: len(lines) // _LINES_TO_SAMPLE + 1]]

    def fits(line: str, separator: str) -> bool:
        cells = _split(line, separator)
        others = [cell for cell in cells if not is_number(cell)]
        return (
            (len(cells) > 1 or separator == _SINGLE_COLUMN)
            and len(others) < len(cells)
            and not any(map(_NUMBERS_RUN_TOGETHER.fullmatch, others))
            # Spaces also cut up titles such as "Run 4", which must not outvote a short table.
            and (separator != _SPACES or len(cells) - len(others) > 1 or len(cells) > 2 or line[0].isdigit())
        )

    def score(separator: str) -> tuple[int, int]:
        fitting = [line for line in sample if fits(line, separator)]
        return sum(bool(_STARTS_AS_NUMBER.match(line.lstrip('"'))) for line in fitting), len(fitting)

    return max(_SEPARATORS, key=score)


def _lines_like_one_number(lines: dict[int, str]) -> dict[int, str]:
    """The lines of data, if each could be one number and some have a comma, as `1,5` does."""
    data = {}
    for number, line in lines.items():
        if _STARTS_AS_NUMBER.match(line):
            data[number] = line.strip()
            if not is_number(data[number]):
                return {}
    return data if any("," in line for line in data.values()) else {}


def _require_two_columns(
    data: dict[int, str],
    lines: dict[int, str],
    comments: dict[int, str],
    path: Path,
    expected_columns: int | None,
) -> None:
    """Stop unless the header, or else the caller, says that the comma in `1,5` is a separator."""
    first = next(number for number, line in data.items() if "," in line)
    start = min(data)
    above = [line for number, line in lines.items() if number < start]
    header = above or [line for number, line in comments.items() if number < start]
    all_pairs = all(line.count(",") == 1 for line in data.values())
    if header and "," in header[-1] and not is_number(header[-1].strip('" ')):
        return
    place = f"{path}, line {first}: {data[first]!r}"
    spelt_as_decimals = any(re.search(r"^-0,|,0\d", line) for line in data.values())
    if expected_columns == 2 and all_pairs and not above and not spelt_as_decimals:
        warn(f"{place} was read as two columns, not as one number. Add a header, such as a,b, to confirm it.")
        return
    raise InputError(
        f"{place} may be one number or two columns. For one number, write it with a decimal point only, or "
        "add the first line sep=; to the file. For two columns, add a header that names both, such as a,b."
    )


def _with_spaced_headings(row: Row, line: str, width: int) -> Row:
    """Cut a line such as `Time [s]  Load case 1` again, if that gives it the width of the data."""
    if len(row.cells) > width and not _STARTS_AS_NUMBER.match(line):
        for gap in _HEADING_GAPS:
            if len(cells := gap.split(line.strip())) == width:
                return Row(row.line, cells)
    return row
