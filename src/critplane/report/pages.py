"""The HTML pages: the report of a run, and the explanation of a node. The templates escape all text."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .._version import __version__
from ..criteria.explanation import Explanation
from ..files import replacing
from ..material import Material
from ..model import Model
from ..options import CriterionOptions, DamageOptions, declared
from ..result import MEANINGS, FatigueMap, flag_counts
from ..verdict.outcome import Outcome
from ..verdict.places import node_name
from .defects import defect_summary
from .explanation import circumstances, derivation, heading
from .figures import embedded, panels
from .gallery import gallery
from .node_plots import plots_of
from .summary import hot_spot_rows, spots_apart
from .tables import Rows

# The criteria and methods list their own.
_LISTED_ELSEWHERE = {"material", "materials", *declared(CriterionOptions), *declared(DamageOptions)} - {
    "damage",
    "events",
}


def write_report(
    path: Path, outcome: Outcome, record: Mapping[str, Any], explanations: list[Explanation]
) -> None:
    maps, job = outcome.worst_first, record["job"]
    cards = job["materials"] | ({"the rest": job["material"]} if job["material"] else {})
    settings = {
        "job key": {key: job[key] for key in job if key not in _LISTED_ELSEWHERE},
        **record["criteria"],
    }
    flags = [["", "flag", "nodes", "meaning"]]
    for shown in maps:
        for flag, count in flag_counts(shown.flags).items():
            flags.append([shown.name, str(flag.name), str(count), MEANINGS[flag]])
    _write(
        path,
        "report.html",
        title=f"Fatigue report: {Path(job['results'][0]).name}",
        date=f"{datetime.now(UTC):%Y-%m-%d %H:%M}",
        record=record,
        verdict=outcome.verdict,
        worst=maps[0],
        pictures=None if outcome.model.points is None else gallery(outcome),
        hot_spots=[_hot_spots(outcome, shown, explanations) for shown in maps],
        comparison=_comparison(outcome),
        flags=flags,
        explanations=[_section(outcome.model, each) for each in explanations],
        cards={name: _card_rows(card) for name, card in cards.items()},
        settings=[[[name, "value"], *_flat(each)] for name, each in settings.items()],
    )


def write_node_page(path: Path, model: Model, explanations: Sequence[Explanation], result: Path) -> None:
    sections = [_section(model, each) for each in explanations]
    _write(
        path, "node.html", title=f"Explanation of {result.name}", version=__version__, explanations=sections
    )


def _write(path: Path, template: str, **contents: Any) -> None:
    loader = FileSystemLoader(Path(__file__).with_name("templates"))
    templates = Environment(loader=loader, autoescape=True, trim_blocks=True, undefined=StrictUndefined)
    templates.filters["column_kinds"] = _column_kinds
    page = templates.get_template(template).render(contents)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8", errors="backslashreplace")


def _column_kinds(rows: Rows) -> list[str]:
    return ["number" if all(map(_is_number, column)) else "text" for column in zip(*rows, strict=True)]


def _is_number(cell: str) -> bool:
    try:
        float(cell.rstrip("%") or 0)
    except ValueError:
        return False
    return True


def _section(model: Model, explanation: Explanation) -> dict[str, Any]:
    plots = plots_of(explanation)
    return {
        "anchor": f"{explanation.criterion}-{explanation.node}",
        "title": heading(model, explanation),
        "circumstances": circumstances(explanation),
        "arithmetic": "\n".join(derivation(explanation)),
        "picture": plots and embedded(lambda: panels(plots)),
    }


def _hot_spots(outcome: Outcome, shown: FatigueMap, explanations: list[Explanation]) -> dict[str, Any]:
    spots, tables = outcome.hot_spots[shown.name], []
    for group in spots_apart(spots):
        header, *rows = hot_spot_rows(outcome.model, shown, group)
        rows = [[row[0], spot.mesh, *row[1:]] for row, spot in zip(rows, group, strict=True)]
        tables.append([[header[0], "mesh", *header[1:-1], "flags"], *rows])
    explained = {each.node for each in explanations if each.criterion == shown.name}
    return {
        "name": shown.name,
        "spots": spots,
        "tables": tables,
        "links": {spot.number: f"{shown.name}-{spot.node}" for spot in spots if spot.node in explained},
        "defects": "\n".join(defect_summary(outcome, shown)),
    }


def _comparison(outcome: Outcome) -> Rows:
    model, maps, kept = outcome.model, outcome.worst_first, ~outcome.excluded
    first = [spot.node for spot in outcome.hot_spots[maps[0].name][:1]]
    header = ["", f"greatest {maps[0].quantity}", "at", *(f"at {node_name(model, node)}" for node in first)]
    rows = [[*header, "nodes above 1", "flagged"]]
    for shown in maps:
        worst = shown.worst_node(kept)
        greatest = ["", ""] if worst is None else [f"{shown.values[worst]:#.4g}", node_name(model, worst)]
        counts = [str(np.count_nonzero(nodes & kept)) for nodes in (shown.values > 1, shown.flagged)]
        rows.append([shown.name, *greatest, *(f"{shown.values[node]:#.4g}" for node in first), *counts])
    return rows


def _card_rows(card: Mapping[str, Any]) -> Rows:
    """Without the keys that are left at their defaults."""
    stated = {key: value for key, value in card.items() if value != Material.model_fields[key].default}
    sources = stated.pop("sources", {})
    rows = [[key, value, sources.get(key.partition(".")[0], "")] for key, value in _flat(stated)]
    return [["key", "value", "source"], *rows]


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[list[str]]:
    """Rows of a dotted key and its value."""
    for key, value in settings.items():
        if isinstance(value, list | tuple) and any(isinstance(each, Mapping) for each in value):
            value = dict(enumerate(value, 1))
        if isinstance(value, Mapping):
            if not (prefix.startswith("sets.") and key == "material"):  # the cards stand above
                yield from _flat(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            if value:
                yield [f"{prefix}{key}", ", ".join(map(_written, value))]
        elif value is not None and value != "" and (value is not False or key == "error_bound_holds"):
            yield [f"{prefix}{key}", _written(value)]


def _written(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
