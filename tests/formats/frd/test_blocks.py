"""Files from CalculiX after a copy, an edit or an accident."""

import gzip
import re

import numpy as np
import pytest

import critplane as cp
from formats import calculix
from formats.known import SAMPLES, caveats

TEXT = (SAMPLES / "ascii.frd").read_bytes()
FIRST_STEP, SECOND_STEP = (match.start() for match in re.finditer(rb"    1PSTEP", TEXT))
LAST_ROW = TEXT[TEXT.rindex(b" -1 ") : TEXT.rindex(b" -3")]


def with_short_labels(content):
    content = re.sub(rb"(?m)^ -1 {5}", b" -1", content)
    content = re.sub(rb"(?m)^ -2(.*)", lambda row: b" -2" + re.sub(rb" {5}(.{5})", rb"\1", row[1]), content)
    return re.sub(rb"(?m)^((?:    [23]C|  100C).*)1$", rb"\g<1>0", content)


def with_rows_reversed(content):
    start, end = content.index(b"\n -1", SECOND_STEP) + 1, content.rindex(b" -3")
    return content[:start] + b"".join(content[start:end].splitlines(keepends=True)[::-1]) + content[end:]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("windows.frd", TEXT.replace(b"\n", b"\r\n")),
        ("exponents.frd", re.sub(rb" ?(-?\d\.\d{5}E[-+])(\d\d)", rb"\g<1>0\2", TEXT)),
        ("commas.frd", re.sub(rb"(\d)\.(\d{5})", rb"\1,\2", TEXT)),
        ("short.frd", with_short_labels(TEXT)),
        ("reversed.frd", with_rows_reversed(TEXT)),
        ("packed.frd.gz", gzip.compress(TEXT)),
        ("PACKED.FRD", gzip.compress((SAMPLES / "binary.frd").read_bytes())),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_variants(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    calculix.assert_known(cp.read(tmp_path / name), calculix.SAMPLE_ELEMENTS)


def test_steps_that_share_a_time_stay_apart(tmp_path):
    (tmp_path / "a.frd").write_bytes(TEXT.replace(b"2.000000000", b"1.000000000"))
    np.testing.assert_array_equal(cp.read(tmp_path / "a.frd").stress, cp.read(SAMPLES / "ascii.frd").stress)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TEXT.replace(LAST_ROW, b""), "34 rows where there should be 35"),
        (TEXT.replace(LAST_ROW, LAST_ROW[:-13] + b"\n"), "step 2.*cannot read line 35"),
        (TEXT.replace(LAST_ROW, LAST_ROW[:-13] + b"*" * 12 + b"\n"), "cannot read line 35"),
        (TEXT.replace(LAST_ROW, b" -1      5000" + LAST_ROW[13:]), "node 5000 is not in the node block"),
        (TEXT.replace(LAST_ROW, b" -1        49" + LAST_ROW[13:]), "node 49 is listed twice"),
        (TEXT[:SECOND_STEP] + TEXT[SECOND_STEP:].replace(b"SYZ", b"SXZ"), "not those of the first step"),
        (TEXT + TEXT, "more after the end marker"),
        (TEXT[:SECOND_STEP] + TEXT, "more than one mesh"),
        (TEXT[:FIRST_STEP] + b" 9999\n", "no stress tensor"),
        (b"*NODE\n1, 0, 0, 0\n", "not a CalculiX result file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(tmp_path, content, message):
    (tmp_path / "a.frd").write_bytes(content)
    with pytest.raises(cp.InputError, match=rf"a\.frd: .*{message}"):
        cp.read(tmp_path / "a.frd")


def test_a_lost_block_is_pointed_out(tmp_path):
    (tmp_path / "a.frd").write_bytes(re.sub(rb"(1PSTEP +)2", rb"\g<1>3", TEXT))
    model = cp.read(tmp_path / "a.frd")
    assert "jump from 1 to 3" in caveats(model)["missing_steps"].message
