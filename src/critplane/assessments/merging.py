"""One result at each node, from any number: a node may lie between materials, or have two sides."""

import numpy as np

from ..result import Flag
from ..study.study import Study
from .assessment import Arrays, Found

_WORST_OF = {
    "cycles_to_failure": np.minimum,
    "damage": np.maximum,
    "load_factor": np.fmin,
    "allowable_defect_size": np.minimum,
    "principal": np.maximum,
    "mises": np.maximum,
    "as_given": np.maximum,
    "flags": np.bitwise_or,
}


def worst_at_nodes(study: Study, found: dict[str, Found], name: str) -> Arrays:
    """One map's arrays over the model's nodes.

    A node takes the result of greatest severity, the shortest life, the smallest defect and all flags.
    One that is in no region is flagged NOT_ASSESSED.
    """
    node_of, count = study.geometry.node_of, len(study.model.node_labels)
    parts = [found[region.name][name] for region in study.regions]
    if len(parts) == 1 and len(node_of) == len(study.regions[0].sides) == count:
        return dict(parts[0])
    nodes = node_of[np.concatenate([region.sides for region in study.regions])]
    order = np.lexsort((np.concatenate([part["severity"] for part in parts]), nodes))  # NaN is last, as worst
    assessed, first, sizes = np.unique(nodes[order], return_index=True, return_counts=True)
    merged = {}
    for key, like in {key: values for part in parts for key, values in part.items()}.items():
        # One material's criterion may have a plane, and another's none.
        lacking = (np.full((len(part["severity"]), *like.shape[1:]), np.nan) for part in parts)
        values = np.concatenate([part.get(key, blank) for part, blank in zip(parts, lacking, strict=True)])[
            order
        ]
        if key == "source":
            merged[key], values = np.arange(count), node_of[values]
        else:
            blank = Flag.NOT_ASSESSED if key == "flags" else np.nan
            merged[key] = np.full((count, *values.shape[1:]), blank, values.dtype)
        if key in _WORST_OF:
            with np.errstate(invalid="ignore"):
                merged[key][assessed] = _WORST_OF[key].reduceat(values, first)
        else:
            merged[key][assessed] = values[first + sizes - 1]
    return merged
