"""The mesh of a MED file. Its arrays are stored by column, and count from 1."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.samples import rows_by_kind
from ..arrays import as_integers, require_size
from ..cells import CELL_TYPES, Block, Layout, joined_blocks
from ..contents import Mesh
from ..datasets import text_of, whole_dataset

_HEXAHEDRON = (
    0,
    3,
    2,
    1,
    4,
    7,
    6,
    5,
    11,
    10,
    9,
    8,
    15,
    14,
    13,
    12,
    16,
    19,
    18,
    17,
    21,
    23,
    24,
    22,
    20,
    25,
    26,
)
_TETRA = (0, 2, 1, 3, 6, 5, 4, 7, 9, 8)
_WEDGE = (0, 2, 1, 3, 5, 4, 8, 7, 6, 11, 10, 9, 12, 14, 13)
_PYRAMID = (0, 3, 2, 1, 4, 8, 7, 6, 5, 9, 12, 11, 10)
LAYOUTS = {
    "PO1": Layout("vertex"),
    "SE2": Layout("line"),
    "SE3": Layout("line3"),
    "TR3": Layout("triangle"),
    "TR6": Layout("triangle6"),
    "QU4": Layout("quad"),
    "QU8": Layout("quad8"),
    "QU9": Layout("quad9"),
    "TE4": Layout("tetra", _TETRA[:4]),
    "T10": Layout("tetra10", _TETRA),
    "PY5": Layout("pyramid", _PYRAMID[:5]),
    "P13": Layout("pyramid13", _PYRAMID),
    "PE6": Layout("wedge", _WEDGE[:6]),
    "P15": Layout("wedge15", _WEDGE),
    "HE8": Layout("hexahedron", _HEXAHEDRON[:8]),
    "H20": Layout("hexahedron20", _HEXAHEDRON[:20]),
    "H27": Layout("hexahedron27", _HEXAHEDRON),
}


def read_mesh(file: Any, name: str) -> Mesh:
    group = file["ENS_MAA"][name]
    if group.attrs.get("TYP", 0) or group.attrs.get("REP", 0):
        raise InputError("its mesh is structured or not Cartesian. Save it as an unstructured mesh.")
    if len(group) != 1:
        raise InputError(f"its mesh has {len(group)} states. Export every step on one undeformed mesh.")
    (state,) = group.values()
    points = by_column(state["NOE/COO"], width=int(group.attrs["ESP"]))
    parts, families, left_out = [], [np.empty(0, int)], Counter[str]()
    for code, cells in state.get("MAI", {}).items():
        if not (layout := LAYOUTS.get(code)):
            left_out[f"MED type {code}"] = int(cells["FAM" if "FAM" in cells else "NOD"].attrs["NBR"])
            continue
        nodes = as_integers(by_column(cells["NOD"], CELL_TYPES[layout.name].nodes), "nodes of the cells")
        require_size(len(nodes), int(cells["NOD"].attrs["NBR"]), f"{code} cells")
        rows = sum(map(len, families)) + np.arange(len(nodes))
        parts.append(Block(layout.name, np.ascontiguousarray(layout.ordered(nodes)) - 1, rows))
        families.append(_families(cells, len(nodes)))
    mesh = joined_blocks(parts)
    groups = file.get(f"FAS/{name}", {})
    element_sets = _sets(groups.get("ELEME", {}), np.concatenate(families))
    return replace(
        mesh,
        points=points,
        node_labels=whole_dataset(state["NOE/NUM"]) if "NOE/NUM" in state else None,
        is_planar=points.shape[1] == 2,
        left_out=left_out,
        node_sets=_sets(groups.get("NOEUD", {}), _families(state["NOE"], len(points))),
        element_sets={name: rows_by_kind(mesh.cells, members) for name, members in element_sets.items()},
    )


def by_column(dataset: Any, width: int) -> np.ndarray:
    return whole_dataset(dataset).reshape(width, -1).T


def _families(entities: Any, count: int) -> np.ndarray:
    families = whole_dataset(entities["FAM"]) if "FAM" in entities else np.zeros(count, int)
    require_size(len(families), count, "family numbers")
    return families


def _sets(families: Any, family_of: np.ndarray) -> dict[str, np.ndarray]:
    """Each entity is in one family, and a family is in any number of groups."""
    numbers: dict[str, list[int]] = {}
    for family in families.values():
        for name in whole_dataset(family["GRO/NOM"]) if "GRO/NOM" in family else ():
            numbers.setdefault(text_of(name.tobytes()), []).append(int(family.attrs["NUM"]))
    sets = {name: np.flatnonzero(np.isin(family_of, own)) for name, own in numbers.items()}
    return {name: members for name, members in sets.items() if len(members)}
