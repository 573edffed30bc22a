"""An HTML page as a reader meets it."""

from base64 import b64decode
from html.parser import HTMLParser
from pathlib import Path


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.ids, self.pictures, self.text = set(), [], set(), [], ""
        self.feed(Path(path).read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        self.ids.add(attributes.get("id"))
        self.links += [attributes[key] for key in ("href", "src") if key in attributes]
        if tag == "img":
            self.pictures.append(b64decode(attributes["src"].partition(",")[2]).decode(errors="replace"))

    def handle_data(self, data):
        self.text += f"{data} "
