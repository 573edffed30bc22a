"""The manual's tables of errors are those that the criteria and the damage methods give."""

import re

import numpy as np
import pytest

import life_evidence
import limit_evidence
from manual import text_of

pytestmark = pytest.mark.filterwarnings("ignore::critplane.InputWarning")


def rows_under(page, heading):
    section = text_of(page).partition(f"## {heading}")[2].partition("\n## ")[0]
    rows = [
        [cell.strip(" `") for cell in line.split("|")[1:-1]] for line in re.findall(r"^\|.*", section, re.M)
    ]
    return {name: cells for name, *cells in rows if re.match(r"[\d−]", cells[0])}


ERRORS, LIVES = rows_under("criteria.md", "Measured error"), rows_under("damage-methods.md", "Against tests")
OF_AUTO = {
    "Without a `group": lambda: limit_evidence.errors("auto", "none"),
    "With the FKM guideline's mean-stress sensitivity": lambda: limit_evidence.errors("auto", "FKM"),
    "Chosen again with each material left out": lambda: limit_evidence.with_one_left_out()[0],
}


@pytest.mark.parametrize("name", ERRORS)
def test_the_table_of_errors_is_current(name):
    if name in OF_AUTO:
        measured = limit_evidence.figures(OF_AUTO[name]())
    else:
        measured = [
            *limit_evidence.figures(limit_evidence.errors(name)),
            limit_evidence.failures_missed(name),
        ]
    assert [float(cell.replace("−", "-")) for cell in ERRORS[name]] == pytest.approx(measured, abs=0.2)


def test_no_row_escapes_the_check():
    assert {"auto", "findley", *OF_AUTO} <= ERRORS.keys() and len(LIVES) == 5


def test_auto_keeps_its_errors_with_or_without_a_group():
    for estimate in ("group", "none"):
        iron, least_on_iron, steel, least_on_steel = limit_evidence.figures(
            limit_evidence.errors("auto", estimate)
        )
        assert iron <= 9 and steel <= 6.5 and min(least_on_iron, least_on_steel) >= -16


def test_the_table_of_lives_is_current():
    for title, (tested, predicted) in life_evidence.all_series(None):
        count, *cells = LIVES[title]
        assert int(count) == len(tested)
        for name, cell in zip(life_evidence.METHODS, cells, strict=True):
            measured = life_evidence.shares(tested, predicted[name]) if name in predicted else ""
            printed, found = (np.array(re.findall(r"\d+", text), float) for text in (cell, measured))
            assert printed == pytest.approx(found, abs=100 / len(tested)), (
                "one test may lie on the band's edge"
            )
