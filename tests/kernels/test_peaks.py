import numpy as np
import pytest

from critplane.assessments.static import PeakStress
from critplane.material import Material
from critplane.model import Block, Histories

MATRIX = [[0, 3, 5], [3, 1, 4], [5, 4, 2]]


def peaks(stress, loads):
    found = PeakStress(loads, Material(), False, None)(Block(Histories(stress, loads), None, None))
    return found["principal"], found["mises"]


@pytest.mark.parametrize("size", [1e-30, 1, 1e30])
@pytest.mark.parametrize("steps", [1, 15, 16, 17, 1000])
@pytest.mark.parametrize("cases", [0, 1, 7])
@pytest.mark.parametrize("components", [[1] * 6, [1, 0, 0, 0, 0, 0], [1, 1, 0, 1, 0, 0]])
def test_the_peaks_are_those_of_the_eigenvalues(size, steps, cases, components):
    rng = np.random.default_rng(steps + cases)
    units = np.geomspace(1e-6, 1e6, cases)
    stress = size * rng.normal(size=(100, cases or steps, 6)) * components / (units[:, None] if cases else 1)
    loads = rng.normal(size=(steps, cases)) * units if cases else np.empty((0, 0))
    values = np.linalg.eigvalsh((loads @ stress if cases else stress)[..., MATRIX])
    mises = np.sqrt(((values - np.roll(values, 1, axis=2)) ** 2).sum(axis=2) / 2).max(axis=1)
    found_principal, found_mises = peaks(stress, loads)
    np.testing.assert_allclose(found_mises, mises, rtol=1e-5)
    assert (np.abs(found_principal - values.max(axis=(1, 2))) <= 1e-4 * mises).all()


def test_pressure_alone_no_stress_and_invalid_stress():
    stress = np.zeros((4, 20, 6))
    stress[0, :, :3], stress[2, 19, 4], stress[3, 0, 0] = np.arange(20)[:, None] - 30, np.nan, np.inf
    np.testing.assert_allclose(
        peaks(stress, np.empty((0, 0))), [[-11, 0, np.nan, np.nan], [0, 0, np.nan, np.nan]], atol=1e-12
    )
