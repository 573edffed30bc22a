"""The lines that a run ends with."""

from collections.abc import Iterator

import numpy as np

from ..model import Model
from ..result import MEANINGS, FatigueMap, Flag, flag_counts
from ..verdict.outcome import HotSpot, Outcome, Verdict
from ..verdict.places import coordinates
from .defects import defect_summary
from .tables import Rows, aligned


def summary(outcome: Outcome) -> Iterator[str]:
    yield from verdict_lines(outcome.verdict)
    for shown in outcome.maps:
        yield ""
        yield _headline(shown, outcome.excluded)
        yield from (f"  {line}" for line in _hot_spot_lines(outcome, shown))
        for flag, count in flag_counts(shown.flags).items():
            yield f"  {count} of {len(shown.flags)} nodes flagged {flag.name}: {MEANINGS[flag]}"
        yield from (f"  {line}" for line in defect_summary(outcome, shown))


def verdict_lines(verdict: Verdict) -> Iterator[str]:
    yield f"Verdict: {verdict.word}"
    yield from (f"  {reason}" for reason in verdict.reasons)
    yield from (f"  Doubt ({each.kind}): {each.message}" for each in verdict.doubts)
    yield from (f"  Note ({each.kind}): {each.message}" for each in verdict.notes)


def _headline(shown: FatigueMap, excluded: np.ndarray) -> str:
    title = f"{shown.name} ({shown.choices})" if shown.choices else shown.name
    values = shown.values[~excluded]
    among = f"{len(values)} nodes"
    if (known := np.count_nonzero(~np.isnan(values))) < len(excluded):
        among = f"the {known} nodes {'that are judged' if excluded.any() else 'with a result'}"
    return f"{title}: {np.count_nonzero(values > 1)} of {among} {shown.excess}"


def _hot_spot_lines(outcome: Outcome, shown: FatigueMap) -> Iterator[str]:
    for spots in spots_apart(outcome.hot_spots[shown.name]):
        rows = hot_spot_rows(outcome.model, shown, spots)
        yield from aligned(rows, left=[len(rows[0]) - 1])
        numbers_by_mesh: dict[str, list[str]] = {}
        for row, spot in zip(rows[1:], spots, strict=True):
            if spot.mesh:
                numbers_by_mesh.setdefault(spot.mesh, []).append(row[0])
        if numbers_by_mesh:
            yield "Mesh: " + "; ".join(
                f"{mesh} at {', '.join(each)}" for mesh, each in numbers_by_mesh.items()
            )


def spots_apart(spots: list[HotSpot]) -> list[list[HotSpot]]:
    """The real ones and the singular ones, if there are any."""
    groups = [[spot for spot in spots if spot.is_singular == is_singular] for is_singular in (False, True)]
    return [group for group in groups if group]


def hot_spot_rows(model: Model, shown: FatigueMap, spots: list[HotSpot]) -> Rows:
    """The last column holds the flags."""
    header = ["singular" if spots[0].is_singular else "hot spot"]
    if model.node_instances is not None:
        header.append("instance")
    header += ["node"] if model.points is None else ["node", "x", "y", "z"]
    rows = [[*header, *(column.heading for column in shown.columns), ""]]
    for spot in spots:
        node = spot.node
        row = [spot.number]
        if model.node_instances is not None:
            row.append(model.node_instances[node])
        row += [str(model.node_labels[node]), *coordinates(model, node)]
        row += [format(column.values[node], column.format) for column in shown.columns]
        rows.append([*row, Flag(int(shown.flags[node])).name or ""])
    return rows
