"""A material card as the text of a TOML file."""

from pathlib import Path
from typing import Any

import tomli_w

from ..errors import InputError, located
from .card import Material


def require_card_name(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a card is written as TOML. End the name in .toml.")


def written_card(keys: dict[str, Any], command: str) -> str:
    """Keys of None are left out. Raises InputError unless the rest make a valid card."""
    keys = _writable(keys)
    with located(f"the card from critplane {command} is not valid"):
        Material(**keys)
    header = f"# MPa and mm. Fatigue limits are amplitudes. Written by critplane {command}."
    return f"{header}\n{tomli_w.dumps({'format_version': 1, **keys})}"


def _writable(value: Any) -> Any:
    if isinstance(value, str):  # `read_toml` refuses an escape such as \n, as the mark of a Windows path
        return "".join(letter if letter.isprintable() else " " for letter in value)
    if isinstance(value, list):
        return list(map(_writable, value))
    if isinstance(value, dict):
        return {_writable(key): _writable(item) for key, item in value.items() if item is not None}
    return value
