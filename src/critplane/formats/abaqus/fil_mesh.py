"""The mesh and the sets in the records of a results file."""

from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ..damage import damaged
from .assembly import AbaqusMesh, Assembly, ElementBlock, Instance, Register
from .records import Records, as_text

_ELEMENT, _MORE_OF_ELEMENT, _NODE = 1900, 1990, 1901
_NODE_SET, _MORE_OF_NODE_SET, _ELEMENT_SET, _MORE_OF_ELEMENT_SET = 1931, 1932, 1933, 1934
_LONG_NAME = 1940
MESH_KEYS = (
    *(_ELEMENT, _MORE_OF_ELEMENT, _NODE, _LONG_NAME),
    *(_NODE_SET, _MORE_OF_NODE_SET, _ELEMENT_SET, _MORE_OF_ELEMENT_SET),
)


def fil_mesh(records: Records) -> AbaqusMesh:
    nodes = records.with_key(_NODE)
    if not len(nodes):
        raise InputError("it has no nodes. If it is from a restart, join it to the first with: abaqus append")
    points = np.zeros((len(nodes), 3))
    points[:, :2] = records.reals(nodes, 1, 2)
    in_space = records.sizes[nodes] > 3
    points[in_space, 2:] = records.reals(nodes[in_space], 3, 1)
    assembly = Assembly([Instance("", records.integers(nodes, 0, 1)[:, 0], points, list(_blocks(records)))])
    assembly.node_sets = _sets(records, _NODE_SET, _MORE_OF_NODE_SET, assembly.nodes)
    assembly.element_sets = _sets(records, _ELEMENT_SET, _MORE_OF_ELEMENT_SET, assembly.elements)
    return assembly.mesh()


def _blocks(records: Records) -> Iterator[ElementBlock]:
    """Only elements with far more nodes than any that is assessed go on in a second record."""
    elements = records.with_key(_ELEMENT)
    types = records.raw(elements, 1, 1)[:, 0]
    for first in np.sort(np.unique(types, return_index=True)[1]):
        chosen, name = elements[types == types[first]], as_text(types[first : first + 1])
        if not (name.isascii() and name.isalnum()):
            raise damaged(f"an element is of the type {name!r}")
        words = records.integers(chosen, 0, records.sizes[chosen].min())
        yield ElementBlock(name, words[:, 0], words[:, 2:])


def _sets(records: Records, key: int, continuation: int, register: Register) -> dict[str, np.ndarray]:
    long_names = {
        str(records.all_integers(record, 0)[0]): records.text(record, 1)
        for record in records.with_key(_LONG_NAME)
    }
    parts: dict[str, list[np.ndarray]] = {}
    name = ""
    for record in records.with_key(key, continuation):
        if is_first := records.keys[record] == key:
            name = records.text(record, 0, 1)
            name = long_names.get(name, name).removeprefix("ASSEMBLY_")
        parts.setdefault(name, []).append(records.all_integers(record, int(is_first)))
    found = {name: register.find("", np.concatenate(labels)) for name, labels in parts.items()}
    return {name: members[members >= 0] for name, members in found.items()}
