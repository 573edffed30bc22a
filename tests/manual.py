"""The pages of the manual, and their blocks of code."""

import re
from pathlib import Path
from typing import NamedTuple

import typer.main

from critplane.cli import app

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
FENCED = re.compile(r"^```(\w*) *(.*)\n((?s:.*?))^```$", re.MULTILINE)


class Block(NamedTuple):
    language: str
    label: str
    """The file to save it as, or `output`."""
    text: str


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks_of(page):
    return [Block(*found) for found in FENCED.findall(text_of(page))]


def prose_of(page):
    return FENCED.sub("", text_of(page))


def commands(command=None, name="critplane"):
    """Every command by its whole name, such as `critplane fit curve`."""
    command = command or typer.main.get_command(app)
    found = {name: command}
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def flags_of(command):
    return {flag for parameter in command.params for flag in parameter.opts if flag.startswith("-")}
