"""Signs that the columns of a load table are not the loads that they are taken for."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..errors import doubt, warn
from ..tables import Column
from ..tables.cells import words
from ..tables.headings import load_name_and_unit
from ..tables.totals import TOTAL

_ROWS_THAT_SHOW_A_TREND = 4
_ROWS_THAT_OUTWEIGH_A_NAME = 10


def check_order(path: Path, loads: Sequence[Column], case_names: Sequence[str], *, by_name: bool) -> None:
    """Notice a heading that names another load case than the one which it multiplies."""
    headings = [_terms(load_name_and_unit(column)[0]) if column.headings else set() for column in loads]
    cases = [_terms(name) for name in case_names]
    shared = set.intersection(*cases)

    def names(heading: int, case: int) -> bool:
        own, distinct = headings[heading] - shared, cases[case] - shared
        return bool(own and distinct) and (own <= distinct or distinct <= own)

    unmatched = [place for place in range(len(loads)) if not names(place, place)]
    for place in unmatched:
        if others := [case for case in unmatched if names(place, case)]:
            message = (
                f"{path}: {loads[place]} multiplies {case_names[place]}, but its heading names "
                f"{case_names[others[0]]}. Put the columns, or the channels, in the order of the load cases."
            )
            if by_name:  # the user asked for this order, and a rig's axes need not be the model's
                warn(message)
            else:
                doubt("load_order", message)
            return


def _terms(name: str) -> set[str]:
    """Its words, also joined to a number that follows: `LC 2` and `lc2` both give "lc" and "lc2"."""
    pairs = re.findall(r"([^\W\d]+) ?(\d*)", words(name))
    return {word for word, _ in pairs} | {word + number for word, number in pairs}


def check_for_clock(path: Path, loads: Sequence[Column], values: np.ndarray, *, is_picked: bool) -> list[str]:
    """Notice a load that rises in every row. Returns notes, for the cases that are likely to be meant."""
    if len(values) < _ROWS_THAT_SHOW_A_TREND:
        return []
    rises = (values[1:] > values[:-1]).any(axis=0)
    falls = (values[1:] < values[:-1]).any(axis=0)
    stands_out = (rises & falls).any() or (is_picked and len(loads) == 1)
    notes = []
    for column, own in zip(loads, values.T, strict=True):
        if load_name_and_unit(column)[1] or not (own[1:] > own[:-1]).all():
            continue
        finding = f"{column} rises in every row, as time does, but was taken as a load"
        if stands_out and (not column.headings or len(values) >= _ROWS_THAT_OUTWEIGH_A_NAME):
            cure = "Name it time in a header or, if it is a load, give it a heading with its unit"
            doubt("clock_as_load", f"{path}: {finding}. {cure}.")
        elif column.number == 1 and len(loads) > 1:
            if column.headings:
                notes.append(finding)
            else:
                warn(f"{path}: {finding}. Add a header that names the columns.")
    return notes


def check_for_totals(path: Path, loads: Sequence[Column], values: np.ndarray, *, is_picked: bool) -> None:
    """Notice a column or a last row that is the sum of the others."""
    for index, column in enumerate(loads):
        if not is_picked and len(loads) > 1 and TOTAL.fullmatch(words(load_name_and_unit(column)[0])):
            doubt(
                "total_as_load",
                f"{path}: {column} seems to be a total, but was taken as the factor of load case "
                f"{index + 1}. Pick the loads with channels or, if it is one, call it something else.",
            )
    above, last = values[:-1], values[-1]
    if len(values) >= _ROWS_THAT_SHOW_A_TREND and np.allclose(above.sum(axis=0), last, rtol=1e-6, atol=0):
        # Two terms, or a sum within the range of its terms, may well add up by chance.
        is_telling = (np.count_nonzero(above, axis=0) > 2) & (np.abs(last) > np.abs(above).max(axis=0))
        if is_telling.any():
            doubt(
                "summary_row",
                f"{path}: the last row is the sum of those above it, but was read as an instant. "
                "Put # before it or, if it is an instant, write it twice.",
            )
