"""What a run says of defects: its last lines, and the table of pores."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..files import replacing
from ..formats.csv import inert
from ..model import Model
from ..result import RankedPores, Result
from .summary import aligned

_SHOWN = 5
_HEADER = ("pore", "x", "y", "z", "size_um", "depth_mm", "location", "allowable_size_um", "danger")


def defect_summary(model: Model, result: Result) -> Iterator[str]:
    if (sizes := result.allowable_defect_size) is not None and not np.isnan(sizes).all():
        node = int(np.nanargmin(sizes))
        node = (
            node if result.source is None or sizes[result.source[node]] > sizes[node] else result.source[node]
        )
        yield f"  smallest allowable defect: {sizes[node]:.5g} µm, at node {model.node_labels[node]}"
    if result.failure_probability is not None:
        yield f"  failure probability: {result.failure_probability:.3g}"
    if (pores := result.pores) is not None:
        assessed = int(np.count_nonzero(~np.isnan(pores.danger)))
        yield f"  {np.count_nonzero(pores.danger > 1)} of the {assessed} pores with a result are too large"
        rows = [list(_HEADER), *(_row(model, pores, index, 4) for index in range(min(assessed, _SHOWN)))]
        yield from (f"  {line}" for line in aligned(rows))


def pore_table_path(output: Path) -> Path:
    return output.with_name(f"{output.stem}_pores.csv")


def write_pores(path: Path, model: Model, results: dict[str, Result]) -> None:
    """Each criterion's ranking in turn."""
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["criterion", "rank", *_HEADER])
        for name, result in results.items():
            assert result.pores is not None
            for index in range(len(result.pores.name)):
                pore, *cells = _row(model, result.pores, index, 9)
                writer.writerow([name, index + 1, inert(pore), *cells])


def _row(model: Model, pores: RankedPores, index: int, digits: int) -> list[str]:
    name, position, *others = (column[index] for column in pores)
    cells = name, *position / model.length_scale, *others
    return [cell if isinstance(cell, str) else f"{float(f'{cell:.{digits}g}'):.9g}" for cell in cells]
