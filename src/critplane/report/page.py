"""The report of a run, as one HTML file."""

from collections.abc import Callable, Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ..life.damage_result import DamageResult
from ..model import Model
from ..result import MEANINGS, Result
from .damage import damage_rows
from .defects import defect_summary
from .explanation import Explanation, node_name
from .figures import image
from .map_plots import MapPictures
from .maps import Map, Scale
from .markup import Markup, bullets, table, tag, write_page
from .node_page import anchor, explanation_section
from .record_tables import record_sections
from .skin import Skin
from .summary import hot_spot_rows
from .verdict import conclusion_of, worst_first

Explain = Callable[[str, int], Explanation]

_EXPLAINED = 3  # of the worst criterion's hot spots; of the others', the first
_KEY = (
    "Numbers are hot spots; a dotted one is hidden in this view. Hatched areas are flagged, "
    "and dark grey ones have no result."
)


def write_report(
    path: Path, model: Model, maps: list[Map], skin: Skin | None, record: Mapping[str, Any], explain: Explain
) -> None:
    maps, verdict = worst_first(maps), conclusion_of(model, maps, record)
    pictures = None if skin is None else MapPictures(skin, Scale.of(maps), maps[0])
    explanations = [
        explain(each.name, node)
        for each in maps
        if isinstance(each.result, Result)
        for node in each.spots[: _EXPLAINED if each is maps[0] else 1]
    ]
    title = f"Fatigue report: {Path(record['job']['results'][0]).name}"
    origin = (
        f"critplane {record['critplane_version']}, {datetime.now(UTC):%Y-%m-%d %H:%M} UTC. Stress is in MPa."
    )
    body = [
        tag("h1", title),
        tag("p", origin, kind="quiet"),
        tag(
            "section",
            tag("strong", verdict.headline),
            bullets(verdict.reasons),
            kind=f"verdict {verdict.kind}",
        ),
        _map(pictures, maps[0]),
        *_hot_spots(model, maps, {anchor(each.criterion, each.node) for each in explanations}),
        *_compared(model, maps, pictures),
        *_warnings(maps, record["warnings"]),
        tag("h2", "Explanations"),
        *(explanation_section(model, each) for each in explanations),
        tag("p", _beyond(maps[0]), kind="quiet"),
        *record_sections(record),
    ]
    write_page(path, title, body)


def _map(pictures: MapPictures | None, worst: Map) -> Markup:
    if pictures is None:
        return tag("p", "The input has no mesh, so there is no picture of the map.", kind="quiet")
    description = f"The {worst.quantity} by {worst.name} on the surface."
    return tag("figure", image(pictures.of_worst, description), tag("figcaption", f"{description} {_KEY}"))


def _hot_spots(model: Model, maps: list[Map], anchors: set[str]) -> Iterator[Markup]:
    yield tag("h2", "Hot spots")
    for each in maps:
        result = each.result
        if isinstance(result, DamageResult):
            header, *rows = damage_rows(model, result, each.spots)
        else:
            header, *rows = hot_spot_rows(model, result, each.spots)
        for row, node in zip(rows, each.spots, strict=True):
            if (target := anchor(each.name, node)) in anchors:
                row[0] = tag("a", row[0], href=f"#{target}")
        yield tag("h3", each.name)
        yield table([*header[:-1], "flags"], rows) or tag("p", "There are none.")
        if isinstance(result, Result) and (lines := list(defect_summary(model, result))):
            yield tag("pre", "\n".join(lines))


def _compared(model: Model, maps: list[Map], pictures: MapPictures | None) -> Iterator[Markup]:
    if len(maps) < 2:
        return
    quantity, spots = maps[0].quantity, maps[0].spots[:1]
    header = ["", f"greatest {quantity}", "at", *(f"at {node_name(model, node)}" for node in spots)]
    rows = [
        [
            each.name,
            f"{each.peak:#.4g}",
            node_name(model, each.spots[0]) if each.spots else "",
            *(f"{each.values[node]:#.4g}" for node in spots),
            np.count_nonzero(each.values > 1),
            np.count_nonzero(each.flagged),
        ]
        for each in maps
    ]
    yield tag("h2", "Methods compared" if quantity == "damage" else "Criteria compared")
    yield table([*header, "nodes above 1", "flagged"], rows)
    if pictures is not None:
        yield tag("figure", image(lambda: pictures.of_each(maps), "The maps side by side, on one scale."))


def _warnings(maps: list[Map], warnings: list[str]) -> Iterator[Markup]:
    flags = [
        [each.name, flag.name, count, MEANINGS[flag]]
        for each in maps
        for flag, count in each.flag_counts.items()
    ]
    yield tag("h2", "Warnings and flags")
    yield bullets(dict.fromkeys(warnings)) if warnings else tag("p", "The run gave no warning.")
    yield table(["", "flag", "nodes", "meaning"], flags) or tag("p", "No node is flagged.")


def _beyond(worst: Map) -> str:
    if worst.quantity == "damage":
        return (
            "Counted damage is not traced node by node. The table of hot spots gives what is known of each."
        )
    return "For any other node, run: critplane explain RESULT --node LABEL -o node.html"
