"""What a run says of defects: its last lines, and the table of pores."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..formats.csv import inert
from ..model import Model
from ..result import FatigueMap, RankedPores
from ..verdict.outcome import Outcome
from .tables import aligned, write_rows

_SHOWN = 5
_HEADER = ("pore", "x", "y", "z", "size_um", "depth_mm", "location", "allowable_size_um", "danger")


def smallest_defect(outcome: Outcome, shown: FatigueMap) -> int | None:
    """Of the nodes that are not excluded, the one that bears the least."""
    if shown.allowable_defect_size is None:
        return None
    sizes = np.where(outcome.excluded, np.nan, shown.allowable_defect_size)
    if not len(tied := np.flatnonzero(sizes == np.fmin.reduce(sizes))):
        return None
    return int(tied[shown.holds_own_result[tied].argmax()])


def defect_summary(outcome: Outcome, shown: FatigueMap) -> Iterator[str]:
    model = outcome.model
    if (sizes := shown.allowable_defect_size) is not None and (
        node := smallest_defect(outcome, shown)
    ) is not None:
        yield f"smallest allowable defect: {sizes[node]:.5g} µm, at node {model.node_labels[node]}"
    if shown.failure_probability is not None:
        yield f"failure probability: {shown.failure_probability:.3g}"
    if (pores := shown.pores) is not None:
        assessed = int(np.count_nonzero(~np.isnan(pores.danger)))
        yield f"{np.count_nonzero(pores.danger > 1)} of the {assessed} pores with a result are too large"
        yield from aligned(
            [_HEADER, *(_row(model, pores, index, 4) for index in range(min(assessed, _SHOWN)))]
        )


def write_pores(path: Path, outcome: Outcome) -> None:
    """Each criterion's ranking in turn."""
    rows = [["criterion", "rank", *_HEADER]]
    for shown in outcome.maps:
        assert shown.pores is not None
        for index in range(len(shown.pores.name)):
            pore, *cells = _row(outcome.model, shown.pores, index, 9)
            rows.append([shown.name, str(index + 1), inert(pore), *cells])
    write_rows(path, rows)


def _row(model: Model, pores: RankedPores, index: int, digits: int) -> list[str]:
    name, position, *others = (column[index] for column in pores)
    cells = name, *position / model.length_scale, *others
    return [cell if isinstance(cell, str) else f"{float(f'{cell:.{digits}g}'):.9g}" for cell in cells]
