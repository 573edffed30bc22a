"""The sets, sections and orientations of an input deck."""

import numpy as np

from ...errors import InputError, unknown
from ...mesh.samples import rows_by_kind
from .assembly import ASSEMBLY, Assembly, Register, Section
from .deck_mesh import Placement
from .keywords import Keyword, plain_name
from .orientations import Orientation

_SECTIONS = ("SOLIDSECTION", "SHELLSECTION", "SHELLGENERALSECTION", "MEMBRANESECTION")


class _Sets:
    """Node sets or element sets. Those of a part are known as INSTANCE.NAME."""

    def __init__(self, register: Register) -> None:
        self.register = register
        self.members: dict[str, np.ndarray] = {}
        self.internal: set[str] = set()

    def add(self, name: str, members: np.ndarray, is_internal: bool = False) -> None:
        self.members[name] = np.union1d(self.members.get(name, members), members)
        if is_internal:
            self.internal.add(name)

    def named(self, instance: str, name: str) -> np.ndarray:
        for spelling in (_qualified(instance, name), name):
            if spelling in self.members:
                return self.members[spelling]
        raise InputError(unknown(f"{self.register.noun} set", name, self.members))

    def listed_in(self, keyword: Keyword, instance: str) -> np.ndarray:
        """Abaqus passes over labels that name nothing, as in a generated range with gaps."""
        parts = [np.empty(0, np.int64)]
        if "GENERATE" in keyword.parameters:
            for first, last, stride in keyword.numbers(3).astype(np.int64).tolist():
                parts.append(self.register.in_range(instance, first, last, max(stride, 1)))
            return np.concatenate(parts)
        labels: dict[str, list[int]] = {}
        for entry in keyword.entries:
            owner, _, label = entry.rpartition(".")
            if label.isdecimal():
                labels.setdefault(plain_name(owner) or instance, []).append(int(label))
            else:
                parts.append(self.named(instance, plain_name(entry)))
        found = np.concatenate(
            parts + [self.register.find(name, np.array(some)) for name, some in labels.items()]
        )
        return found[found >= 0]

    @property
    def public(self) -> dict[str, np.ndarray]:
        return {name: members for name, members in self.members.items() if name not in self.internal}


class DeckSets:
    """Fills an assembly with what the keywords of each instance, and then those of the model, define."""

    def __init__(self, assembly: Assembly) -> None:
        self.assembly = assembly
        self._nodes, self._elements = _Sets(assembly.nodes), _Sets(assembly.elements)
        self._orientations: dict[str, int] = {}
        self._sections: list[tuple[str, Keyword]] = []

    def read(
        self, instance: str, keywords: list[Keyword], listed: dict[int, np.ndarray], at: Placement
    ) -> None:
        for index, keyword in enumerate(keywords):
            with keyword.blamed():
                if keyword.name in ("NODE", "NSET"):
                    self._read_set(self._nodes, "NSET", instance, keyword, listed.get(index))
                elif keyword.name in ("ELEMENT", "ELSET"):
                    self._read_set(self._elements, "ELSET", instance, keyword, listed.get(index))
                elif keyword.name == "ORIENTATION":
                    self._orientations[_qualified(instance, keyword.name_in("NAME"))] = len(
                        self.assembly.orientations
                    )
                    self.assembly.orientations.append(_orientation(keyword, at))
                elif keyword.name in _SECTIONS:
                    self._sections.append((instance, keyword))

    def finish(self) -> None:
        """Sections come last, since they may name what is defined after them."""
        for instance, keyword in self._sections:
            with keyword.blamed():
                self.assembly.sections.append(self._section(instance, keyword))
        self.assembly.node_sets, self.assembly.element_sets = self._nodes.public, self._elements.public

    def _read_set(
        self, sets: _Sets, key: str, instance: str, keyword: Keyword, labels: np.ndarray | None
    ) -> None:
        if labels is not None and key not in keyword.parameters:
            return
        owner = keyword.name_in("INSTANCE", instance)
        if labels is not None:
            members = sets.register.find(instance, labels)
        elif key == "NSET" and "ELSET" in keyword.parameters:
            members = self._nodes_of(self._elements.named(owner, keyword.name_in("ELSET")))
        else:
            members = sets.listed_in(keyword, owner)
        sets.add(_qualified(instance, keyword.name_in(key)), members, "INTERNAL" in keyword.parameters)

    def _nodes_of(self, elements: np.ndarray) -> np.ndarray:
        cells = self.assembly.cells
        blocks = rows_by_kind(cells, self.assembly.cell_of[elements])
        return np.concatenate(
            [np.empty(0, int), *(cells[kind][rows].ravel() for kind, rows in blocks.items())]
        )

    def _section(self, instance: str, keyword: Keyword) -> Section:
        set_name, orientation = keyword.name_in("ELSET"), 0
        if name := keyword.name_in("ORIENTATION", ""):
            orientation = self._orientations.get(_qualified(instance, name)) or self._orientations.get(
                name, 0
            )
            if not orientation:
                raise InputError(unknown("orientation", name, self._orientations))
        if "COMPOSITE" in keyword.parameters:  # each layer may have axes of its own
            orientation = len(self.assembly.orientations)
            self.assembly.orientations.append(None)
            self.assembly.layers[self._elements.named(instance, set_name)] = len(keyword.lines)
        thickness = "".join(keyword.entries[:1])
        return Section(
            self._elements.named(instance, set_name),
            keyword.name_in("MATERIAL", "") or _qualified(instance, set_name),
            thickness.rstrip("0") if "." in thickness and "e" not in thickness.lower() else thickness,
            orientation,
        )


def _orientation(keyword: Keyword, at: Placement) -> Orientation | None:
    system = keyword.name_in("SYSTEM", "RECTANGULAR")
    system = {"R": "RECTANGULAR", "C": "CYLINDRICAL"}.get(system, system)
    by_points = keyword.name_in("DEFINITION", "COORDINATES") == "COORDINATES"
    # One entry names a distribution.
    if system not in ("RECTANGULAR", "CYLINDRICAL") or not by_points or len(keyword.entries) < 6:
        return None
    rows = keyword.numbers(9)
    orientation = Orientation(system, at.of(rows[0].reshape(3, 3)))
    if len(rows) > 1 and rows[1, 0] not in (0, 1, 2, 3):
        raise InputError("the axis of its further rotation must be 1, 2 or 3.")
    return orientation.turned(int(rows[1, 0]) or 1, rows[1, 1]) if len(rows) > 1 else orientation


def _qualified(instance: str, name: str) -> str:
    return name if instance in ("", ASSEMBLY) else f"{instance}.{name}"
