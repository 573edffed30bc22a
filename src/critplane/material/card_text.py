"""A material card as the text of a TOML file."""

import re
from pathlib import Path
from typing import Any

import tomli_w

from ..errors import InputError, located
from .card import Material

# `read_toml` refuses the short ones, as the mark of a Windows path.
_LONG_ESCAPES = {r"\b": r"\u0008", r"\t": r"\u0009", r"\n": r"\u000A", r"\f": r"\u000C", r"\r": r"\u000D"}


def require_card_name(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a card is written as TOML. End the name in .toml.")


def written_card(keys: dict[str, Any], command: str) -> str:
    """Keys of None are left out. Raises InputError unless the rest make a valid card."""
    keys = _without_none(keys)
    with located(f"the card from critplane {command} is not valid"):
        Material(**keys)
    header = f"# MPa and mm. Fatigue limits are amplitudes. Written by critplane {command}."
    text = tomli_w.dumps({"format_version": 1, **keys}).encode(errors="replace").decode()
    return header + "\n" + re.sub(r"\\.", lambda escape: _LONG_ESCAPES.get(escape[0], escape[0]), text)


def _without_none(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_without_none, value))
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return value
