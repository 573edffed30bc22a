import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import critplane as cp
from holes import DEPTH, hole_factor, hole_path, holes

STATIC = {"ultimate_strength": 700, "yield_strength": 400, "youngs_modulus": 170e3, "poisson_ratio": 0.3}
RADII = 0.2, 2


@pytest.mark.parametrize("loading", ["axial", "torsion"])
@pytest.mark.parametrize("method", ["line", "point"])
def test_two_holes_give_back_their_distance_and_limit(loading, method):
    tests = holes(RADII, 300, 0.15, loading, method)
    for order in tests, tests[::-1], [("plain", 300), tests[0]]:
        fit = cp.notch.double_notch(*order, loading=loading, method=method)
        assert (fit.critical_distance, fit.intrinsic_limit) == pytest.approx((0.15, 300), rel=1e-3)


def test_a_path_may_be_in_any_frame_and_of_either_sign():
    turn = Rotation.random(random_state=0).as_matrix()

    def turned(path):
        tensors = turn @ path.stress[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.T
        return cp.notch.BisectorStress(path.depth, -tensors[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]])

    fit = cp.notch.double_notch(*((turned(path), strength) for path, strength in holes(RADII, 300, 0.15)))
    assert (fit.critical_distance, fit.intrinsic_limit) == pytest.approx((0.15, 300), rel=1e-3)


@pytest.mark.parametrize(
    ("criterion", "keys"),
    [
        ("carpinteri", {"axial_limit": 300, "torsion_limit": 250}),
        ("fatemi_socie", {"constants": {"fatemi_socie": {"alpha": 1.1, "beta": 0.003}}}),
        ("mwcm", {"constants": {"mwcm": {"weight": 50, "limit": 220}}}),
        ("modified_swt", {"constants": {"modified_swt": {"alpha": 0.5, "beta": 0.9}}}),
        ("modified_swt", {"constants": {"modified_swt": {"alpha": 0.2, "beta": 0.9}}}),  # an inclined plane
    ],
)
@pytest.mark.parametrize("torsion_distance", [None, 0.3])
def test_a_criterion_gets_back_the_constants_that_made_the_strengths(criterion, keys, torsion_distance):
    """The strengths come from the plane search, which shares nothing with the calibration's closed forms."""
    truth = cp.Material(**STATIC, **keys)

    def tested(path, distance):
        peak = 100 * path.averaged(distance)
        return path, 100 * float(cp.assess([[peak, -peak]], truth, criterion).safety_factor[0])

    card = cp.notch.calibrate(
        axial=[tested(hole_path(radius), 0.1) for radius in (0.3, 30)],
        torsion=[
            tested(hole_path(r, "torsion"), torsion_distance or 0.1)
            for r in (0.3, 30)[: 1 + bool(torsion_distance)]
        ],
        criterion=criterion,
        material=cp.Material(**STATIC, pulsating_axial_limit=100),
    )
    assert card.critical_distance == pytest.approx(0.1, rel=5e-3)
    assert (card.critical_distance_torsion or 0) == pytest.approx(torsion_distance or 0, rel=5e-3)
    found = card.constants.get(criterion) or {key: getattr(card, key) for key in keys}
    assert found == pytest.approx(truth.constants.get(criterion, keys), rel=0.01)
    assert (card.calibration.method, card.calibration.criterion) == ("line", criterion)
    assert card.pulsating_axial_limit is None


@pytest.mark.parametrize(
    ("criterion", "shear", "reason"),
    [
        ("carpinteri", 330, "would exceed that in tension"),
        ("modified_swt", 330, "would exceed that in tension"),
        ("carpinteri", 90, "less than half"),
        ("fatemi_socie", 90, "no solution"),
        ("mwcm", 400, "no solution"),
    ],
)
def test_strengths_beyond_a_criterion_are_refused(criterion, shear, reason):
    axial, torsion = holes(RADII, 300, 0.15), holes(RADII, shear, 0.3, "torsion")
    with pytest.raises(cp.InputError, match=reason):
        cp.notch.calibrate(axial=axial, torsion=torsion, criterion=criterion, material=cp.Material(**STATIC))


@pytest.mark.parametrize(("strength", "reason"), [(90, "too weak"), (310, "too strong")])
def test_a_notch_factor_outside_1_to_kt_has_no_root(strength, reason):
    with pytest.raises(cp.InputError, match=f"no solution.*{reason}"):
        cp.notch.double_notch(("plain", 300), (hole_path(1), strength))


def test_the_same_specimen_twice_has_no_root():
    with pytest.raises(cp.InputError, match="no solution"):
        cp.notch.double_notch((hole_path(1), 100), (hole_path(1), 100))


def test_a_second_root_is_named():
    """Two holes agree at a very short and at a very long distance, so each ratio comes twice."""
    tests = [(hole_path(radius, depth=30 * DEPTH), 300 / hole_factor(radius, 0.1)) for radius in RADII]
    with pytest.warns(cp.InputWarning, match="could also be"):
        fit = cp.notch.double_notch(*tests)
    assert fit.critical_distance == pytest.approx(0.1, rel=1e-3)


def test_a_nearly_insensitive_pair_draws_a_warning():
    with pytest.warns(cp.InputWarning, match="Test notches that differ more"):
        cp.notch.double_notch(("plain", 300), (hole_path(5), 300 / hole_factor(5, 0.03)))


def test_a_coarse_path_draws_a_warning():
    with pytest.warns(cp.InputWarning, match="more points"):
        cp.notch.double_notch(("plain", 300), (hole_path(1, depth=np.linspace(0, 4, 9)), 150))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"axial": [("plain", 300)]}, "needs two results"),
        ({"axial": [("plain", 300)] * 3}, "Keep two"),
        ({"axial": [300, 200]}, "as a pair"),
        ({"axial": [("plain", -1), ("plain", 2)]}, "strength = -1"),
        ({"axial": holes(RADII, 300, 0.1, "torsion")}, "not those of axial loading"),
        ({"torsion": holes(RADII, 300, 0.1)}, "not those of torsion loading"),
        ({"axial": holes(RADII, 300, 0.1), "criterion": "mwcm"}, "one in torsion"),
        ({"axial": holes(RADII, 300, 0.1), "criterion": "findley"}, "no calibration for 'findley'"),
        ({"axial": holes(RADII, 300, 0.1), "method": "area"}, "unknown critical-distance method"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(cp.InputError, match=message):
        cp.notch.calibrate(**arguments)


def test_a_threshold_gives_the_distance_at_which_a_crack_bears_the_plain_limit():
    depth = np.concatenate([[0], np.geomspace(1e-9, 2, 2000)])
    stress = np.zeros((len(depth), 6))
    stress[:, 2] = (12 / 2) / np.sqrt(2 * np.pi * np.maximum(depth, 1e-9) / 1000)
    for method in "line", "point":
        found = cp.notch.BisectorStress(depth, stress).averaged(cp.notch.threshold_distance(200, 12), method)
        assert found[2] == pytest.approx(200, rel=1e-3)


def test_a_defect_64_times_as_large_halves_the_limit():
    assert cp.notch.rescale_limit(300, from_size=10, to_size=640) == pytest.approx(150)
    with pytest.raises(cp.InputError, match="to_size = 0"):
        cp.notch.rescale_limit(300, from_size=10, to_size=0)
