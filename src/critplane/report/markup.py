"""HTML in which all that is not built here is text, and a page of it that fetches and runs nothing."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path

from ..files import replacing

PAGES = (".html", ".htm")

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_VOID = ("img", "meta")


class Markup(str):
    """HTML, as opposed to text."""


def tag(name: str, /, *children: object, **attributes: str) -> Markup:
    """An element. `kind` stands for the attribute `class`.

    >>> tag("p", "a < b", tag("b", "!"), kind="note")
    '<p class="note">a &lt; b<b>!</b></p>'
    """
    keys = {key: "class" if key == "kind" else key.replace("_", "-") for key in attributes}
    opening = name + "".join(f' {keys[key]}="{escape(value)}"' for key, value in attributes.items())
    content = "".join(child if isinstance(child, Markup) else escape(str(child)) for child in children)
    return Markup(f"<{opening}>" if name in _VOID else f"<{opening}>{content}</{name}>")


def bullets(lines: Iterable[object]) -> Markup:
    return tag("ul", *(tag("li", line) for line in lines))


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> Markup:
    """Columns of numbers are flush right."""
    kinds = ["number" if all(map(_is_number, column)) else "text" for column in zip(*rows, strict=True)]

    def row(name: str, cells: Sequence[object]) -> Markup:
        return tag("tr", *(tag(name, cell, kind=kind) for cell, kind in zip(cells, kinds, strict=True)))

    body = tag("tbody", *(row("td", cells) for cells in rows))
    return tag("div", tag("table", tag("thead", row("th", header)), body), kind="table") if rows else Markup()


def _is_number(cell: object) -> bool:
    try:
        float(str(cell).rstrip("%") or 0)
    except ValueError:
        return False
    return True


def write_page(path: Path, title: str, body: Iterable[Markup]) -> None:
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", title),
        tag("style", Markup(Path(__file__).with_name("page.css").read_text(encoding="utf-8"))),
    )
    page = tag("html", head, tag("body", Markup("\n".join(body))), lang="en")
    with replacing(path) as scratch:
        scratch.write_text(f"<!DOCTYPE html>\n{page}\n", encoding="utf-8", errors="backslashreplace")
