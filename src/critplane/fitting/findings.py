"""What a fit adds to a material card."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._version import __version__
from ..errors import InputError, warn
from ..files.text import read_toml
from ..material import Material, called, card_path
from ..material.card_text import written_card


@dataclass
class Findings:
    lines: list[str] = field(default_factory=list)
    """The report."""
    values: dict[str, Any] = field(default_factory=dict)
    """By the card's key, with a dot before the key within a table."""
    sources: dict[str, str] = field(default_factory=dict)
    plots: list[Callable[[Any], None]] = field(default_factory=list)
    """Each draws on one of Matplotlib's axes."""
    nothing_for_card: str = ""
    """What to say if there are no values."""

    def add(self, key: str, value: Any, source: str) -> None:
        if key in self.values:
            raise InputError(f"two series would both give {key}. Choose one with --series.")
        self.values[key], self.sources[key] = _rounded(value), f"{source}; critplane {__version__}"


def card_with(findings: Findings, base: str | None, name: str) -> str:
    """The text of the card `base`, if any, with what was found."""
    if not findings.values:
        raise InputError(f"there is nothing to put on a card. {findings.nothing_for_card}")
    keys: dict[str, Any] = {}
    if base is not None:
        material = Material.load(base)
        if material.calibration and any(not key.startswith("defects.") for key in findings.values):
            warn(
                f"{called(material)} was calibrated on notches. Its distances do not belong with new values."
            )
        if material.defect_size and findings.values.keys() & {"axial_limit", "torsion_limit"}:
            warn(f"the defect_size of {called(material)} is kept. Check that it goes with the new limits.")
        # As written, so that limits which the card only estimates do not become stated ones.
        keys = Material._keys_of(read_toml(card_path(base)))
    if "hardness" in findings.values and keys.keys() & {"axial_limit", "torsion_limit"}:
        raise InputError(
            f"{base} states limits, which the predicted defect did not set. Leave out --hardness."
        )
    sources = keys.pop("sources", {}) | findings.sources
    for key, value in findings.values.items():
        table, _, inner = key.partition(".")
        keys[table] = {**keys.get(table, {}), inner: value} if inner else value
    return written_card({"name": name} | keys | {"name": name, "sources": sources}, "fit")


def _rounded(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _rounded(item) for key, item in value.items()}
    return float(f"{value:.6g}")
