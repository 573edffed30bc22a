"""VMAP (.vmap): each geometry is an instance, and each state with STRESS_CAUCHY is a step."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..mesh.extrapolation import ELEMENTS, reference_places
from ..mesh.flat import FORMULATIONS
from ..mesh.grouping import is_sheet
from ..mesh.samples import CellSamples, NodeSamples, Samples, rows_by_kind
from ..model import COMPONENTS, Caveat
from .abaqus.element_types import element_type, may_bear_stress
from .arrays import require_size
from .cells import CELL_TYPES, Block, joined_blocks
from .contents import Contents, Mesh, Remarks, SampledField, missing_steps, time_name
from .damage import damaged, inside
from .datasets import open_hdf5, text_of, whole_dataset
from .labels import Numbering, distinct
from .registry import reads

_STRESS = "STRESS_CAUCHY"
_NODES, _CELLS, _POINTS, _ELEMENT_NODES = 2, 3, 4, 6
_LOCATIONS = {
    _NODES: "nodes",
    _CELLS: "centroids",
    _POINTS: "integration points",
    _ELEMENT_NODES: "element nodes",
}
_SHAPES = {
    "TRI": "triangle",
    "QUA": "quad",
    "TET": "tetra",
    "PYR": "pyramid",
    "WED": "wedge",
    "HEX": "hexahedron",
}
_RIGHT_HANDED = 2
_COLUMNS = ["myElementType", "myCoordinateSystem", "myMaterialType"]


class _Type(NamedTuple):
    name: str
    kind: str | None
    theory: str
    """As for Abaqus's elements, or "" for a flat element of which the file tells no more."""
    abscissas: np.ndarray
    """(points, dimensions)."""
    nodes: int


class _Geometry(NamedTuple):
    name: str
    first_node: int
    first_element: int
    nodes: Numbering
    elements: Numbering


@reads(".vmap")
def read(path: Path) -> Contents:
    with open_hdf5(path) as file:
        if "VMAP/GEOMETRY" not in file:
            raise InputError("it has no group VMAP/GEOMETRY. Check the name.")
        model = _Model(file["VMAP"])
        return Contents(mesh=model.mesh, fields=list(_stress_field(path, file["VMAP"], model)))


class _Model:
    """Elements are counted through all geometries in turn, and so are nodes."""

    def __init__(self, root: Any) -> None:
        self.types = _types(root["SYSTEM"])
        self.geometries: dict[str, _Geometry] = {}
        self.warnings: list[str] = []
        points: list[np.ndarray] = []
        tables: list[np.ndarray] = []
        blocks: list[Block] = []
        states = root.get("VARIABLES", {}).values()
        for key in sorted(root["GEOMETRY"], key=_number):
            group = root["GEOMETRY"][key]
            with inside(f"geometry {key}"):
                table = whole_dataset(group["ELEMENTS/MYELEMENTS"]).ravel()
                if not self._fits_types(table, [state.get(f"{key}/{_STRESS}") for state in states]):
                    self.warnings.append(
                        f"geometry {key} lacks stress, and does not fit its types of element. It is left out."
                    )
                    continue
                nodes = distinct(whole_dataset(group["POINTS/MYIDENTIFIERS"]).ravel(), "node")
                name = text_of(group.attrs.get("MYNAME", b"")) or key
                is_taken = any(name == other.name for other in self.geometries.values())
                firsts = sum(map(len, points)), sum(map(len, tables))
                elements = distinct(table["myIdentifier"], "element")
                geometry = _Geometry(f"{name}.{key}" if is_taken else name, *firsts, nodes, elements)
                stored = whole_dataset(group["POINTS/MYCOORDINATES"])
                points.append(np.pad(stored, [(0, 0), (0, 3 - stored.shape[1])]))
                if _local_systems(
                    root["SYSTEM"], np.array(group["POINTS"].attrs.get("MYCOORDINATESYSTEM", -1)), True
                ):
                    raise InputError("its nodes are in a local coordinate system. Export global coordinates.")
                blocks += self._blocks(geometry, table)
            self.geometries[key] = geometry
            tables.append(table[_COLUMNS])
        self.type_of, systems, materials = (
            np.concatenate([table[column] for table in tables]).astype(np.int64) for column in _COLUMNS
        )
        mesh = joined_blocks(blocks)
        self.cell_of = np.full(len(self.type_of), -1)
        self.cell_of[mesh.cell_order] = np.arange(mesh.stored_cells)
        self.local_axes = _local_systems(root["SYSTEM"], systems)
        self.mesh = self._completed(replace(mesh, points=np.concatenate(points)), root, materials)

    def _fits_types(self, table: np.ndarray, stresses: list[Any]) -> bool:
        """A second export to the same file replaces the types, and leaves the first's geometry behind."""
        pairs = set(zip(table["myElementType"].tolist(), map(len, table["myConnectivity"]), strict=True))
        fits = all(self.types[number].nodes == nodes for number, nodes in pairs)
        if not fits and None not in stresses:
            raise damaged("an element has another number of nodes than its type")
        return fits

    def _blocks(self, geometry: _Geometry, table: np.ndarray) -> Iterator[Block]:
        for number in np.unique(table["myElementType"]).tolist():
            if kind := self.types[number].kind:
                rows = np.flatnonzero(table["myElementType"] == number)
                nodes = geometry.nodes.require(np.stack(list(table["myConnectivity"][rows])), "node")
                yield Block(kind, geometry.first_node + nodes, geometry.first_element + rows)

    def _completed(self, mesh: Mesh, root: Any, materials: np.ndarray) -> Mesh:
        counts = Counter(self.type_of.tolist())
        skipped = Counter(
            {self.types[number].name: n for number, n in counts.items() if not self.types[number].kind}
        )
        theories = {self.types[number].theory for number in counts if self.types[number].kind}
        bearing = [name for name in skipped if may_bear_stress(name) and not re.search("1D|LINE|POINT", name)]
        if bearing:
            self.warnings.append(
                f"these elements may bear stress, but cannot be assessed: {', '.join(bearing)}."
            )
        geometries = self.geometries.values()
        node_sets, element_sets = self._sets(root, materials)
        theory_of = np.unique([self.types[number].theory for number in sorted(counts)], return_inverse=True)[
            1
        ]
        regions = materials * len(counts) + theory_of[np.searchsorted(sorted(counts), self.type_of)]
        element_rows = {
            name: rows_by_kind(mesh.cells, self.cell_of[rows]) for name, rows in element_sets.items()
        }
        return replace(
            mesh,
            node_labels=np.concatenate([each.nodes.labels for each in geometries]),
            node_instances=np.repeat(
                np.array([each.name for each in geometries], object),
                [len(each.nodes.labels) for each in geometries],
            ),
            formulation=next(iter(theories))
            if len(theories) == 1 and theories <= set(FORMULATIONS)
            else None,
            is_planar=bool(theories) and theories <= set(FORMULATIONS),
            node_sets=node_sets,
            element_sets={name: rows for name, rows in element_rows.items() if rows},
            regions=regions[mesh.cell_order],
            local_axes=self.local_axes[mesh.cell_order],
            skipped=skipped,
            warnings=tuple(self.warnings),
        )

    def _sets(self, root: Any, materials: np.ndarray) -> tuple[dict[str, np.ndarray], dict[str, np.ndarray]]:
        node_sets, element_sets = {}, {}
        for group in root.get("MATERIAL", {}).values():
            element_sets[text_of(group.attrs["MYNAME"])] = np.flatnonzero(
                materials == group.attrs["MYIDENTIFIER"]
            )
        for key, geometry in self.geometries.items():
            element_sets[geometry.name] = geometry.first_element + np.arange(len(geometry.elements.labels))
            for group in root["GEOMETRY"][key].get("GEOMETRYSETS", {}).values():
                if group.attrs["MYSETINDEXTYPE"] != 1:  # faces and edges
                    continue
                name = f"{geometry.name}.{text_of(group.attrs['MYSETNAME'])}"
                labels = whole_dataset(group["MYGEOMETRYSETDATA"]).ravel()
                if group.attrs["MYSETTYPE"] == 0:
                    node_sets[name] = geometry.first_node + geometry.nodes.require(labels, "node")
                else:
                    element_sets[name] = geometry.first_element + geometry.elements.require(labels, "element")
        return node_sets, element_sets

    def samples(self, geometry: _Geometry, variable: Any, remarks: Remarks) -> Iterator[Samples]:
        values, location = whole_dataset(variable["MYVALUES"]), int(variable.attrs["MYLOCATION"])
        if values.shape[1:] != (6,) or variable.attrs.get("MYENTITY", 1) != 1 or location not in _LOCATIONS:
            raise InputError(f"{_STRESS} is not six real components at nodes or in elements. Export it so.")
        numbering, thing = (geometry.nodes, "node") if location == _NODES else (geometry.elements, "element")
        labels = (
            whole_dataset(variable["MYGEOMETRYIDS"]).ravel()
            if "MYGEOMETRYIDS" in variable
            else numbering.labels
        )
        rows = numbering.require(distinct(labels, thing).labels, thing)
        is_local = (
            _local_systems(
                variable.file["VMAP/SYSTEM"], np.array(variable.attrs.get("MYCOORDINATESYSTEM", -1))
            )
            > 0
        )
        if is_local or (location == _NODES and self.local_axes.any()):
            remarks.warnings.append(
                "the stress may be in local axes. Critical planes are then in those axes. "
                "Critical distances and McDiarmid's cases need global stress."
            )
        if location == _NODES:
            require_size(len(values), len(rows), "rows")
            yield NodeSamples(nodes=geometry.first_node + rows, values=values)
            return
        elements = geometry.first_element + rows
        numbers, which = np.unique(self.type_of[elements], return_inverse=True)
        types = [self.types[number] for number in numbers.tolist()]
        counts = np.array([_rows_in(each, location) for each in types], int)[which]
        require_size(len(values), int(counts.sum()), "rows")
        starts = np.cumsum(counts) - counts
        for index, each in enumerate(types):
            for is_turned in (False, True) if each.kind else ():
                chosen = (which == index) & ((self.local_axes[elements] > 0) == is_turned)
                if chosen.any():
                    own = values[starts[chosen, None] + np.arange(counts[chosen][0])]
                    yield from _layers(
                        each, location, self.cell_of[elements[chosen]], own, is_turned, remarks
                    )


def _stress_field(path: Path, root: Any, model: _Model) -> Iterator[SampledField]:
    states = [root["VARIABLES"][name] for name in sorted(root.get("VARIABLES", ()), key=_number)]
    keys = {state.name: [key for key in model.geometries if f"{key}/{_STRESS}" in state] for state in states}
    held = [state for state in states if keys[state.name]]
    if not held:
        return
    locations = {int(held[0][key][_STRESS].attrs["MYLOCATION"]) for key in keys[held[0].name]}
    lacking = [
        each.name
        for key, each in model.geometries.items()
        if any(key not in keys[state.name] for state in held)
    ]
    metadata = (
        [text_of(cell) for cell in whole_dataset(root["SYSTEM/METADATA"]).ravel()]
        if "SYSTEM/METADATA" in root
        else []
    )
    is_from_pylife = any("pylife" in cell.lower() for cell in metadata)
    yield SampledField(
        name=_STRESS,
        location=" and ".join(_LOCATIONS.get(location, "faces") for location in sorted(locations)),
        width=6,
        component_names=COMPONENTS,
        step_names=tuple(map(_state_name, held)),
        steps=partial(_steps, path, model, {state.name: keys[state.name] for state in held}),
        doubt="pyLife wrote this file, and may have kept Abaqus's order" if is_from_pylife else "",
        notes=("The table of units in a VMAP file is not used, since solvers fill it in blindly.",),
        caveats=missing_steps(_STRESS, len(held), len(states)),
        warnings=(
            *(
                f"{name} lacks stress in some or all states, so its nodes cannot be assessed."
                for name in lacking
            ),
        ),
    )


def _steps(
    path: Path, model: _Model, states: dict[str, list[str]], _: Mesh, remarks: Remarks
) -> Iterator[list[Samples]]:
    with open_hdf5(path) as file:
        for state, keys in states.items():
            with inside(state):
                step = [
                    each
                    for key in keys
                    for each in model.samples(model.geometries[key], file[state][key][_STRESS], remarks)
                ]
            yield step


def _state_name(state: Any) -> str:
    name = text_of(state.attrs.get("MYSTATENAME", b"")) or state.name.rpartition("/")[2]
    return f"{name}, {time_name(state.attrs['MYTOTALTIME'])}" if "MYTOTALTIME" in state.attrs else name


def _number(name: str) -> tuple[int, str]:
    return int(re.sub(r"\D", "", name) or 0), name


def _types(system: Any) -> dict[int, _Type]:
    rules = whole_dataset(system["INTEGRATIONTYPES"]).ravel() if "INTEGRATIONTYPES" in system else ()
    abscissas = {
        int(rule["myIdentifier"]): np.reshape(rule["myAbscissas"], (rule["myNumberOfPoints"], -1))
        for rule in rules
        if rule["myNumberOfPoints"] > 0
    }
    types = {}
    for row in whole_dataset(system["ELEMENTTYPES"]).ravel():
        name, nodes = text_of(row["myTypeName"]), int(row["myNumberOfNodes"])
        shape = next((_SHAPES[word[:3]] for word in name.upper().split("_") if word[:3] in _SHAPES), "?")
        kind = next(
            (kind for kind in ELEMENTS if kind.startswith(shape) and CELL_TYPES[kind].nodes == nodes), None
        )
        theory = "solid" if kind and not is_sheet(kind) else "axisymmetric" if "_AX_" in name else ""
        if match := re.fullmatch(r"Abaqus: (\w+)", text_of(row["myTypeDescription"])):
            name, known = match[1], element_type(match[1])
            kind, theory = (known.kind, known.theory) if known else (None, "")
        rule = abscissas.get(int(row["myIntegrationType"]), np.empty((0, 3)))
        types[int(row["myIdentifier"])] = _Type(name, kind, theory, rule, nodes)
    return types


def _local_systems(system: Any, numbers: np.ndarray, with_origin: bool = False) -> np.ndarray:
    """For each coordinate system in `numbers`, a number of its own, or 0 if it is the global one."""
    local = [
        row["myIdentifier"]
        for row in (whole_dataset(system["COORDINATESYSTEM"]).ravel() if "COORDINATESYSTEM" in system else ())
        if row["myType"] != _RIGHT_HANDED
        or not np.allclose(row["myAxisVectors"], np.eye(3).ravel())
        or (with_origin and np.any(row["myReferencePoint"]))
    ]
    return np.where(np.isin(numbers, local), np.abs(numbers) + 1, 0)


def _rows_in(found: _Type, location: int) -> int:
    return {_CELLS: 1, _POINTS: len(found.abscissas), _ELEMENT_NODES: found.nodes}[location]


def _layers(
    found: _Type, location: int, cells: np.ndarray, values: np.ndarray, is_turned: bool, remarks: Remarks
) -> Iterator[CellSamples]:
    assert found.kind is not None
    element, depth = ELEMENTS[found.kind], 2 if is_sheet(found.kind) else 3
    is_thin = depth == 2 and found.theory not in FORMULATIONS
    samples = partial(CellSamples, cells=cells, in_unknown_axes=is_turned or is_thin)
    heights = np.zeros(values.shape[1])
    if location == _POINTS and found.abscissas.shape[1] > depth:
        heights = found.abscissas[:, depth]
    if is_thin and found.theory != "membrane" and not np.ptp(heights):
        message = f"{found.name} elements have one stress through their thickness. Export both surfaces."
        remarks.caveats.append(Caveat("one_surface", message))
    if location != _POINTS:
        places = element.centre[None] if location == _CELLS else None
        yield samples(values=values, places=places, from_centroids=len(found.abscissas) == 1)
        return
    if found.kind.startswith("pyramid") and len(heights) > 1:
        raise InputError(
            "where the integration points of its pyramids lie is not known. Export nodal stress."
        )
    # VMAP's reference elements run from -1 to 1, except along the sides of a triangle or tetrahedron.
    corners, simplex = (
        element.linear.nodes[:, :depth].copy(),
        element.simplex_axes * (element.simplex_axes > 1),
    )
    corners[:, simplex:] = 2 * corners[:, simplex:] - 1
    for surface, height in enumerate(np.unique(heights)):
        places = reference_places(element, corners, found.abscissas[heights == height, :depth])
        if len(places) > 1 and not (-1e-6 <= places.min() <= places.max() <= 1 + 1e-6):
            raise damaged(f"the integration points of {found.name} lie outside the element")
        yield samples(values=values[:, heights == height], places=places, surface=surface)
