import numpy as np
import pytest

from critplane.criteria.applied import AppliedCriterion
from critplane.criteria.criterion import CRITERIA
from critplane.model import Histories
from critplane.options import Options
from critplane.report.resolving import measured_on, rectangle
from histories import STEEL


@pytest.mark.filterwarnings("ignore::critplane.InputWarning")
@pytest.mark.parametrize("name", ["findley", "carpinteri", "modified_swt", "mwcm", "endo"])
def test_the_picture_of_all_planes_has_the_searchs_value_on_its_plane(name):
    history = np.random.default_rng(0).normal(10, 60, (1, 9, 6))
    material = STEEL.model_copy(update={"ultimate_strength": 800.0})
    evaluation = AppliedCriterion.for_material(CRITERIA[name], material, Options())
    criterion, options = evaluation.criterion, evaluation.options
    found = criterion.measure(Histories(history, np.empty((0, 0))), options)
    again = measured_on(found.normal, history[0], found, options.hull)
    assert criterion.index(again) == pytest.approx(criterion.index(found), rel=2e-3)


def test_the_rectangle_around_a_square_path_stands_on_its_corner():
    corners = rectangle(np.array([[1.0, 1], [-1, 1], [-1, -1], [1, -1]]) + 5)
    assert np.sort(np.abs(corners - 5)) == pytest.approx(np.tile([0, 2], (4, 1)), abs=1e-9)
