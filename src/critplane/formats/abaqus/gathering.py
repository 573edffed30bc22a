"""From one frame's labelled tables to samples on the mesh."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain

import numpy as np

from ...errors import InputError
from ...mesh.extrapolation import ELEMENTS
from ...mesh.samples import CellSamples, NodeSamples, Samples, first_numbers, nodes_of_cells
from ...model import COMPONENTS, Caveat
from ..contents import Remarks
from ..labels import occurrences
from ..nodal import one_point_caveats
from .assembly import ASSEMBLY, AbaqusMesh
from .element_types import ElementType, element_type
from .merging import Merged, mask_of, merged, require_components
from .tables import Axes, Position, Table

_MOST_POINTS = 64
_AT_NODES = "Write the stress at the element nodes instead, with POSITION=NODES or as Element Nodal."
_SHELL_ZEROS = ("zz", "yz", "xz")

Pieces = list[tuple[np.ndarray, Table]]


class Gatherer:
    """Where a frame has stress in several positions, each part of the mesh takes the best."""

    def __init__(self, mesh: AbaqusMesh, remarks: Remarks) -> None:
        self.mesh, self.assembly, self.remarks = mesh, mesh.assembly, remarks
        self._is_bare = not len(self.assembly.elements)
        self._regions: dict[tuple[str, int], int] = {}
        self._instances_named: set[str] = set()
        self._surfaces: dict[int, np.ndarray] = {}
        """For each section point of this frame, (nodes,) bool: where a shell has stress there."""
        self._lacks_surface, self._has_one_point = np.zeros((2, len(self.assembly.nodes)), bool)

    def samples(self, given: Iterable[Table]) -> list[Samples]:
        tables = [table for table in given if len(table.values)]
        ignored = {
            table.type_name for table in tables if table.type_name and not element_type(table.type_name)
        }
        tables = [table for table in tables if table.type_name not in ignored]
        if not self._is_bare and not self.mesh.cells:
            ignored, tables = set(self.mesh.skipped), []
        if ignored and not tables:
            raise InputError(
                f"only {', '.join(sorted(ignored))} elements have stress, and they have no stress tensor. "
                "Only solids, shells, membranes and plane elements can be assessed."
            )
        samples: list[Samples] = []
        self._surfaces = {}
        is_covered = np.zeros(len(self.assembly.nodes), bool)
        for position in Position:
            chosen = [table for table in tables if table.position is position]
            gather = self._at_nodes if position is Position.NODES or self._is_bare else self._in_cells
            found: list[Samples] = list(gather(chosen, is_covered)) if chosen else []
            for each in found:
                is_covered[each.nodes if isinstance(each, NodeSamples) else self._nodes_of(each.cells)] = True
            samples += found
        if self._surfaces:
            surfaces = sum(marks for point, marks in self._surfaces.items() if point)
            self._lacks_surface |= np.any(list(self._surfaces.values()), axis=0) & (surfaces < 2)
        return samples

    def finish(self) -> None:
        self.remarks.caveats += one_point_caveats(np.flatnonzero(self._has_one_point))
        if self._lacks_surface.any():
            message = (
                "shells have stress at only one section point, so their bending is missed or seen from one "
                "side. Export both surfaces, SNEG and SPOS."
            )
            self.remarks.caveats.append(
                Caveat("one_surface", message, nodes=np.flatnonzero(self._lacks_surface))
            )

    def _mark_surface(self, section_point: int, nodes: np.ndarray) -> None:
        self._surfaces.setdefault(section_point, np.zeros(len(self.assembly.nodes), bool))[nodes] = True

    def _in_cells(self, tables: list[Table], is_covered: np.ndarray) -> Iterator[CellSamples]:
        groups: dict[tuple[int, int, Axes, bool], Pieces] = {}
        for table in tables:
            assert table.elements is not None
            elements = self.assembly.elements.require(self._instance(table), table.elements)
            types = self.assembly.type_of[elements]
            for number in np.unique(types).tolist():
                if element_type(self.assembly.type_names[number]):
                    part, owners = table.rows(types == number), elements[types == number]
                    group = number, table.section_point, table.axes, table.directions is None
                    groups.setdefault(group, []).append(
                        (owners * _MOST_POINTS + self._slots(part, owners), part)
                    )
        for (number, *_), pieces in groups.items():
            found = element_type(self.assembly.type_names[number])
            assert found is not None
            yield from self._of_one_type(found, pieces, is_covered)

    def _of_one_type(
        self, found: ElementType, pieces: Pieces, is_covered: np.ndarray
    ) -> Iterator[CellSamples]:
        table, called = pieces[0][1], self.assembly.elements.called
        rows = merged(pieces, lambda key: called(key // _MOST_POINTS))
        owners, slots = np.divmod(rows.keys, _MOST_POINTS)
        self._complete(
            rows, mask_of(found.zero_components), lambda row: f"{found.name} {called(int(owners[row]))}"
        )
        elements, owners = np.unique(owners, return_inverse=True)
        cells = self.assembly.cell_of[elements]
        if found.theory == "shell":
            self._mark_surface(table.section_point, self._nodes_of(cells))
        is_new = ~is_covered[self._nodes_of(cells)].all(axis=1)
        if not is_new.any():
            return
        places = self._places(found, table.position, int(slots.max()) + 1)
        shape = len(cells), found.nodes if places is None else len(places)
        values = np.full((*shape, 6), np.nan, rows.values.dtype)
        values[owners, slots] = rows.values
        if rows.directions is None:
            axes, is_unknown = self._axes(found, table.axes, cells, places)
        else:
            axes, is_unknown = np.full((*shape, 3, 3), np.nan), np.zeros(len(cells), bool)
            axes[owners, slots] = rows.directions
        for unknown in (False, True):
            if (chosen := is_new & (is_unknown == unknown)).any():
                yield CellSamples(
                    cells=cells[chosen],
                    values=values[chosen],
                    places=places,
                    axes=None if axes is None or unknown else axes[chosen],
                    in_unknown_axes=unknown,
                    surface=table.section_point,
                    from_centroids=found.has_one_point,
                )

    def _slots(self, table: Table, elements: np.ndarray) -> np.ndarray:
        """The place of each row within its element."""
        if table.position is Position.CENTROIDS:
            return np.zeros(len(elements), int)
        if table.position is Position.INTEGRATION_POINTS:
            assert table.points is not None
            if (is_odd := (table.points < 1) | (table.points > _MOST_POINTS)).any():
                raise InputError(
                    f"there is no integration point {table.points[is_odd][0]}. Write the file again."
                )
            return table.points - 1
        assert table.nodes is not None
        nodes = self.assembly.nodes.require(self._instance(table), table.nodes)
        matches = self._nodes_of(self.assembly.cell_of[elements]) == nodes[:, None]
        if not (is_found := matches.any(axis=1)).all():
            raise InputError(
                f"in the mesh, {self.assembly.elements.called(elements[is_found.argmin()])} does not have "
                f"node {table.nodes[is_found.argmin()]}. Check that the mesh is the one that was solved."
            )
        # A collapsed element has a node several times, and a row for each.
        turn = occurrences(elements * len(self.assembly.nodes) + nodes) % matches.sum(axis=1)
        return (matches.cumsum(axis=1, dtype=np.int8) > turn[:, None]).argmax(axis=1)

    def _places(self, found: ElementType, position: Position, count: int) -> np.ndarray | None:
        if position is Position.ELEMENT_NODES:
            return None
        # Abaqus/Explicit gives a wedge one point, where Abaqus/Standard gives it two.
        if position is Position.CENTROIDS or (found.kind == "wedge" and count == 1):
            return ELEMENTS[found.kind].centre[None]
        places = found.integration_points
        if places is None:
            raise InputError(f"where the integration points of {found.name} lie is not known. {_AT_NODES}")
        if count != len(places):
            raise InputError(
                f"{found.name} elements have stress at {count} integration points, where Abaqus gives them "
                f"{len(places)}. Check that the file is whole, and that the mesh is the one that was solved. "
                "For CalculiX's shells and plane elements, read the .frd file."
            )
        if "M" in found.options:
            self._warn(
                f"{found.name} is extrapolated like the plain element, and not as by Abaqus. {_AT_NODES}"
            )
        return places

    def _axes(
        self, found: ElementType, stated: Axes, cells: np.ndarray, places: np.ndarray | None
    ) -> tuple[np.ndarray | None, np.ndarray]:
        """The axes that the deck gives the samples of these cells, and which of the cells stay unknown."""
        if found.is_thin or stated is Axes.GLOBAL or self.mesh.local_axes is None:
            return None, np.full(len(cells), found.is_thin or stated is Axes.LOCAL)
        numbers = self.mesh.local_axes[cells]
        if stated is Axes.UNSTATED:
            return None, numbers > 0
        assert self.mesh.points is not None
        points = self.mesh.points[self._nodes_of(cells)]
        points = points if places is None else ELEMENTS[found.kind].shape(places) @ points
        axes = np.full((*points.shape, 3), np.nan)
        for number in np.unique(numbers):
            if orientation := self.assembly.orientations[number]:
                axes[numbers == number] = orientation.axes_at(points[numbers == number])
        return axes, np.asarray(np.isnan(axes).any(axis=(1, 2, 3)))

    def _at_nodes(self, tables: list[Table], is_covered: np.ndarray) -> Iterator[NodeSamples]:
        if tables[0].nodes is None:
            if not is_covered.any():
                self._refuse_without_mesh(tables)
            return
        count, called = len(self.assembly.nodes), self.assembly.nodes.called
        groups: dict[tuple[int, bool], Pieces] = {}
        for table in tables:
            assert table.nodes is not None
            nodes = self.assembly.nodes.require(self._instance(table), table.nodes)
            owners = self._region_numbers(table, nodes) if table.elements is None else table.elements
            groups.setdefault((table.section_point, table.is_shell), []).append(
                (owners * count + nodes, table)
            )
        self._remark_on_nodal(tables)
        has_tensors = any("yy" in table.components for table in tables)
        for (section_point, is_shell), pieces in groups.items():
            rows = merged(pieces, lambda key: called(key % count))
            is_wanted = ~is_covered[rows.keys % count] & ~self._zeros_at_nodes[rows.keys % count].all(axis=1)
            if has_tensors and self.mesh.skipped:  # what a beam adds to a node that it shares
                is_wanted &= rows.is_given[:, COMPONENTS.index("yy")]
            rows = rows.rows(is_wanted)
            owners, nodes = np.divmod(rows.keys, count)
            zeros = self._zeros_at_nodes[nodes] | mask_of(_SHELL_ZEROS if is_shell else ())
            self._complete(rows, zeros, lambda row, nodes=nodes: called(nodes[row]))
            if len(of_shells := nodes if is_shell else nodes[self._is_of_shell[nodes]]):
                self._mark_surface(section_point, of_shells)
            if tables[0].elements is not None and not is_shell and _is_constant(owners, rows.values):
                self._has_one_point[nodes] = True
            regions = owners if tables[0].elements is None else occurrences(nodes)
            yield NodeSamples(nodes=nodes, values=rows.values, regions=regions, surface=section_point)

    def _remark_on_nodal(self, tables: list[Table]) -> None:
        if tables[0].elements is not None:
            self._note("Without --mesh, materials and axes are not known, so elements are not averaged.")
        elif any(table.is_shell for table in tables):
            self._note("Shell stress is taken as Abaqus averaged it. Critical planes are in its local axes.")
        elif any(table.axes is Axes.LOCAL for table in tables) or np.any(self.mesh.local_axes):
            self._warn(
                "the model has orientations, so its nodal stress may be in local axes. Critical planes are "
                "then in those axes. Critical distances and McDiarmid's cases need global stress."
            )

    def _region_numbers(self, table: Table, nodes: np.ndarray) -> np.ndarray:
        repeats = occurrences(nodes)
        if repeats.any():
            self._warn(
                f"{self.assembly.nodes.called(nodes[repeats.argmax()])} is listed more than once in one "
                "frame. "
                "Each entry is assessed as a region of its own. If they are steps, add a column called Frame."
            )
        keys = [(table.region, repeat) for repeat in range(repeats.max() + 1)]
        return np.array([self._regions.setdefault(key, len(self._regions)) for key in keys])[repeats]

    def _refuse_without_mesh(self, tables: list[Table]) -> None:
        given = mask_of(tuple(chain.from_iterable(table.components for table in tables)))
        require_components((given | mask_of(_SHELL_ZEROS))[None], lambda _: "the stress")
        raise InputError(
            f"stress at the {tables[0].position.value} can be brought to the nodes only with the mesh. "
            "Give the input deck with --mesh."
        )

    def _complete(self, rows: Merged, zeros: np.ndarray, called: Callable[..., str]) -> None:
        cure = (
            " For plane elements, give the deck with --mesh, to show what is zero." if self._is_bare else ""
        )
        require_components(rows.is_given | zeros, called, cure)
        if filled := [name for column, name in enumerate(COMPONENTS) if not rows.is_given[:, column].all()]:
            self._note(f"Where the file has no {', '.join(filled)}, they are zero by the element's theory.")

    @cached_property
    def _is_of_shell(self) -> np.ndarray:
        """(nodes,) bool."""
        is_of_shell = np.zeros(len(self.assembly.nodes), bool)
        if self.mesh.can_bend is not None:
            is_of_shell[nodes_of_cells(self.mesh.cells, self.mesh.can_bend)] = True
        return is_of_shell

    @cached_property
    def _zeros_at_nodes(self) -> np.ndarray:
        """(nodes, 6) what is zero in every element at a node, which is everything if there is none."""
        zeros = np.full((len(self.assembly.nodes), 6), not self._is_bare)
        for number, name in enumerate(self.assembly.type_names):
            cells = self.assembly.cell_of[self.assembly.type_of == number]
            if (found := element_type(name)) and len(cells):
                zeros[np.unique(self._nodes_of(cells))] &= mask_of(found.zero_components)
        return zeros

    def _nodes_of(self, cells: np.ndarray) -> np.ndarray:
        """(cells, nodes), for cells of one kind."""
        starts = first_numbers(self.mesh.cells)
        kind = [kind for kind, first in starts.items() if first <= cells[0]][-1]
        return self.mesh.cells[kind][cells - starts[kind]]

    def _instance(self, table: Table) -> str:
        names = [name for name in self.assembly.names if name != ASSEMBLY] or [ASSEMBLY]
        if table.instance is None and len(names) > 1:
            raise InputError(
                f"it does not name the instance of each label, and there are {len(names)}. "
                "Export it with the names."
            )
        if table.instance is None:
            return names[0]
        # Abaqus makes one instance of a deck without parts, and calls it PART-1-1.
        self._instances_named.add(table.instance)
        return "" if names == [""] and len(self._instances_named) == 1 else table.instance

    def _note(self, message: str) -> None:
        self.remarks.notes += [] if message in self.remarks.notes else [message]

    def _warn(self, message: str) -> None:
        self.remarks.warnings += [] if message in self.remarks.warnings else [message]


def _is_constant(elements: np.ndarray, values: np.ndarray) -> bool:
    """Whether rows that are sorted by element change from one element to another, and never within one."""
    changes = (values[1:] != values[:-1]).any(axis=1)
    return bool(changes.any() and not changes[elements[1:] == elements[:-1]].any())
