import subprocess
import sys
from pathlib import Path

import pytest

import validation_references as script


def test_the_script_does_not_import_critplane():
    path = Path(script.__file__)
    code = f"import sys, {path.stem}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=path.parent, text=True).split()
    assert not [name for name in loaded if name.startswith("critplane")]
    # Nor later, inside a function.
    assert "critplane" not in path.read_text(encoding="utf-8").split('"""', 2)[2]


@pytest.mark.parametrize("table", script.COLUMNS)
def test_the_script_reproduces_the_table(table):
    for row in script.rows_of(table):
        for key, value in script.COLUMNS[table](row).items():
            digits = 1e-2 if key == "tolerance" else 1e-5  # a tolerance is rounded to three digits
            assert float(row[key]) == pytest.approx(value, rel=digits), (row, key)
