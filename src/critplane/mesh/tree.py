"""A tree of bounding boxes. It halves by count, not by space, so grading does not unbalance it."""

import numpy as np

from critplane_kernels.mesh.tree import Tree


def build_tree(boxes: np.ndarray, items: np.ndarray) -> Tree:
    """The tree of those `items` that index `boxes` (n, 6): the lowest corner, then the highest."""
    leaves = 1 << max(len(items) - 1, 0).bit_length()
    items = items[_halving_order(boxes[items, :3] + boxes[items, 3:], leaves)]

    tree = np.empty((2 * leaves, 6))
    tree[:, :3], tree[:, 3:] = np.inf, -np.inf
    tree[leaves : leaves + len(items)] = boxes[items]
    level = leaves
    while level > 1:
        left, right = tree[level : 2 * level : 2], tree[level + 1 : 2 * level : 2]
        np.minimum(left[:, :3], right[:, :3], out=tree[level // 2 : level, :3])
        np.maximum(left[:, 3:], right[:, 3:], out=tree[level // 2 : level, 3:])
        level //= 2
    return Tree(tree, np.pad(items, (0, leaves - len(items))))


def _halving_order(centres: np.ndarray, leaves: int) -> np.ndarray:
    """An order in which each half, quarter and so on of `leaves` is split across its longest side."""
    count = len(centres)
    order, centres = np.arange(count), np.ascontiguousarray(centres.T)
    size = leaves
    while size > 2:
        starts = np.arange(0, count, size)
        sides = np.maximum.reduceat(centres, starts, axis=1) - np.minimum.reduceat(centres, starts, axis=1)
        keys = np.full(len(starts) * size, np.inf)  # the spare leaves stay at the end
        keys[:count] = centres[sides.argmax(axis=0).repeat(size)[:count], np.arange(count)]
        moves = (keys.reshape(-1, size).argpartition(size // 2, axis=1) + starts[:, None]).ravel()
        moves = moves[moves < count]
        order, centres = order[moves], centres.take(moves, axis=1)
        size //= 2
    return order
