import numba
import numpy as np
import pytest

from critplane_kernels.tensors import principal_axes, principal_values, tensor_at
from yardstick.workloads import matrices, rotated


@numba.njit
def _principal(history, step):
    tensor = tensor_at(history, step)
    return principal_values(tensor), principal_axes(tensor)


@pytest.mark.parametrize(
    "diagonal", [(3, -1, 2), (5, 0, 0), (0, 0, -5), (1, 1, 1), (0, 0, 0), (1, 1 + 1e-7, 0)]
)
@pytest.mark.parametrize("unit", [1e-6, 1e9])
def test_principal_stresses_match_lapack(diagonal, unit):
    plain = np.array([[*diagonal, 0, 0, 0]]) * unit
    tensors = np.concatenate([plain, *(rotated(plain, seed) for seed in range(20))])
    for step, matrix in enumerate(matrices(tensors)):
        closed_form, (values, *axes) = _principal(tensors, step)
        expected, axes = np.linalg.eigvalsh(matrix)[::-1], np.array(axes)
        np.testing.assert_allclose(closed_form, expected, atol=2e-7 * unit)
        np.testing.assert_allclose(axes @ matrix @ axes.T, np.diag(expected), atol=1e-13 * unit)
        np.testing.assert_allclose(values, expected, atol=1e-13 * unit)
        np.testing.assert_allclose(axes @ axes.T, np.eye(3), atol=1e-14)
