"""One result at each node, from any number: a node may lie between materials, or have two sides."""

import numpy as np

from ..result import Flag
from .evaluation import Arrays

_WORST_OF = {
    "cycles_to_failure": np.minimum,
    "damage": np.maximum,
    "allowable_defect_size": np.minimum,
    "flags": np.bitwise_or,
}


def worst_at_nodes(parts: list[tuple[np.ndarray, Arrays]], count: int) -> Arrays:
    """Arrays over `count` nodes, from parts that each hold some nodes and their results.

    A node takes the result of greatest utilization, the shortest life, the smallest defect and all flags.
    One that is in no part is flagged NOT_ASSESSED.
    """
    if len(parts) == 1 and np.array_equal(parts[0][0], np.arange(count)):
        return parts[0][1]
    nodes = np.concatenate([nodes for nodes, _ in parts])
    joined = {name: np.concatenate([arrays[name] for _, arrays in parts]) for name in parts[0][1]}
    order = np.lexsort((joined["utilization"], nodes))  # NaN comes last, as the worst
    found, first, sizes = np.unique(nodes[order], return_index=True, return_counts=True)
    merged = {}
    for name, values in joined.items():
        if name == "source":
            merged[name] = np.arange(count)
        else:
            blank = Flag.NOT_ASSESSED if name == "flags" else np.nan
            merged[name] = np.full((count, *values.shape[1:]), blank, values.dtype)
        if name in _WORST_OF:
            with np.errstate(invalid="ignore"):
                merged[name][found] = _WORST_OF[name].reduceat(values[order], first)
        else:
            merged[name][found] = values[order[first + sizes - 1]]
    return merged
