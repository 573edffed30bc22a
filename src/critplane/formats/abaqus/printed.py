"""Rows of numbers, and the words about them, in reports and printed tables."""

import re
import zlib

import numpy as np

from ...errors import InputError
from ..analyses import Analysis

_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[-+]\d{3}\b)")
_FRACTION = re.compile(r"fraction\s*=\s*([-+]?[\d.]+)", re.IGNORECASE)
_LAYER = re.compile(r"layer\s*=\s*(\d+)", re.IGNORECASE)
_ANALYSES = {
    r"\bmode\s+\d+.*freq": Analysis.MODE,
    r"\bmode\s+\d+.*eigenvalue": Analysis.BUCKLING,
    r"\bmode\s+\d+\s*(:|$)": Analysis.MODE,
    r"\bfrequency\s*=": Analysis.HARMONIC,
    r"response spectrum|random response": Analysis.SPECTRUM,
    # Abaqus gives a static perturbation step the least time that it can tell from none.
    r"time\s*=?\s*2\.220*\d*e-0?16|\bload case\s*:": Analysis.PERTURBATION,
}
_FRACTIONS = 21
_UNNUMBERED = 3000


def number_rows(lines: list[str], width: int) -> np.ndarray:
    """(lines, width), from lines with blanks between their numbers."""
    if not lines:
        return np.empty((0, width))
    try:
        rows = np.loadtxt(lines, ndmin=2, comments=None)
        if rows.shape[1] == width:
            return rows
    except ValueError:
        pass
    return np.array([_row(line, width) for line in lines])


def whole_numbers(column: np.ndarray) -> np.ndarray:
    if (is_odd := ~((column == np.round(column)) & (column >= 0) & (column < 2**31))).any():
        raise InputError(f"{column[is_odd][0]:g} stands where a label should be. Write the file again.")
    return column.astype(np.int64)


def analysis_of(description: str) -> Analysis:
    """From Abaqus's description of a frame."""
    found = (kind for pattern, kind in _ANALYSES.items() if re.search(pattern, description, re.IGNORECASE))
    return next(found, Analysis.INSTANT)


def section_point(description: str) -> int:
    """A number for a place through a shell, the same in every file, and 0 for none.

    >>> section_point("SNEG, (fraction = -1.0)"), section_point("SPOS, (fraction = 1.0)"), section_point("")
    (1, 21, 0)
    """
    if "envelope" in description.lower():
        raise InputError(
            "an envelope takes each component from another section point. Report the top and bottom instead."
        )
    fraction, layer = _FRACTION.search(description), _LAYER.search(description)
    if fraction:
        return 1 + round(10 * (float(fraction[1]) + 1)) + _FRACTIONS * (int(layer[1]) - 1 if layer else 0)
    name = description.strip().upper()
    return _UNNUMBERED + zlib.crc32(name.encode()) % 1000 if name else 0


def is_shell(description: str) -> bool:
    return bool(re.search(r"\b(SNEG|SPOS|shell *<)", description, re.IGNORECASE))


def _row(line: str, width: int) -> list[float]:
    # Fortran leaves out the letter before an exponent of three digits.
    words = _BARE_EXPONENT.sub("E", line.replace("NoValue", "nan")).split()
    try:
        if len(words) == width:
            return list(map(float, words))
    except ValueError:
        pass
    raise InputError(
        f"this row does not hold {width} numbers: {' '.join(line.split())[:120]!r}. Write the file again. "
        "If it leaves columns blank, report each kind of element by itself."
    )
