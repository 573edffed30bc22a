"""A material card as the text of a TOML file."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..errors import InputError, located
from .card import Material


def require_card_name(path: Path) -> None:
    if path.suffix.lower() != ".toml":
        raise InputError(f"{path}: a card is written as TOML. End the name in .toml.")


def written_card(keys: dict[str, Any], command: str) -> str:
    """Keys of None are left out. Raises InputError unless the rest make a valid card."""
    keys = _without_none(keys)
    with located(f"the card from critplane {command} is not valid"):
        Material(**keys)
    header = f"# MPa and mm. Fatigue limits are amplitudes. Written by critplane {command}."
    return "\n".join([header, *_toml({"format_version": 1, **keys}), ""])


def _without_none(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_without_none, value))
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    return value


def _toml(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in table.items():
        if not isinstance(value, dict | list):
            written = _quoted(value) if isinstance(value, str) else repr(value)
            yield f"{_spelt(key)} = {written}"
    for key, value in table.items():
        if isinstance(value, list):
            for item in value:
                yield from ("", f"[[{prefix}{_spelt(key)}]]", *_toml(item, f"{prefix}{_spelt(key)}."))
        elif isinstance(value, dict):
            if not all(isinstance(item, dict) for item in value.values()):
                yield from ("", f"[{prefix}{_spelt(key)}]")
            yield from _toml(value, f"{prefix}{_spelt(key)}.")


def _spelt(key: str) -> str:
    return key if key.isascii() and key.isidentifier() else _quoted(key)


def _quoted(text: str) -> str:
    r"""With no short escapes such as \n, which `read_toml` refuses as the mark of a Windows path."""
    text = text.encode(errors="replace").decode().replace("\\", "\\\\").replace('"', '\\"')
    return '"' + "".join(letter if letter.isprintable() else f"\\U{ord(letter):08X}" for letter in text) + '"'
