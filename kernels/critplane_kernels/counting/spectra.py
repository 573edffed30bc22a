"""An estimate of Miner's sum from cycles that were counted for a nearby mix of the load channels.

Up to three independent channels make a sphere of mixes, which is cut into cells like a cube's faces.
"""

import numpy as np

from ..compiling import kernel
from ..tensors import tensor_at
from .miner import cycle_damage, equivalent_amplitude
from .search import plane_at
from .signals import DAMAGE, SIZE, resolved
from .stress_life import StressLife

EDGE = 16
"""Cells along each edge of the cube."""


@kernel
def find_cells(
    model: StressLife, tensors: np.ndarray, mixing: np.ndarray, planes: np.ndarray, nodes: np.ndarray,
    factors: np.ndarray, cells: np.ndarray,
) -> None:  # fmt: skip
    """For each plane, the factor on each channel, and the cell of `mixing @ factors`."""
    mix = np.empty(3)
    for row in range(len(planes)):
        first, second = plane_at(planes, row)
        mix[0] = mix[1] = mix[2] = 0.0
        for channel in range(tensors.shape[1]):
            factor = resolved(tensor_at(tensors[nodes[row]], channel), first, second, model.ratio)
            factors[row, channel] = factor
            for axis in range(3):
                mix[axis] += mixing[axis, channel] * factor
        major = 0
        for axis in range(1, 3):
            if abs(mix[axis]) > abs(mix[major]):
                major = axis
        cell = 2 * major + (mix[major] < 0)
        for offset in range(1, 3):
            place = mix[(major + offset) % 3] / abs(mix[major]) if mix[major] else 0.0
            cell = cell * EDGE + min(int((place + 1) * EDGE / 2), EDGE - 1)
        cells[row] = cell


@kernel
def estimate(
    model: StressLife, classes: np.ndarray, sizes: np.ndarray, factors: np.ndarray, cells: np.ndarray,
    gains: np.ndarray, repeats: float, found: np.ndarray,
) -> None:  # fmt: skip
    """Add to `found`.

    `classes[cell]` has a column for each class of cycles: count, amplitudes and means by channel.
    """
    channels = factors.shape[1]
    amplitudes, means = np.empty(classes.shape[2]), np.empty(classes.shape[2])
    for row in range(len(cells)):
        table, size = classes[cells[row]], sizes[cells[row]]
        for column in range(size):
            amplitudes[column] = means[column] = 0.0
        for channel in range(channels):
            factor = factors[row, channel]
            for column in range(size):
                amplitudes[column] += factor * table[1 + channel, column]
                means[column] += factor * table[1 + channels + channel, column]
        damage, greatest = 0.0, found[row, SIZE]
        for column in range(size):
            amplitude = gains[row] * equivalent_amplitude(abs(amplitudes[column]), means[column], model.rule)
            damage += table[0, column] * cycle_damage(amplitude, model.curve)
            greatest = max(greatest, amplitude)
        found[row, SIZE], found[row, DAMAGE] = greatest, found[row, DAMAGE] + repeats * damage
