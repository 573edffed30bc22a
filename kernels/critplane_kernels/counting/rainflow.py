"""The three-point count of ASTM E1049. A stack holds the indices of the reversals that are still open."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..compiling import inline, kernel, lean

as_index: Callable[[Any], int] = np.intp  # type: ignore[assignment]
"""Makes a signed index of an unsigned one, a truth value or a literal, which Numba types apart."""


@inline
def pushed(values: np.ndarray, stack: np.ndarray, depth: int, point: int) -> int:
    """The depth once `point` is on top. It replaces a top that proves to be no reversal."""
    new, top = values[point], values[stack[depth - 1]]
    if new == top:
        return depth
    if depth == 1 or (new > top) != (top > values[stack[depth - 2]]):
        depth += 1
    stack[depth - 1] = point
    return depth


@inline
def closes(values: np.ndarray, stack: np.ndarray, depth: int) -> bool:
    """Whether the top closes the loop between the two reversals beneath it."""
    if depth < 3:
        return False
    first, second, top = values[stack[depth - 3]], values[stack[depth - 2]], values[stack[depth - 1]]
    return top >= first if first > second else top <= first


@inline
def popped(stack: np.ndarray, depth: int) -> int:
    """The depth once that loop is gone."""
    stack[depth - 3] = stack[depth - 1]
    return depth - 2


@lean
def highest(values: np.ndarray) -> int:
    """The first index of the maximum. Counted from there, a repeating block leaves no residue."""
    found = 0
    for point in range(len(values)):
        if values[point] > values[found]:
            found = point
    return found


@inline
def following(point: int, size: int) -> int:
    return point + 1 if point + 1 < size else 0


@lean
def closed_loops(values: np.ndarray, stack: np.ndarray, loops: np.ndarray) -> int:
    """Count a repeating block. A column of `loops` gets both reversals, and the point that closes it."""
    point = highest(values)
    stack[0], depth, count = point, as_index(1), 0
    for _ in range(len(values)):
        point = following(point, len(values))
        depth = pushed(values, stack, depth, point)
        while closes(values, stack, depth):
            loops[0, count], loops[1, count], loops[2, count] = stack[depth - 3], stack[depth - 2], point
            count += 1
            depth = popped(stack, depth)
    return count


@kernel
def reversals(signal: np.ndarray, found: np.ndarray) -> int:
    """The indices of both ends and of each peak and valley. A plateau counts at its first sample."""
    count, direction, latest = 0, 0, 0
    found[0] = 0
    for sample in range(1, len(signal)):
        now, before = signal[np.uintp(sample)], signal[np.uintp(sample - 1)]
        step = as_index(now > before) - as_index(now < before)
        count += (step != 0) & (step != direction)
        direction, latest = step if step else direction, sample if step else latest
        found[np.uintp(count)] = latest
    return count + 1


@kernel
def count_repeating(values: np.ndarray, stack: np.ndarray, loops: np.ndarray) -> int:
    return closed_loops(values, stack, loops)


@kernel
def count_once(
    signal: np.ndarray, points: np.ndarray, sizes: np.ndarray, means: np.ndarray, counts: np.ndarray,
    starts: np.ndarray, ends: np.ndarray,
) -> int:  # fmt: skip
    """Count the reversals at `points`, leaving the residue as half cycles. `points` doubles as the stack."""
    depth, count = 0, 0
    for latest in range(len(points) + 1):
        is_over = latest == len(points)
        if not is_over:
            points[depth] = points[latest]
            depth += 1
        first = 0
        while first < depth - 1 if is_over else closes(signal, points, depth):
            at = first if is_over else depth - 3
            start, end = points[at], points[at + 1]
            sizes[count], means[count] = abs(signal[start] - signal[end]), (signal[start] + signal[end]) / 2
            starts[count], ends[count], counts[count] = start, end, 0.5 if is_over or depth == 3 else 1.0
            count += 1
            if is_over:
                first += 1
            elif depth == 3:  # the range holds the starting point, which moves on
                points[0], points[1], depth = points[1], points[2], 2
            else:
                depth = popped(points, depth)
    return count
