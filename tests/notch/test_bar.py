import csv

import numpy as np
import pytest

import critplane as cp
from critplane.notch.bar.section import Section

solution = pytest.importorskip("critplane.notch.bar.solution", exc_type=ImportError)


def bar(outer=20, net=14, radius=1, angle=60, ratio=0.3):
    return cp.notch.VNotchBar(
        outer_diameter=outer, net_diameter=net, root_radius=radius, angle=angle, poisson_ratio=ratio
    )


def test_bisector_stresses_match_an_independent_solution(reference_data):
    folder = reference_data / "notched_bar"
    for row in csv.DictReader((folder / "specimens.csv").read_text().splitlines()):
        specimen = bar(*(float(row[key]) for key in ("D_mm", "d_mm", "r_mm", "angle_deg", "nu")))
        depth, *expected = np.loadtxt(folder / f"bisector_{row['specimen']}.csv", delimiter=",", skiprows=1).T
        for (loading, column), values in zip(
            [("axial", 0), ("axial", 1), ("axial", 2), ("torsion", 4)], expected, strict=True
        ):
            path = specimen.bisector(loading)
            # The radial stress starts from 0, so it needs an absolute tolerance.
            np.testing.assert_allclose(
                np.interp(depth, path.depth, path.stress[:, column]), values, 1e-3, 3e-4
            )
        assert specimen.kt("axial") == pytest.approx(float(row["Kt_axial"]), rel=2e-4)
        assert specimen.kt("torsion") == pytest.approx(float(row["Kt_torsion"]), rel=2e-4)


@pytest.mark.parametrize("sharpness", [0.2, 1, 5])
def test_a_deep_groove_is_near_neubers_hyperboloid(sharpness):
    """With the flanks along the asymptotes of the hyperbola. Neuber, Kerbspannungslehre."""
    ratio, root = 0.3, np.sqrt(sharpness + 1)
    angle = 2 * np.degrees(np.arctan(sharpness**-0.5))
    deep = bar(outer=100, net=2, radius=1 / sharpness, angle=angle, ratio=ratio)
    tension = (sharpness * root + (0.5 + ratio) * sharpness + (1 + ratio) * (root + 1)) / (
        sharpness + 2 * ratio * root + 2
    )
    # An arc with straight flanks is no hyperbola, and they part as the notch gets sharper.
    assert deep.kt("axial") == pytest.approx(tension, rel=0.08)
    assert deep.kt("torsion") == pytest.approx(3 * (1 + root) ** 2 / (4 * (1 + 2 * root)), rel=0.08)


@pytest.mark.parametrize(("angle", "eigenvalue"), [(30, 0.5015), (90, 0.5445), (120, 0.6157)])
def test_kt_of_a_sharp_notch_grows_with_williams_exponent(angle, eigenvalue):
    sharper, sharp = bar(radius=0.002, angle=angle), bar(radius=0.004, angle=angle)
    for loading, expected in ("axial", eigenvalue), ("torsion", 180 / (360 - angle)):
        assert np.log2(sharper.kt(loading) / sharp.kt(loading)) == pytest.approx(1 - expected, abs=0.003)


def test_a_tiny_semicircular_groove_is_a_notch_in_a_half_plane():
    """Ling's 3.065 in tension, as in Peterson's charts, and exactly 2 in anti-plane shear."""
    tiny = bar(outer=20, net=19.99, radius=0.005, angle=0)
    assert tiny.kt("axial") == pytest.approx(3.065, rel=3e-3)
    assert tiny.kt("torsion") == pytest.approx(2, rel=3e-3)


@pytest.mark.parametrize(
    ("net", "radius", "angle"), [(7, 0.02, 30), (7, 0.05, 120), (2, 0.5, 90), (9.5, 2, 60), (5, 50, 45)]
)
def test_other_shapes_are_converged_and_carry_their_load(net, radius, angle):
    usual, finer = Section(10, net, radius, angle), Section(10, net, radius, angle, refinement=1.4)
    for solve, column, power in (lambda s: solution.tension(s, 0.3), 2, 1), (solution.torsion, 4, 2):
        path = solve(usual)
        assert path.stress[0, column] == pytest.approx(solve(finer).stress[0, column], rel=1e-4)
        share = 1 - path.depth / net
        assert -np.trapezoid(2 * power * path.stress[:, column] * share**power, share) == pytest.approx(
            1, 5e-4
        )


def test_triangles_fill_any_section():
    generator = np.random.default_rng(0)
    for _ in range(60):
        net, radius = 10 * generator.uniform(0.05, 0.999), 10 ** generator.uniform(-2.5, 2)
        section = Section(10, net, radius, generator.uniform(0, 150))
        points, triangles = section.triangles()
        edges, uses = np.unique(
            np.sort(triangles[:, [[0, 1], [1, 2], [0, 2]]].reshape(-1, 2)), axis=0, return_counts=True
        )
        outline = len(section._outline())
        expected = np.sort(np.column_stack([np.arange(outline), np.roll(np.arange(outline), 1)]))
        np.testing.assert_array_equal(edges[uses == 1], np.unique(expected, axis=0))
        assert len(np.unique(triangles)) == len(points)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"net": 20}, "less than outer_diameter"),
        ({"radius": 0.0003}, "Give all lengths in mm"),
        ({"angle": 1.047}, "radians"),
        ({"angle": 180}, "angle = 180"),
        ({"ratio": 0.5}, "poisson_ratio"),
    ],
)
def test_an_impossible_bar_is_refused(change, message):
    with pytest.raises(cp.InputError, match=message):
        bar(**change)


def test_an_unknown_loading_is_refused():
    with pytest.raises(cp.InputError, match="unknown loading 'bending'"):
        bar().kt("bending")
