"""The pieces into which a mesh falls."""

import numpy as np

from ..compiling import kernel, lean


@kernel
def join_parts(nodes: np.ndarray, starts: np.ndarray, parts: np.ndarray) -> None:
    """Turn `parts`, which comes as 0, 1, 2..., into the lowest node that elements join each node to."""
    for element in range(len(starts) - 1):
        for place in range(starts[element] + 1, starts[element + 1]):
            one, other = _root(parts, nodes[place - 1]), _root(parts, nodes[place])
            parts[max(one, other)] = min(one, other)
    for node in range(len(parts)):
        parts[node] = _root(parts, node)


@lean
def _root(parts: np.ndarray, node: int) -> int:
    while parts[node] != node:
        parts[node] = parts[parts[node]]
        node = parts[node]
    return node
