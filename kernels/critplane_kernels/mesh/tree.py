"""A walk through a binary tree of boxes that needs no stack, so that callers are plain loops."""

from typing import NamedTuple

import numpy as np

from ..compiling import lean
from ..tensors import Vector


class Tree(NamedTuple):
    """Box 1 is the root, box b holds boxes 2b and 2b + 1, and the second half are the leaves."""

    boxes: np.ndarray
    """(2 leaves, 6): the lowest corner, then the highest. Spare boxes are inside out."""
    items: np.ndarray
    """(leaves,) the item in each leaf."""


@lean
def next_near(tree: Tree, cursor: int, point: Vector, radius: float) -> tuple[int, int]:
    """The next item whose box is within `radius` of `point`, or -1, and the cursor to go on from.

    Start with a cursor of int64(1): a literal would compile this twice. The radius may shrink on the way.
    """
    boxes, leaves = tree.boxes, len(tree.items)
    while cursor:
        box, squared = cursor, 0.0
        for axis in range(3):
            apart = max(boxes[box, axis] - point[axis], point[axis] - boxes[box, axis + 3], 0.0)
            squared += apart * apart
        near = squared <= radius * radius
        if near and box < leaves:
            cursor = 2 * box
            continue
        while cursor & 1:
            cursor >>= 1
        if cursor:
            cursor += 1
        if near:
            return tree.items[box - leaves], cursor
    return -1, 0
