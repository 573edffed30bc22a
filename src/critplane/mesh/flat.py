"""A flat model as one layer of solid cells, so that all that serves solids serves it too."""

from collections.abc import Mapping

import numpy as np

from ..errors import InputError, unknown
from ..model import Model
from .catalogue import QUAD, QUAD8, QUAD9, SOLIDS, TRIANGLE, TRIANGLE6

FORMULATIONS = ("plane_stress", "plane_strain", "axisymmetric")
FLAT_OR_SHELL = (
    "the mesh is flat, and nothing tells whether it is a shell or a section. For a section, give "
    "--formulation plane_stress, plane_strain or axisymmetric."
)
PRISMS = {
    "triangle": (TRIANGLE, "wedge"),
    "triangle6": (TRIANGLE6, "wedge15"),
    "quad": (QUAD, "hexahedron"),
    "quad8": (QUAD8, "hexahedron20"),
    "quad9": (QUAD9, "hexahedron27"),
}
"""Each flat cell's shape, and the solid that has this shape as its side t = 0."""

_LAYERS = (0.0, 0.5, 1.0)
_ROUNDING = 1e-6  # of the model's size


def formulation_of(model: Model, declared: str | None) -> str | None:
    if declared and model.formulation not in (None, declared):
        raise InputError(f"the model is {model.formulation}, not {declared}. Leave out the formulation.")
    return declared or model.formulation


def is_flat(points: np.ndarray, cells: Mapping[str, np.ndarray]) -> bool:
    """Whether there are triangles or quadrilaterals, all in the plane z = 0, and no solids."""
    names = {name for name, block in cells.items() if len(block)}
    if names & SOLIDS.keys() or not names & PRISMS.keys():
        return False
    places = np.concatenate([points[np.ravel(cells[name])] for name in names & PRISMS.keys()])
    return bool(np.abs(places[:, 2]).max() <= _ROUNDING * np.ptp(places, axis=0).max())


def extruded(
    points: np.ndarray, cells: dict[str, np.ndarray], formulation: str
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Prisms on the flat cells. The nodes keep their indices, and their copies follow layer by layer."""
    if formulation not in FORMULATIONS:
        raise InputError(unknown("formulation", formulation, FORMULATIONS))
    if not is_flat(points, cells):
        raise InputError(
            f"a {formulation} model must consist of triangles and quadrilaterals in the plane z = 0. "
            "Move it there, or leave out the formulation."
        )
    radii = np.concatenate([points[block.ravel(), 0] for block in cells.values()])
    if formulation == "axisymmetric" and radii.min() < -_ROUNDING * radii.max():
        raise InputError(
            f"an axisymmetric model has x as its radius and y as its axis, but x goes down to "
            f"{radii.min():.6g}. Move the section to x >= 0."
        )
    # Taller than any cell is wide, so that the cells' own sizes set every tolerance.
    height = 2 * max(np.ptp(points[block], axis=1).max() for block in cells.values())
    layers = [np.column_stack([points[:, :2], np.full(len(points), height * layer)]) for layer in _LAYERS]
    prisms = {}
    for name, block in cells.items():
        shape, solid = PRISMS[name]
        places = SOLIDS[solid].nodes
        beneath = (places[:, None, :2] == shape.nodes[:, :2]).all(axis=2).argmax(axis=1)
        prisms[solid] = block[:, beneath] + len(points) * np.searchsorted(_LAYERS, places[:, 2])
    return np.vstack(layers), prisms
