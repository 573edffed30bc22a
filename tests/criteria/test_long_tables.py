"""A long load table gives what its whole history gives, although few of its rows are searched."""

import numpy as np
import pytest

import critplane as cp
from critplane.criteria.measures import long_tables
from histories import EVERY_CRITERION, IRON, ON_GREATEST_SHEAR, suited
from yardstick import reference, workloads

pytestmark = pytest.mark.filterwarnings("ignore:findley's weight")


def part(channels, nodes=12):
    """Unit load cases and a static case. Nodes feel from one direction of stress to all six."""
    rng = np.random.default_rng(channels)
    sizes = np.geomspace(0.01, 1, nodes)[:, None, None] ** np.arange(6)[:, None]
    unit = rng.normal(0, 10 / channels**0.5, (nodes, channels, 6)) @ (sizes * rng.normal(size=(nodes, 6, 6)))
    return unit, rng.normal(0, 30, (nodes, 6))


def table(kind, channels, rows=1500):
    if kind == "noise":
        return np.random.default_rng(1).normal(size=(rows, channels))
    if kind == "smooth":
        return np.sin(np.linspace(0, 2 * np.pi, rows)[:, None] * (60 + 7 * np.arange(channels)))
    return workloads.road(rows, channels, seed=1) + 2


def both(unit, loads, material, *choices, **options):
    """From the table, and from the same history as steps, of which the search leaves none out."""
    forms = cp.Superposition(unit, loads), loads @ unit
    return [cp.assess(stress, material, *choices, **options) for stress in forms]


@pytest.mark.parametrize("channels", [2, 6, 24])
@pytest.mark.parametrize("kind", ["road", "noise", "smooth"])
@pytest.mark.parametrize("criterion", EVERY_CRITERION)
def test_every_criterion(criterion, kind, channels):
    unit, static = part(channels, nodes=6)
    found, whole = both(unit, table(kind, channels), suited(criterion), criterion, static=static)
    rtol = 3e-3 if criterion in ON_GREATEST_SHEAR else 3e-4
    np.testing.assert_allclose(found.utilization, whole.utilization, rtol=rtol)
    np.testing.assert_array_equal(found.flags, whole.flags)


@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("tolerance", [1e-1, 1e-3, 1e-5])
@pytest.mark.parametrize("mean", [0, 1, 30])  # a large mean picks a plane that feels little of the loads
def test_no_plane_beats_findleys_by_more_than_the_tolerance(mean, tolerance, amplitude):
    (unit, static), loads = part(12, nodes=8), table("road", 12, rows=600)
    stress, static = cp.Superposition(unit, loads), mean * static
    result = cp.assess(stress, IRON, "findley", amplitude, static=static, tolerance=tolerance)
    weight, limit = reference.findley_constants(IRON.axial_limit, IRON.torsion_limit)
    for node, history in enumerate(loads @ unit + static[:, None]):
        shear, peak = reference.shear_and_peak(history, reference.hemisphere(3000), amplitude, degrees=10)
        assert (shear + weight * peak).max() / limit <= result.utilization[node] * (1 + tolerance)
        on_own_plane = reference.shear_and_peak(history, result.normal[node], amplitude, degrees=0.05)
        reported = result.shear_amplitude[node], result.normal_stress_max[node]
        np.testing.assert_allclose(reported, np.ravel(on_own_plane), atol=1e-5 * np.abs(history).max())
    assert not result.flags.any()


@pytest.mark.parametrize("mean", [1, 1e3])
@pytest.mark.parametrize("amplitude", ["mcc", "mrh"])
@pytest.mark.parametrize("criterion", ["findley", "modified_swt"])
def test_an_ellipsoid_that_is_far_too_large_costs_only_time(criterion, amplitude, mean, monkeypatch):
    monkeypatch.setattr(long_tables, "_LEAST_ROWS", 3)
    monkeypatch.setattr(long_tables, "_ROWS_PER_KEPT", 10**6)
    monkeypatch.setattr(long_tables, "_ATTEMPTS", 6)
    monkeypatch.setattr(long_tables, "_HOPELESS", np.inf)
    unit, static = part(12, nodes=40)
    found, whole = both(unit, table("road", 12), IRON, criterion, amplitude, static=mean * static)
    np.testing.assert_allclose(found.utilization, whole.utilization, rtol=3e-4, atol=1e-6)


@pytest.mark.parametrize("options", [{"hold": "static"}, {"hold": "mean"}, {"life": True}], ids=str)
@pytest.mark.parametrize("criterion", ["findley", "modified_swt"])
def test_hold_and_life(criterion, options):
    unit, static = part(12, nodes=6)
    found, whole = both(unit, table("road", 12), "EN-GJS-400-18", criterion, static=static, **options)
    np.testing.assert_allclose(found.utilization, whole.utilization, rtol=1e-3)
    if "life" in options:
        np.testing.assert_allclose(found.cycles_to_failure, whole.cycles_to_failure, rtol=1e-2)


@pytest.mark.parametrize("criterion", ["findley", "modified_swt"])
def test_neighbours_threads_frame_and_unit_do_not_matter(criterion):
    unit, loads = part(24, nodes=30)[0], table("road", 24)

    def utilization(stress, unit=1.0, threads=1):
        stress = cp.Superposition(stress * unit, loads)
        return cp.assess(stress, suited(criterion, unit), criterion, threads=threads).utilization

    expected = utilization(unit)
    np.testing.assert_array_equal(utilization(unit[::-3], threads=3), expected[::-3])
    np.testing.assert_allclose(utilization(workloads.rotated(unit, 0)), expected, rtol=2e-4)
    np.testing.assert_allclose(utilization(unit, 1e20), expected, rtol=2e-4)


@pytest.mark.parametrize("criterion", ["findley", "modified_swt"])
def test_nodes_that_are_unloaded_invalid_or_under_pressure_alone(criterion):
    unit, static = part(12, nodes=5)
    unit[0], unit[1, 3, 2], unit[2, 0, 0], unit[3] = 0, np.nan, np.inf, unit[3, :, :1] * [1, 1, 1, 0, 0, 0]
    with pytest.warns(cp.InputWarning, match="2 of 5 nodes"), np.errstate(invalid="ignore"):
        found, whole = both(unit, table("road", 12), IRON, criterion, static=static)
    np.testing.assert_allclose(found.utilization, whole.utilization, rtol=3e-4, atol=1e-6)
    np.testing.assert_array_equal(found.flags, whole.flags)


def test_most_nodes_are_settled_on_a_few_rows(monkeypatch):
    searched, call = [], long_tables.call

    def counting(kernel, histories, *arguments):
        searched.append(len(histories) * (len(histories.loads) or histories.stress.shape[1]))
        return call(kernel, histories, *arguments)

    monkeypatch.setattr(long_tables, "call", counting)
    cp.assess(cp.Superposition(part(24, nodes=40)[0], table("road", 24, rows=10_000)), IRON)
    assert 0 < sum(searched) < 0.1 * 40 * 10_000
