"""What the text of one cell can be: a number, a clock time, a gap, a unit or the name of time."""

import re
from typing import NamedTuple


class Row(NamedTuple):
    """The cells of one line of a file, stripped of quotes and spaces."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def width(self) -> int:
        """The number of cells up to the last one that is filled."""
        return max((number for number, cell in enumerate(self.cells, 1) if cell), default=0)

    def excerpt(self) -> str:
        return repr(" ".join(self.filled)[:60])


THOUSANDS_SPACES = "\u00a0\u2009\u202f'’"


def _number_pattern(fraction: str, thousands: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{thousands}{THOUSANDS_SPACES}][0-9]{{3}})+)"
    return rf"[-+]?(?=[.,]?[0-9]){whole}?(?:{fraction})?(?:[eEdD][-+]?[0-9]+)?"


# The spelling of a number, by its decimal mark.
NUMBER = {".": _number_pattern(r"\.[0-9]*", ","), ",": _number_pattern(",[0-9]+", ".")}
_SPREADSHEET_ERROR = r"#(?:N/?[AVD]\b|[^\W\da-z][^\sa-z,;]*[!?])"
# A row of data can begin with # too: #N/A, or the #### of a number too wide for its column.
COMMENT = re.compile(rf"\s*(?!{_SPREADSHEET_ERROR}|#{{3,}}[,;\t]\s*[-+]?\d)(#+|% (?=\w))")

_ASCII_FORMS = str.maketrans("−–‐‑－＋．０１２３４５６７８９", "-----+.0123456789")
_ANY_NUMBER = re.compile("|".join(NUMBER.values()))
_CLOCK = re.compile(r"(\d+ days? )?\d+:\d\d[\d:.,]*( ?[AP]M)?|\d{1,4}([-/.])\d\d?\3\d{1,4}([ T].*)?", re.I)
_GAP = re.compile(
    rf"{_SPREADSHEET_ERROR}|[-–—?*#]+|=.*|(?i:[-+]?(nan|inf|infinity|∞)|n[/.]?a\.?|null|none|err(or)?)"
)
_SPOILT_NUMBER = re.compile(r"^[^\w\[]*\d|[.,]\d+$")

TIME_UNITS = r"[mµμu]?s|secs?|seconds?|sek|min|h"
_UNIT = re.compile(
    rf"[\[(].*[\])]|[-–%°]|{TIME_UNITS}|deg|grad|rad|°c|[kmg]?pa|bar|[kp]si|[mµμ]?m|g|hz|rpm|units?"
    r"|([km]?n|lbf?|kip)[ ·*./-]?(m|mm|in|ft)?\^?[2²]?",
    re.IGNORECASE,
)
_TIME_NAME = re.compile(
    r"((total|step|elapsed|relative|date) ?)?(time|zeit|temps|tempo|tiempo|tijd|tid|czas|время|时间|時間)"
    r"( ?(stamp|step|point|punkt|schritt))?|(load ?)?step|instant|frame|increment|schritt|index|date|datum"
    rf"|uhrzeit|clock|seconds|t ({TIME_UNITS})"
)


def in_ascii(text: str) -> str:
    """`text` with typographic minus signs and full-width digits made plain."""
    return text if text.isascii() else text.translate(_ASCII_FORMS)


def is_number(cell: str) -> bool:
    """Whether the cell is a number, with either decimal mark."""
    return bool(_ANY_NUMBER.fullmatch(in_ascii(cell)))


def is_value(cell: str) -> bool:
    """Whether the cell is a number, a time of day or a date."""
    return is_number(cell) or bool(_CLOCK.fullmatch(cell))


def stands_for_number(cell: str) -> bool:
    """Whether the cell is a number, or what is left of one: `1.O`, `12 kN`, `NaN`, `#REF!`."""
    return bool(_GAP.fullmatch(cell) or _SPOILT_NUMBER.search(cell))


def is_unit(cell: str) -> bool:
    """Whether the cell is a common unit, or anything in brackets."""
    # A lone capital is a symbol, such as M for moment. The exception is the newton.
    return bool(_UNIT.fullmatch(cell)) and cell not in {"G", "H", "M", "S"}


def words(heading: str) -> str:
    """A heading in lower case without its punctuation: `Time_[s]` gives `time s`."""
    return " ".join(re.findall(r"[^\W_]+", heading.lower()))


def names_time(heading: str) -> bool:
    """Whether a heading can only mean time, or a count of instants."""
    without_unit = re.sub(rf" (in )?({TIME_UNITS}|no|nr|number)$", "", words(re.split(r"[\[(]", heading)[0]))
    return any(_TIME_NAME.fullmatch(name) for name in (words(heading), without_unit))
