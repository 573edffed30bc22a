"""The sum over rows in the bound on Miner's sum. `critplane.lives.damage_bound` has the proof."""

import numpy as np

from ..compiling import inline, kernel
from ..lanes import LANES, first_lane, lane, lanes_greater, load, magnitude, splat, sqrt
from .miner import cycle_damage, equivalent_amplitude
from .stress_life import StressLife


@inline
def _damage(model: StressLife, reach: float, mean: float, gain: float) -> float:
    if (reach + mean) * model.rule.inverse_strength >= 1:
        return np.inf
    return cycle_damage(gain * equivalent_amplitude(reach, mean, model.rule), model.curve)


@kernel
def sum_over_rows(
    model: StressLife, rows: np.ndarray, count: int, longest: np.ndarray, parts: np.ndarray,
    scales: np.ndarray, means: np.ndarray, gains: np.ndarray, found: np.ndarray,
) -> None:  # fmt: skip
    """For each node, at least the sum over `count` rows of the damage of (reach, mean).

    With p = `row @ parts[node]`, a row's reach is `scales[node]` * (|p[0]| + |p[1:]|), and at most
    `scales[node]` * |row|. `rows` is (1 or nodes, groups, channels, LANES), filled up with zeros. No row of
    a group or a later one is longer than its `longest`.
    """
    groups, channels = rows.shape[1], rows.shape[2]
    # Rows that reach less far than this share of the farthest add little, so they are all taken to reach it.
    share = count ** (-1 / model.curve.slope)
    for node in range(len(parts)):
        first, scale, mean = min(node, len(rows) - 1) * groups, scales[node], means[node]
        total, near, far_rows = 0.0, 0.0, 0
        for group in range(groups):
            if longest[group] <= near:
                break
            a = b = c = d = e = f = splat(0)
            for channel in range(channels):
                loads, p = load(rows, ((first + group) * channels + channel) * LANES), parts[node, channel]
                a, b, c = a + loads * p[0], b + loads * p[1], c + loads * p[2]
                d, e, f = d + loads * p[3], e + loads * p[4], f + loads * p[5]
            reaches = magnitude(a) + sqrt(b * b + c * c + d * d + e * e + f * f)
            far = lanes_greater(reaches, near)
            while far:
                reach = lane(reaches, first_lane(far))
                total += _damage(model, scale * reach, mean, gains[node])
                near, far_rows, far = max(near, share * reach), far_rows + 1, far & (far - 1)
        if far_rows < count:
            total += (count - far_rows) * _damage(model, scale * near, mean, gains[node])
        found[node] = total
