"""The measured errors in docs/criteria.md are those that the criteria give."""

import re
from pathlib import Path

import pytest

from critplane.files import DATA
from critplane.jobs.single_loads import predict
from critplane.loading.fatigue_tests import fatigue_tests
from critplane.options import Options
from critplane.report.point import scores_of
from critplane.tables import read_table

PAGE = Path(__file__).parents[1] / "docs" / "criteria.md"
TABLE = PAGE.read_text(encoding="utf-8").partition("## Measured error")[2].partition("\n## ")[0]
ROWS = dict(re.findall(r"^\| `(\w+)` \|(.*)\|$", TABLE, re.MULTILINE))
COLUMNS = {
    "cast_iron_limits": ["RMS error %", "least %"],
    "cast_iron_tests": ["failures missed"],
    "steel_limits": ["RMS error %", "mean %", "least %"],
}


def measured(name):
    for table, keys in COLUMNS.items():
        tests, _ = fatigue_tests(read_table(DATA / "fatigue_tests" / f"{table}.csv"), None)
        yield from map(scores_of(tests, predict(tests, Options(criterion=name, threads=1))).get, keys)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("name", ROWS)
def test_the_table_of_errors_is_current(name):
    printed = [float(cell.replace("−", "-")) for cell in ROWS[name].split("|")]
    assert printed == pytest.approx(list(measured(name)), abs=0.2)


def test_no_row_escapes_the_check():
    assert len(ROWS) == TABLE.count("\n| ") - 1
