"""Pores from a CT scan: read, placed in the mesh, and ranked by danger."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, doubt, warn
from ..loading.stress import real_array
from ..material.defect_limits import SMALLEST, positive
from ..result import RankedPores
from ..tables import read_table
from .body import Casting
from .size_law import RADIUS_PER_SIZE, SizeLaw, is_interior
from .size_table import column_named, columns_named, micrometres_in_unit, read_sizes

_AXIS = r"((pos(ition)?|cent(er|re|roid)) )?{0}|{0} (pos(ition)?|cent(er|re|roid))"


class Pores(NamedTuple):
    names: np.ndarray
    positions: np.ndarray
    """(pores, 3) in mm."""
    sizes: np.ndarray
    notes: tuple[str, ...] = ()


class Placed(NamedTuple):
    pores: Pores
    depths: np.ndarray
    nodes: np.ndarray
    weights: np.ndarray


def pores_from(given: Any, length_scale: float) -> Pores:
    """From a table's path, or from rows of x, y and z in mm and the size in µm."""
    if isinstance(given, str | PathLike):
        return _read(Path(given), length_scale)
    rows = np.asarray(real_array(given, "pores"), float)
    if rows.ndim != 2 or rows.shape[1] != 4 or not len(rows) or not np.isfinite(rows).all():
        raise InputError(
            f"pores are shaped {rows.shape}. Give finite rows of x, y, z and size, or a table's path."
        )
    return Pores(_numbered(len(rows)), rows[:, :3], positive("pore size", rows[:, 3]))


def place(pores: Pores, body: Casting) -> Placed:
    """A pore that is open to the surface may have its centre outside the mesh, by up to its radius."""
    points = body.folded(pores.positions)
    nodes, weights = body.weights(points, RADIUS_PER_SIZE * pores.sizes)
    inside = weights.any(axis=1)
    cure = "Give positions in the frame and the unit of the results."
    if not inside.any():
        raise InputError(f"no pore lies in the mesh. {cure}")
    if not inside.all():
        warn(
            f"{np.count_nonzero(~inside)} of {len(points)} pores, such as {pores.names[~inside][0]}, "
            f"lie outside the mesh and have no result. {cure}"
        )
    depths = np.full(len(points), np.nan)
    depths[inside] = body.depths(points[inside]) * body.solid.holds(points[inside], grazing=True)
    return Placed(pores, depths, nodes, weights)


def rank(placed: Placed, materials: Sequence[tuple[SizeLaw, np.ndarray]]) -> tuple[RankedPores, np.ndarray]:
    """For each material, its law and the scale needed at each node, which is NaN off that material.

    Also returns the dangers in the order of `placed`.
    """
    pores, depths = placed.pores, placed.depths
    danger, allowable = np.full((2, len(depths)), np.nan)
    for law, at_nodes in materials:
        needed = np.maximum((placed.weights * at_nodes[placed.nodes]).sum(axis=1), 0)
        needed[np.isnan(depths)] = np.nan
        danger = np.fmax(danger, needed / law.scale(pores.sizes, depths))
        allowable = np.fmin(allowable, law.allowable(needed, depths))
    location = np.select(
        [np.isnan(depths), is_interior(pores.sizes, depths)], ["outside", "interior"], "subsurface"
    )
    order = np.argsort(-danger, kind="stable")
    columns = pores.names, pores.positions, pores.sizes, depths, location, allowable, danger
    return RankedPores._make(column[order] for column in columns), danger


def _read(path: Path, length_scale: float) -> Pores:
    table = read_table(path)
    positions = []
    for axis in "xyz":
        if (column := column_named(table, _AXIS.format(axis))) is None:
            raise InputError(f"{path}: there is no column {axis}. Name the columns x, y, z and sqrt_area.")
        unit = micrometres_in_unit(table, column)
        positions.append(table.numbers(column) * (length_scale if unit is None else unit / 1000))
    sizes, named = read_sizes(table), columns_named(table, r"((pore|defect) )?(name|id|no|label)|pore|defect")
    if not sizes.has_unit and sizes.values.min() < SMALLEST:
        doubt(
            "pore_unit",
            f"{path}: the sizes have no unit and were taken as µm, but a CT scan of a part does not resolve "
            f"{sizes.values.min():g} µm. Put the unit in the heading, such as diameter [mm].",
        )
    names = np.array(named[0].cells) if named else _numbered(len(table.lines))
    return Pores(names, np.column_stack(positions), sizes.values, (*table.notes, sizes.note))


def _numbered(count: int) -> np.ndarray:
    return np.arange(1, count + 1).astype(str)
