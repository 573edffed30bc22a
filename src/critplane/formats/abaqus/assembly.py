"""One mesh from the instances of a model, in which nodes and elements are found by instance and label."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...mesh.samples import cell_count, first_numbers, rows_by_kind
from ..contents import Mesh
from ..labels import Numbering
from .element_types import ElementType, element_type, may_bear_stress
from .orientations import Orientation

ASSEMBLY = "ASSEMBLY"
"""Stands for the instance of nodes that belong to none."""
_ROWS_AT_ONCE = 1 << 16
_LABELS = 1 << 32


class ElementBlock(NamedTuple):
    type_name: str
    labels: np.ndarray
    nodes: np.ndarray
    """(elements, nodes) labels. Not needed for a type that is not assessed."""


class Instance(NamedTuple):
    name: str
    """Empty in a model without parts."""
    node_labels: np.ndarray
    points: np.ndarray
    blocks: list[ElementBlock]


class Section(NamedTuple):
    elements: np.ndarray
    material: str
    thickness: str = ""
    orientation: int = 0


class Register:
    """The nodes or the elements of all instances, in turn."""

    def __init__(self, noun: str, names: list[str], labels: list[np.ndarray]) -> None:
        self.noun, self.names = noun, names
        self.labels = np.concatenate([np.empty(0, np.int64), *labels])
        self.instances = np.repeat(np.arange(len(names)), [len(each) for each in labels])
        if ((self.labels < 0) | (self.labels >= _LABELS)).any():
            raise InputError(f"{noun} labels must lie between 0 and {_LABELS - 1}. Renumber them.")
        self._numbering = Numbering(self.instances * _LABELS + self.labels)
        if len(repeated := self._numbering.repeated()):
            raise InputError(
                f"{self.called(self._numbering.find(repeated)[0])} is defined twice. Remove one."
            )

    def __len__(self) -> int:
        return len(self.labels)

    def called(self, index: int) -> str:
        return self._called(self.names[self.instances[index]], self.labels[index])

    def find(self, instance: str, labels: np.ndarray) -> np.ndarray:
        """Indices, or -1 for the labels that the instance lacks."""
        if labels.ndim == 2 and len(labels) > _ROWS_AT_ONCE:  # the search needs several copies
            found = np.empty(labels.shape, np.int64)
            for start in range(0, len(labels), _ROWS_AT_ONCE):
                rows = slice(start, start + _ROWS_AT_ONCE)
                found[rows] = self.find(instance, labels[rows])
            return found
        found = self._numbering.find(self._first_key(instance) + labels.astype(np.int64, copy=False))
        return np.where((labels >= 0) & (labels < np.int64(_LABELS)), found, -1)

    def require(self, instance: str, labels: np.ndarray) -> np.ndarray:
        found = self.find(instance, labels)
        if (found < 0).any():
            raise InputError(
                f"{self._called(instance, labels[found < 0][0])} is not in the mesh. "
                "Check that the mesh is whole, and is the one that was solved."
            )
        return found

    def in_range(self, instance: str, first: int, last: int, stride: int) -> np.ndarray:
        start = self._first_key(instance)
        return self._numbering.in_range(start + max(first, 0), start + min(last, _LABELS - 1), stride)

    def _first_key(self, instance: str) -> int:
        if instance not in self.names:
            raise InputError(
                f"the mesh has no instance {instance!r}, "
                f"only {', '.join(self.names) or 'a mesh without parts'}. "
                "Check that it is the one that was solved."
            )
        return self.names.index(instance) * _LABELS

    def _called(self, instance: str, label: int) -> str:
        return f"{self.noun} {label} of {instance}" if instance else f"{self.noun} {label}"


@dataclass(frozen=True, eq=False, kw_only=True)
class AbaqusMesh(Mesh):
    assembly: "Assembly"


@dataclass(eq=False)
class Assembly:
    """Elements count through all instances, whether or not they are assessed. Cells are those that are."""

    instances: list[Instance]
    node_sets: dict[str, np.ndarray] = field(default_factory=dict)
    element_sets: dict[str, np.ndarray] = field(default_factory=dict)
    sections: list[Section] = field(default_factory=list)
    orientations: list[Orientation | None] = field(default_factory=lambda: [None])
    """By number, from 1. None for a kind that is not understood."""

    def __post_init__(self) -> None:
        self.names = [instance.name for instance in self.instances]
        if repeated := [name for name, count in Counter(self.names).items() if count > 1]:
            raise InputError(f"two instances are called {repeated[0]}. Rename one.")
        self.nodes = Register("node", self.names, [instance.node_labels for instance in self.instances])
        labels = [_joined([block.labels for block in instance.blocks]) for instance in self.instances]
        self.elements = Register("element", self.names, labels)
        blocks = [(instance.name, block) for instance in self.instances for block in instance.blocks]
        self.type_names = list(dict.fromkeys(block.type_name for _, block in blocks))
        numbers = [self.type_names.index(block.type_name) for _, block in blocks]
        self.type_of = np.repeat(np.array(numbers, int), [len(block.labels) for _, block in blocks])
        self.cells, self.cell_of = self._cells(blocks)
        self.layers = np.zeros(len(self.elements), np.int32)
        """How many each element has, if it is a composite shell."""

    def are_of(self, is_chosen: Callable[[ElementType], bool]) -> np.ndarray:
        """(elements,) bool: those that are assessed, and of a chosen type."""
        types = map(element_type, self.type_names)
        return np.array([each is not None and is_chosen(each) for each in types], bool)[self.type_of]

    @property
    def _element_of(self) -> np.ndarray:
        """For each cell."""
        return np.argsort(self.cell_of)[len(self.cell_of) - cell_count(self.cells) :]

    def nodes_of(self, elements: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """For each block that lists nodes: the places of its own among `elements`, and their nodes."""
        first = 0
        for instance in self.instances:
            for block in instance.blocks:
                places = np.flatnonzero((elements >= first) & (elements < first + len(block.labels)))
                if len(places) and block.nodes.size:
                    yield places, self.nodes.require(instance.name, block.nodes[elements[places] - first])
                first += len(block.labels)

    def mesh(self) -> AbaqusMesh:
        counts = dict(zip(self.type_names, np.bincount(self.type_of).tolist(), strict=False))
        skipped = Counter({name: count for name, count in counts.items() if not element_type(name)})
        formulation, warnings = _formulation(counts)
        if bearing := [f"{count} {name}" for name, count in skipped.items() if may_bear_stress(name)]:
            warnings.append(f"these elements may bear stress, but cannot be assessed: {', '.join(bearing)}.")
        regions, local_axes = self._regions_and_axes()
        element_sets = {name: self._blocks(members) for name, members in self.all_element_sets().items()}
        return AbaqusMesh(
            assembly=self,
            points=np.concatenate([np.empty((0, 3)), *(instance.points for instance in self.instances)]),
            cells=self.cells,
            node_labels=self.nodes.labels,
            node_instances=np.array(self.names, object)[self.nodes.instances] if any(self.names) else None,
            formulation=formulation,
            node_sets={name: np.unique(nodes) for name, nodes in self.node_sets.items() if len(nodes)},
            element_sets={name: blocks for name, blocks in element_sets.items() if blocks},
            regions=regions,
            knows_materials=bool(self.sections),
            local_axes=local_axes,
            skipped=skipped,
            one_point=self.are_of(lambda each: each.has_one_point and each.theory != "shell")[
                self._element_of
            ],
            can_bend=self.are_of(lambda each: each.theory == "shell")[self._element_of],
            warnings=tuple(warnings),
        )

    def _cells(self, blocks: list[tuple[str, ElementBlock]]) -> tuple[dict[str, np.ndarray], np.ndarray]:
        by_kind: dict[str, list[tuple[np.ndarray, np.ndarray]]] = {}
        for instance, block in blocks:
            if (found := element_type(block.type_name)) and len(block.labels):
                if block.nodes.shape[1] < found.nodes:
                    raise InputError(
                        f"{found.name} element {block.labels[0]} has {block.nodes.shape[1]} nodes, but needs "
                        f"{found.nodes}. Write the file again."
                    )
                nodes = self.nodes.require(instance, block.nodes[:, : found.nodes])
                by_kind.setdefault(found.kind, []).append((self.elements.find(instance, block.labels), nodes))
        cells = {
            kind: np.concatenate([nodes for _, nodes in parts]) if len(parts) > 1 else parts[0][1]
            for kind, parts in by_kind.items()
        }
        cell_of = np.full(len(self.elements), -1)
        for kind, first in first_numbers(cells).items():
            cell_of[_joined([elements for elements, _ in by_kind[kind]])] = first + np.arange(
                len(cells[kind])
            )
        return cells, cell_of

    def _regions_and_axes(self) -> tuple[np.ndarray, np.ndarray]:
        """Stress jumps between materials, between theories, and where the thickness changes."""
        types = [element_type(name) for name in self.type_names]
        theories = np.unique([each.theory if each else "" for each in types], return_inverse=True)[1]
        has_thickness = self.are_of(lambda each: each.has_thickness)
        regions, local_axes = np.zeros((2, len(self.elements)), int)
        numbers: dict[tuple[str, str], int] = {}
        for elements, material, thickness, orientation in self.sections:
            thick, plain = (numbers.setdefault((material, key), len(numbers) + 1) for key in (thickness, ""))
            regions[elements] = np.where(has_thickness[elements], thick, plain)
            local_axes[elements] = orientation
        element_of = self._element_of
        return (regions * len(types) + theories[self.type_of])[element_of], local_axes[element_of]

    def all_element_sets(self) -> dict[str, np.ndarray]:
        """With a set for each instance and each material."""
        further: dict[tuple[str, str], list[np.ndarray]] = {
            ("INSTANCE", name): [np.flatnonzero(self.elements.instances == number)]
            for number, name in enumerate(self.names)
        }
        for section in self.sections:
            further.setdefault(("MATERIAL", section.material), []).append(section.elements)
        sets = dict(self.element_sets)
        for (kind, name), parts in further.items():
            members = np.unique(_joined(parts))
            if name and not np.array_equal(np.unique(sets.setdefault(name, members)), members):
                sets[f"{kind}.{name}"] = members
        return sets

    def _blocks(self, elements: np.ndarray) -> dict[str, np.ndarray]:
        return rows_by_kind(self.cells, np.unique(self.cell_of[elements]))


def _formulation(counts: dict[str, int]) -> tuple[str | None, list[str]]:
    found: Counter[str | None] = Counter()
    for name, count in counts.items():
        if each := element_type(name):
            found[each.formulation] += count
    if not found or None in found:
        return None, []
    names = [str(name).replace("_", " ") for name, _ in found.most_common()]
    mixed = f"it mixes {' and '.join(names)} elements, and counts as {names[0]}. Each keeps its own stress."
    return found.most_common(1)[0][0], [mixed] if len(found) > 1 else []


def _joined(parts: list[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.empty(0, np.int64), *parts])
