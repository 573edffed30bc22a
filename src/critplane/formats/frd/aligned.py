"""The fast way through rows of text: all of one length, with every number as -1.23456E+01.

Each pair of characters is looked up in a table, which also shows whether it may stand there.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

_WIDTH = 12
_INVALID = -(1 << 24)  # makes any sum negative
_ROWS_AT_ONCE = 2048
_DIGITS = "0123456789"


class _Tables(NamedTuple):
    lead: np.ndarray
    """A sign and the first digit. Bit 20 marks a minus."""
    point: np.ndarray
    digits: np.ndarray
    exponent_sign: np.ndarray
    factors: np.ndarray
    """By exponent, plus 100 if that is negative, plus 200 if the number is."""
    divisors: np.ndarray


def aligned_rows(
    content: memoryview, rows: int, start: int, label_width: int, width: int
) -> tuple[np.ndarray, np.ndarray] | None:
    """The labels, which begin at column `start`, and the values. None if any row is of another form."""
    line, first = len(content) // max(rows, 1), start + label_width
    ending = {1: b"\n", 2: b"\r\n"}.get(line - first - _WIDTH * width)
    if not ending or line * rows != len(content):
        return None
    characters = np.frombuffer(content, np.uint8).reshape(rows, line)
    if (characters[:, -len(ending) :] != np.frombuffer(ending, np.uint8)).any():
        return None
    labels = whole_numbers(np.ascontiguousarray(characters[:, start:first].T))
    pairs = np.ndarray((6, rows, width), "<u2", content, first, (2, line, _WIDTH))
    values = np.empty((rows, width))
    for row in range(0, rows, _ROWS_AT_ONCE):
        if not _decode(pairs[:, row : row + _ROWS_AT_ONCE], values[row : row + _ROWS_AT_ONCE]):
            return None
    return (labels, values) if labels.min() >= 0 else None


def whole_numbers(characters: np.ndarray) -> np.ndarray:
    """The numbers whose characters are the rows of `characters`, or -1 unless blanks and then digits."""
    # Most labels are far shorter than their field.
    while len(characters) > 1 and (characters[0] == ord(" ")).all():
        characters = characters[1:]
    digits = characters - ord("0")
    is_digit = digits <= 9
    is_valid = is_digit[-1] & np.where(is_digit[:-1], is_digit[1:], characters[:-1] == ord(" ")).all(axis=0)
    return np.where(is_valid, decimal(digits * is_digit), -1)


def decimal(digits: np.ndarray) -> np.ndarray:
    """The numbers whose digits are the rows of `digits`, most significant first."""
    number = digits[0].astype(np.int32 if len(digits) < 10 else np.int64)
    for digit in digits[1:]:
        number *= 10
        number += digit
    return number


def _decode(pairs: np.ndarray, values: np.ndarray) -> bool:
    tables = _tables()
    lead, point, middle, last, sign, exponent = pairs.astype(np.intp)
    hundreds = tables.digits.take(middle, mode="wrap")
    mantissa = tables.lead.take(lead, mode="wrap") + tables.point.take(point, mode="wrap")
    mantissa += 100 * hundreds + tables.digits.take(last, mode="wrap")
    scale = tables.exponent_sign.take(sign, mode="wrap") + tables.digits.take(exponent, mode="wrap")
    if min(mantissa.min(), scale.min()) < 0:
        return False
    scale = (scale + 200 * (mantissa >> 20)).astype(np.intp)
    np.multiply(mantissa & 0xFFFFF, tables.factors.take(scale, mode="wrap"), out=values)
    # Dividing by an exact power rounds as parsing does. Multiplying by its inverse would not.
    values /= tables.divisors.take(scale, mode="wrap")
    return True


@cache
def _tables() -> _Tables:
    def table(entries: dict[str, int]) -> np.ndarray:
        values = np.full(1 << 16, _INVALID, np.int32)
        values[np.frombuffer("".join(entries).encode(), "<u2")] = list(entries.values())
        return values

    powers = [sign * exponent - 5 for sign in (1, -1) for exponent in range(100)]
    factors = [float(f"1e{max(power, 0)}") for power in powers]
    return _Tables(
        lead=table({sign + d: 100_000 * int(d) + ((sign == "-") << 20) for sign in " -" for d in _DIGITS}),
        point=table({point + digit: 10_000 * int(digit) for point in ".," for digit in _DIGITS}),
        digits=table({f"{number:02}": number for number in range(100)}),
        exponent_sign=table({"E+": 0, "E-": 100}),
        factors=np.concatenate([factors, np.negative(factors)]),
        divisors=np.array([float(f"1e{max(-power, 0)}") for power in powers] * 2),
    )
