"""Generated service loads, and the plain compiled sweep that damage maps are compared with."""

import numba
import numpy as np
from scipy.signal import butter, lfilter

import critplane as cp

KINDS = ("broad_band", "narrow_band", "white", "bursts", "correlated", "spikes", "road", "one_sided", "drift")


def loads(kind: str, samples: int, seed: int = 0, channels: int = 3) -> np.ndarray:
    """(samples, channels), each with a standard deviation of about 1."""
    rng = np.random.default_rng(seed)
    signal = rng.normal(size=(samples + 200, channels))
    if kind == "narrow_band":
        signal = lfilter(*butter(2, (0.08, 0.12), "bandpass"), signal, axis=0)
    elif kind != "white":
        signal = lfilter(*butter(4, 0.2), signal, axis=0)
    signal, time = signal[200:], np.linspace(0, 1, samples)[:, None]
    if kind == "bursts":  # each channel has its own loud spells, on a mean
        signal *= np.exp(np.sin(time * rng.uniform(10, 30, channels) + rng.normal(size=channels)))
        signal += signal.std(axis=0) * rng.normal(size=channels)
    if kind == "road":  # all channels are loud together
        signal *= np.exp(0.5 * np.sin(time * rng.uniform(10, 90, 4) + rng.normal(size=4)).sum(axis=1))[
            :, None
        ]
    if kind == "one_sided":  # as from braking: the valleys all lie in the quiet background
        signal = np.maximum(signal / signal.std(axis=0) - 1.5, 0) + 0.05 * rng.normal(size=signal.shape)
    if kind == "drift":  # small cycles ride on slow, large ones
        signal += 0.1 * rng.normal(size=signal.shape).cumsum(axis=0) * (1000 / samples) ** 0.5
    if kind == "correlated":
        signal = signal[:, :1] + 0.3 * signal
    signal = signal / signal.std(axis=0)
    if kind == "spikes":  # a few blows, on a quiet background
        signal = 0.5 * signal
        signal[rng.integers(samples, size=5)] += rng.normal(0, 2.5, (5, channels)) * np.resize(
            [1, 1, 0], channels
        )
    return np.ascontiguousarray(signal)


def duty_cycle(samples: int, seed: int = 0, channels: int = 3) -> list[cp.life.Event]:
    """Frequent mild events and a rare severe one, each with its own mix and means, and of like damage."""
    rng = np.random.default_rng(seed)
    sizes = {
        "narrow_band": ([0.1, 0.5, 0.5], 1e5),
        "broad_band": ([0.7, 0.7, 0.05], 1e3),
        "white": ([1.3, 0.1, 0.3], 1),
    }
    return [
        cp.life.Event(
            kind,
            loads(kind, samples // 3, seed, channels) * np.resize(size, channels)
            + rng.normal(0, 0.7, channels),
            repeats,
        )
        for kind, (size, repeats) in sizes.items()
    ]


def unit_stress(nodes: int, seed: int = 0, size: float = 20.0, channels: int = 3) -> np.ndarray:
    """(nodes, channels, 6). Every other node is on a free surface, under plane stress."""
    stress = np.random.default_rng(seed).normal(0, size, (nodes, channels, 6))
    stress[::2, :, [2, 4, 5]] = 0
    return stress


def sweep_normals(degrees: float) -> np.ndarray:
    """A hemisphere in even steps of both angles, with the pole once."""
    angles = np.radians(np.arange(0, 180, degrees))
    polar, azimuth = (grid.ravel() for grid in np.meshgrid(angles[1:], angles))
    sine = np.sin(polar)
    return np.vstack(
        [[0, 0, 1], np.column_stack([sine * np.cos(azimuth), sine * np.sin(azimuth), np.cos(polar)])]
    )


@numba.njit(nogil=True, fastmath=True)
def swept_damage(
    stress: np.ndarray, channels: np.ndarray, normals: np.ndarray, limit: float, cycles: float, slope: float,
    strength: float,
) -> np.ndarray:  # fmt: skip
    """Each node's greatest Miner sum of normal stress, with Goodman's rule. `channels` are rows."""
    steps = channels.shape[1]
    worst, signal, turns, stack = (
        np.zeros(len(stress)),
        np.empty(steps),
        np.empty(steps + 1),
        np.empty(steps + 1),
    )
    for node in range(len(stress)):
        for x, y, z in normals:
            mix = stress[node] @ np.array([x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z])
            signal[:] = 0
            for channel in range(len(mix)):
                for step in range(steps):
                    signal[step] += mix[channel] * channels[channel, step]
            count = 0
            for step in range(steps):
                before, after = signal[step - 1], signal[step + 1 if step + 1 < steps else 0]
                turns[count] = signal[step]
                count += (signal[step] > before) != (after > signal[step])
            top, depth, damage = turns[: max(count, 1)].argmax(), 0, 0.0
            for turn in range(top - count, top + 1 if count else 0):
                stack[depth] = turns[turn if turn >= 0 else turn + count]
                depth += 1
                while depth > 2:
                    first, second, last = stack[depth - 3], stack[depth - 2], stack[depth - 1]
                    if abs(last - second) < abs(second - first):
                        break
                    amplitude = abs(second - first) / 2 / (1 - (first + second) / 2 / strength)
                    damage += (amplitude / limit) ** slope
                    stack[depth - 3], depth = last, depth - 2
            worst[node] = max(worst[node], damage / cycles)
    return worst
