"""The measured errors in docs/criteria.md are those that the criteria give."""

from pathlib import Path

import pytest

from critplane.criteria.criterion import CRITERIA
from critplane.files import DATA
from critplane.loading.fatigue_tests import fatigue_tests
from critplane.pipeline.comparing import predict, scores
from critplane.tables import read_table

PAGE = Path(__file__).parents[1] / "docs" / "criteria.md"
COLUMNS = {
    "cast_iron_limits": ["RMS error %", "least %"],
    "cast_iron_tests": ["failures missed"],
    "steel_limits": ["RMS error %", "mean %", "least %"],
}


def measured(name):
    for table, keys in COLUMNS.items():
        tests, _ = fatigue_tests(read_table(DATA / "fatigue_tests" / f"{table}.csv"), None)
        yield from map(scores(tests, predict(tests, CRITERIA[name])).get, keys)


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("name", sorted(CRITERIA))
def test_the_table_of_errors_is_current(name):
    table = PAGE.read_text(encoding="utf-8").partition("## Measured error")[2]
    row = next(line for line in table.splitlines() if line.startswith(f"| `{name}`"))
    printed = [float(cell.replace("−", "-")) for cell in row.split("|")[2:-1]]
    assert printed == pytest.approx(list(measured(name)), abs=0.2)
