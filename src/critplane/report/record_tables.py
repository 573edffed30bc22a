"""The record of a run, as the last sections of its report."""

from collections.abc import Iterator, Mapping
from typing import Any

from ..material import Material
from .markup import Markup, table, tag

_MATERIAL_KEYS = ("material", "materials")
_DAMAGE_KEYS = ("repeats",)
_CRITERION_KEYS = ("tolerance", "off_angle_sense")


def record_sections(record: Mapping[str, Any]) -> Iterator[Markup]:
    job = record["job"]
    cards = {
        **job["materials"],
        **({"the rest" * bool(job["materials"]): job["material"]} if job["material"] else {}),
    }
    yield tag("h2", "Material")
    for name, card in cards.items():
        yield from [tag("h3", name)] * bool(name)
        yield _card(card)

    idle = (*_MATERIAL_KEYS, *(_CRITERION_KEYS if job["damage"] else _DAMAGE_KEYS))
    yield tag("h2", "Settings")
    yield _listed(["job key", "value"], {key: value for key, value in job.items() if key not in idle})
    for name, settings in record["criteria"].items():
        yield _listed([name, "value"], settings)
    yield tag("h3", "How the inputs were read")
    yield tag("pre", "\n".join(record["notes"]))

    rows = [
        [tag("code", each["path"], tag("div", each["sha256"])), each["bytes"], each["modified"]]
        for each in record["inputs"]
    ]
    yield tag("h2", "Inputs")
    yield table(["file and SHA-256", "bytes", "modified"], rows)


def _card(card: Mapping[str, Any]) -> Markup:
    """Without the keys that are left at their defaults."""
    stated = {key: value for key, value in card.items() if value != Material.model_fields[key].default}
    sources = stated.pop("sources", {})
    rows = [[key, value, sources.get(key.partition(".")[0], "")] for key, value in _flat(stated)]
    return table(["key", "value", "source"], rows)


def _listed(header: list[str], settings: Mapping[str, Any]) -> Markup:
    return tag(
        "div", table(header, [[key, tag("span", value)] for key, value in _flat(settings)]), kind="record"
    )


def _flat(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, list | tuple) and any(isinstance(each, Mapping) for each in value):
            value = dict(enumerate(value, 1))
        if isinstance(value, Mapping):
            if not (prefix.startswith("sets.") and key == "material"):  # the cards stand above
                yield from _flat(value, f"{prefix}{key}.")
        elif isinstance(value, list | tuple):
            yield from [(f"{prefix}{key}", ", ".join(map(_written, value)))] * bool(value)
        elif value is not None and value != "" and (value is not False or key == "error_bound_holds"):
            yield f"{prefix}{key}", _written(value)


def _written(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
