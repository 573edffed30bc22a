import numpy as np
import pytest

import critplane as cp
from critplane.criteria.findley import Findley
from critplane.criteria.measures.planes import Planes
from critplane.report.formulas import formula_of

PLANE = Planes(
    np.array([[0.0, 0, 1]]), np.array([80.0]), np.array([30.0]), np.array([-20.0]), np.zeros(1, int)
)


def written(index):
    kind = type("New", (Findley,), {"name": "new", "index": index})
    return formula_of(kind(0.5, 200.0), PLANE, cp.Material())


def test_a_new_criterion_is_written_out_with_the_brackets_it_needs():
    formula = written(
        lambda c, p: (p.shear_amplitude - (c.weight - p.normal_stress_max) ** 2) / (2 * c.limit)
    )
    assert formula.symbols == "(shear_amplitude - (weight - normal_stress_max)^2) / (2 * limit)"
    assert formula.numbers == "(80 - (0.5 - (-20))^2) / (2 * 200)"
    assert formula.stresses == ("shear_amplitude", "normal_stress_max")


def test_code_that_cannot_be_followed_still_shows_its_numbers():
    formula = written(lambda c, p: np.interp(p.shear_amplitude, [0, 100], [0, 1]))
    assert (formula.symbols, formula.value) == ("", pytest.approx(0.8))
    assert {"shear_amplitude": 80, "limit": 200}.items() <= formula.quantities.items()
