import numpy as np
import pytest

from critplane.formats.frd.rows import Encoding, Rows, labelled_rows


def parsed(rows):
    content = "".join(f" -1{label:10d}{''.join(row)}\n" for label, row in enumerate(rows, 1)).encode()
    labels, values = labelled_rows(Rows(memoryview(content), len(rows), Encoding.LONG_TEXT), len(rows[0]))
    assert labels.tolist() == list(range(1, len(rows) + 1))
    return values


@pytest.mark.parametrize("exponent_digits", [2, 3])
def test_numbers_are_those_that_python_reads(exponent_digits):
    random = np.random.default_rng(0)
    values = random.normal(size=(9000, 6)) * 10.0 ** random.integers(-12, 12, (9000, 6))
    rows = [
        [
            np.format_float_scientific(value, 5, False, exp_digits=exponent_digits).upper().rjust(12)
            for value in row
        ]
        for row in values
    ]
    np.testing.assert_array_equal(parsed(rows), [[float(number) for number in row] for row in rows])


def test_an_exponent_of_three_digits_among_those_of_two():
    row = [" 1.00000E+01", "2.50000E-100", "-3.00000E-101", "4.00000E+100", " 5.00000E-02"]
    np.testing.assert_allclose(parsed([row])[0], [10, 2.5e-100, -3e-101, 4e100, 0.05], rtol=1e-14)


@pytest.mark.parametrize(
    ("spelling", "value"),
    [
        ("NAN", np.nan),
        ("-nan", np.nan),
        ("-NAN(IND)", np.nan),
        ("-1.#IND0E+000", np.nan),
        ("1.#QNANE+000", np.nan),
        ("INF", np.inf),
        ("-1.#INF0E+000", -np.inf),
    ],
)
def test_numbers_that_are_not_finite(spelling, value):
    values = parsed([["-1.50000E+01", spelling.rjust(12), "-2.50000E-01"]])
    np.testing.assert_array_equal(values, [[-15, value, -0.25]])
