"""The lines that a run ends with."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..model import Model
from ..result import MEANINGS, Flag, Result
from .hot_spots import hot_spots

_LIVES = ("cycles_to_failure", "damage")


def summary(model: Model, result: Result, count: int = 5) -> Iterator[str]:
    """One criterion's verdict, hot spots and flag counts."""
    nodes, over = len(result.utilization), np.count_nonzero(result.utilization > 1)
    hold = result.settings["hold"]
    choices = ", ".join(filter(None, [result.settings["amplitude"], hold and f"{hold} stress held"]))
    title = f"{result.criterion} ({choices})" if choices else result.criterion
    assessed = np.count_nonzero(~np.isnan(result.utilization))
    among = f"{nodes} nodes" if assessed == nodes else f"the {assessed} nodes with a result"
    yield f"{title}: {over} of {among} exceed the fatigue limit"
    if spots := hot_spots(model, result, count):
        yield from hot_spot_lines(hot_spot_rows(model, result, spots))
    yield from flag_counts(result.flags)


def hot_spot_rows(model: Model, result: Result, spots: list[int]) -> list[list[str]]:
    """The header first. The last column holds the flags."""
    lives = [name.replace("_", " ") for name in _LIVES if getattr(result, name) is not None]
    header = ["hot spot", *place_header(model), "utilization", "safety factor", *lives, ""]
    return [header, *(_row(model, result, place, node) for place, node in enumerate(spots, 1))]


def hot_spot_lines(rows: list[list[str]]) -> list[str]:
    return [f"  {line}" for line in aligned(rows, left=[len(rows[0]) - 1])]


def flag_counts(flags: np.ndarray) -> Iterator[str]:
    for flag, meaning in MEANINGS.items():
        if flagged := np.count_nonzero(flags & flag):
            yield f"  {flagged} of {len(flags)} nodes flagged {flag.name}: {meaning}"


def place_header(model: Model) -> list[str]:
    instance = [] if model.node_instances is None else ["instance"]
    return [*instance, "node", *(["x", "y", "z"] if model.points is not None else [])]


def place_cells(model: Model, node: int) -> list[str]:
    position = []
    if model.points is not None:
        # Five digits of the model's size, so that rounding noise does not show as 1e-15.
        size = np.ptp(model.points, axis=0).max() / model.length_scale
        decimals = max(0, 4 - int(np.floor(np.log10(size or 1))))
        position = [f"{value:z.{decimals}f}" for value in model.points[node] / model.length_scale]
    instance = [] if model.node_instances is None else [model.node_instances[node]]
    return [*instance, str(model.node_labels[node]), *position]


def _row(model: Model, result: Result, place: int, node: int) -> list[str]:
    utilization, flags = result.utilization[node], Flag(int(result.flags[node]))
    return [
        str(place),
        *place_cells(model, node),
        f"{utilization:#.4g}",
        f"{1 / utilization:#.4g}",
        *(f"{values[node]:.3g}" for name in _LIVES if (values := getattr(result, name)) is not None),
        flags.name or "",
    ]


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = ()) -> list[str]:
    """A table whose columns are flush right, except those in `left`."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index in left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
