"""The keywords of an input deck and their data lines, with included files in their place."""

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...errors import InputError, located
from ...files.text import read_text

MOST_NESTED_INCLUDES = 16
MOST_INCLUDES = 10_000

# A keyword line that ends in a comma goes on in the next, if that holds a parameter.
_KEYWORD = re.compile(r"\n[ \t]*\*(?!\*)((?:.*,[ \t]*\n(?=[^*\n]*=|(?i:[ \t]*(?:generate|internal)\b)))*.*)")
_COMMENT = re.compile(r"\n[ \t]*\*\*.*")
_ENTRY = re.compile(r'(?:"[^"]*"|[^,"])+')
_WITH_INPUT_FILE = ("NODE", "ELEMENT")


@dataclass
class Keyword:
    name: str
    """In capitals and without spaces, as are the names of the parameters."""
    parameters: dict[str, str]
    place: str
    data: list[str] = field(default_factory=list)

    def name_in(self, parameter: str, default: str | None = None) -> str:
        if default is None and not self.parameters.get(parameter):
            raise InputError(f"{parameter}= is missing. Add it.")
        return plain_name(self.parameters.get(parameter, default or ""))

    def blamed(self) -> AbstractContextManager[None]:
        return located(f"*{self.name} at {self.place}")

    @property
    def lines(self) -> list[str]:
        return [line for part in self.data for line in map(str.strip, part.split("\n")) if line]

    @property
    def entries(self) -> list[str]:
        return [entry for line in self.lines for entry in map(str.strip, line.split(",")) if entry]

    def numbers(self, width: int) -> np.ndarray:
        """(lines, width), with zero for what a line leaves blank, as in Abaqus."""
        lines = self.lines
        try:
            if lines:
                return np.loadtxt(lines, delimiter=",", usecols=range(width), ndmin=2, comments=None)
        except ValueError:
            pass
        return np.array([_numbers(line, width) for line in lines]).reshape(-1, width)


def plain_name(text: str) -> str:
    return text.replace('"', "").strip().upper()


def read_keywords(path: Path) -> tuple[list[Keyword], list[Path]]:
    """The keywords in order, and every file that was read."""
    keywords, files = [Keyword("", {}, "the start")], [path]

    def include(name: str, chain: list[Path]) -> None:
        if len(chain) > MOST_NESTED_INCLUDES or len(files) > MOST_INCLUDES:
            raise InputError(
                f"includes may be nested {MOST_NESTED_INCLUDES} deep, "
                f"and there may be {MOST_INCLUDES} in all. "
                "Check that no file includes itself."
            )
        # Abaqus looks from the folder in which the job runs.
        relative = name.replace('"', "").strip().replace("\\", "/")
        candidates = [path.parent / relative, chain[-1].parent / relative]
        files.append(next((file for file in candidates if file.exists()), candidates[0]))
        scan([*chain, files[-1]])

    def scan(chain: list[Path]) -> None:
        for item in _items(chain[-1], is_main=len(chain) == 1):
            if isinstance(item, str):
                keywords[-1].data.append(item)
                continue
            if item.name != "INCLUDE":
                keywords.append(item)
            if item.name == "INCLUDE" or (item.name in _WITH_INPUT_FILE and "INPUT" in item.parameters):
                with item.blamed():
                    item.name_in("INPUT")
                include(item.parameters["INPUT"], chain)

    scan([path])
    return keywords[1:], files


def _items(path: Path, is_main: bool) -> Iterator[Keyword | str]:
    """Keywords, and the data between them."""
    text = "\n" + read_text(path)
    position = line = 0
    for match in _KEYWORD.finditer(text):
        yield _COMMENT.sub("", text[position : match.start()])
        line += text.count("\n", position, match.start() + 1)
        name, *entries = _ENTRY.findall(match[1].replace("\n", "")) or [""]
        pairs = (entry.partition("=") for entry in entries)
        yield Keyword(
            _squeezed(name),
            {_squeezed(key): value.strip() for key, _, value in pairs},
            f"line {line}" if is_main else f"line {line} of {path.name}",
        )
        line += match[1].count("\n")
        position = match.end()
    yield _COMMENT.sub("", text[position:])


def _squeezed(text: str) -> str:
    return "".join(text.split()).upper()


def _numbers(line: str, width: int) -> list[float]:
    entries = [*line.upper().replace("D", "E").split(","), *[""] * width][:width]
    try:
        return [float(entry.strip() or 0) for entry in entries]
    except ValueError:
        raise InputError(
            f"cannot read the line {line[:80]!r}. Write numbers with commas between them."
        ) from None
