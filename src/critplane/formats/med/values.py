"""One step of a MED field: at nodes, in cells, at Gauss points or at the nodes of each element."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...errors import InputError
from ...mesh.extrapolation import ELEMENTS, reference_places
from ...mesh.grouping import is_sheet
from ...mesh.samples import CellSamples, first_numbers
from ..arrays import as_integers, require_size
from ..cells import CELL_TYPES
from ..contents import Mesh
from ..damage import damaged
from ..datasets import text_of, whole_dataset
from .mesh import LAYOUTS, by_column

_NO_PROFILE = "MED_NO_PROFILE_INTERNAL"
# code_aster names a rule after its points, its layers and the suffix ASTER_SP.
_LAYERS = re.compile(r"_(\d+)_*ASTER_SP")


def table(step: Any, mesh: Mesh, width: int) -> np.ndarray:
    """(nodes or cells, width), with NaN where the step has no value."""
    values = np.full((mesh.node_count if "NOE" in step else mesh.stored_cells, width), np.nan)
    for name, support in step.items():
        first, count = 0, mesh.node_count
        if name != "NOE":
            if "NOE" in step or name[4:] not in LAYOUTS:
                continue
            kind = LAYOUTS[name[4:]].name
            first, count = first_numbers(mesh.cells)[kind], len(mesh.cells[kind])
        for rows, stored, _ in _profiles(support, count, width):
            require_size(stored.shape[1], 1, "values in an entity")
            values[first + rows] = stored[:, 0]
    return values


def samples(step: Any, mesh: Mesh, width: int) -> Iterator[tuple[str, CellSamples]]:
    """With the kind of their cells. The values still have the field's own `width` columns."""
    for name, support in step.items():
        layout = LAYOUTS.get(name[4:])
        if not layout or layout.name not in ELEMENTS:
            continue
        kind, first = layout.name, first_numbers(mesh.cells)[layout.name]
        for rows, stored, rule in _profiles(support, len(mesh.cells[kind]), width):
            if name.startswith("NOE."):
                require_size(stored.shape[1], CELL_TYPES[kind].nodes, f"values in a {kind} cell")
                yield kind, CellSamples(cells=first + rows, values=layout.ordered(stored))
                continue
            layers = int(match[1]) if (match := _LAYERS.search(rule)) else 1
            if layers > 1 and not is_sheet(kind):
                raise InputError(f"its {kind} cells have layers, which cannot be read. Export SIGM_NOEU.")
            # The layers of one point lie together, though the rule lists the points layer by layer.
            stored = stored.reshape(len(rows), -1, layers, width)
            places = _places(step.file, rule, name[4:], stored.shape[1], layers)
            for layer in range(layers):
                yield (
                    kind,
                    CellSamples(cells=first + rows, values=stored[:, :, layer], places=places, surface=layer),
                )


def has_layers(step: Any) -> bool:
    rules = (
        text_of(part.attrs.get("GAU", b""))
        for name in step
        if name[4:6] in ("QU", "TR")
        for part in step[name].values()
    )
    return any(map(_LAYERS.search, rules))


def _profiles(support: Any, count: int, width: int) -> Iterator[tuple[np.ndarray, np.ndarray, str]]:
    """Some entities, their values shaped (entities, points, width), and the name of their rule."""
    for profile, part in support.items():
        rows = np.arange(count)
        if profile != _NO_PROFILE:
            rows = as_integers(whole_dataset(part.file[f"PROFILS/{profile}/PFL"]), "entries of a profile") - 1
            if ((rows < 0) | (rows >= count)).any():
                raise damaged(f"the profile {profile} names an entity that is not in the mesh")
        values, points = whole_dataset(part["CO"]), int(part.attrs["NGA"])
        require_size(values.size, width * len(rows) * points, f"values in {part.name}")
        yield rows, values.reshape(width, -1, points).transpose(1, 2, 0), text_of(part.attrs.get("GAU", b""))


def _places(file: Any, rule: str, code: str, points: int, layers: int) -> np.ndarray:
    layout = LAYOUTS[code]
    element = ELEMENTS[layout.name]
    if points == 1:
        return element.centre[None]
    if not rule:
        raise InputError(
            f"it does not say where the Gauss points of its {code} cells lie. Export nodal stress."
        )
    group = file["GAUSS"][rule]
    nodes, places = (by_column(group[name], int(group.attrs["DIM"])) for name in ("COO", "GAU"))
    require_size(len(places), points * layers, f"points in {rule}")
    if len(np.unique(places[:points], axis=0)) < points:
        raise InputError(f"the points of the rule {rule} coincide. Export nodal stress for each layer.")
    return reference_places(element, layout.ordered(nodes[None])[0, : len(element.corners)], places[:points])
