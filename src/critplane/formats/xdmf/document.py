"""The XML of an XDMF file: its pointers to itself, and its data items."""

import math
import re
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from ...errors import InputError
from ...files import require_file
from ..arrays import from_bytes, from_text, require_size
from ..damage import damaged, inside
from ..datasets import open_hdf5, whole_dataset

_PATH_STEP = re.compile(r"(//?)(\w+|\*)((?:\[[^]]*\])*)")
_ATTRIBUTE_TEST = re.compile(r"""@(\w+)\s*=\s*["'](.*)["']""")
_NUMBER_KINDS = {"float": "f", "int": "i", "uint": "u", "char": "i", "uchar": "u"}


class Document:
    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        self.root = fromstring(path.read_bytes())
        if self.root.tag != "Xdmf":
            raise InputError(f"this is not an XDMF file: it begins with <{self.root.tag}>. Check the name.")
        self._selections: dict[str, list[Element]] = {}

    def children(self, parent: Element, tag: str) -> list[Element]:
        """Those with that tag, with includes and references followed."""
        found = []
        for child in parent:
            if child.tag.endswith("}include"):
                if child.get("href"):
                    raise InputError(f"it includes {child.get('href')}. Save all its XML in one file.")
                found += self._select(child.attrib["xpointer"])
            elif reference := child.get("Reference"):
                found += self._select(child.text or "" if reference == "XML" else reference)
            else:
                found.append(child)
        return [child for child in found if child.tag == tag]

    def heavy_files(self) -> tuple[Path, ...]:
        items = [item for item in self.root.iter("DataItem") if _storage(item) != "XML"]
        return tuple(dict.fromkeys(self._source(item)[0] for item in items if not item.get("Reference")))

    def item(self, parent: Element) -> Element:
        items = self.children(parent, "DataItem")
        if not items:
            raise damaged(f"a <{parent.tag}> has no <DataItem>")
        return items[0]

    def values(self, item: Element) -> np.ndarray:
        """The numbers of a DataItem, in its declared shape."""
        kind = item.get("ItemType", item.get("Type", "Uniform"))
        if kind.lower() != "uniform":
            raise InputError(f"cannot read a {kind} <DataItem>. Save the file from ParaView as .vtu.")
        shape = dimensions(item)
        count = math.prod(shape)
        if _storage(item) == "XML":
            return from_text(item.text or "", _dtype(item), count).reshape(shape)
        path, dataset = self._source(item)
        require_file(path)
        with inside(path):
            if _storage(item) == "BINARY":
                with path.open("rb") as stream:
                    stream.seek(int(item.get("Seek", 0)))
                    content = stream.read(min(count * _dtype(item).itemsize, path.stat().st_size))
                return from_bytes(content, _dtype(item), count).reshape(shape)
            with open_hdf5(path) as file:
                if dataset not in file:
                    raise InputError(
                        f"there is no {dataset}. Keep each XDMF file with the data written for it."
                    )
                stored = file[dataset].shape
                require_size(math.prod(stored), count, f"values in {dataset}")
                if _is_transposed(stored, shape):
                    raise InputError(
                        f"{dataset} is shaped {stored}, but declared as {shape}. Store it as declared."
                    )
                return whole_dataset(file[dataset]).reshape(shape)

    def _source(self, item: Element) -> tuple[Path, str]:
        text = (item.text or "").strip()
        name, _, dataset = text.rpartition(":") if _storage(item) == "HDF" else (text, "", "")
        return self.folder / name, dataset

    def _select(self, pointer: str) -> list[Element]:
        if pointer not in self._selections:
            self._selections[pointer] = self._follow(pointer.strip())
        if not self._selections[pointer]:
            raise damaged(f"{pointer.strip()!r} points to nothing")
        return self._selections[pointer]

    def _follow(self, pointer: str) -> list[Element]:
        """The little XPath that XDMF writers use. ElementTree's own counts positions differently."""
        if pointer.startswith("element("):
            pointer = re.sub(r"\d+", r"*[\g<0>]", pointer)
        top = Element("top")
        top.append(self.root)
        selected = [top]
        for axis, tag, tests in _PATH_STEP.findall(pointer):
            path = f".//{tag}" if axis == "//" else tag
            selected = [child for parent in selected for child in _passing(parent.findall(path), tests)]
        return selected


def dimensions(item: Element) -> tuple[int, ...]:
    shape = tuple(int(size) for size in item.attrib["Dimensions"].split())
    if not shape or min(shape) < 0:
        raise damaged(f"a <DataItem> has the dimensions {shape}")
    return shape


def _is_transposed(stored: tuple[int, ...], declared: tuple[int, ...]) -> bool:
    """Whether two tables of one size disagree on their rows. A flat list fits any table."""
    first, second = ([size for size in shape if size > 1] for shape in (stored, declared))
    return len(first) > 1 and len(second) > 1 and first[0] != second[0]


def _passing(elements: list[Element], tests: str) -> list[Element]:
    for test in re.findall(r"\[([^]]*)\]", tests):
        if test.isdigit():
            elements = elements[int(test) - 1 : int(test)]
        elif match := _ATTRIBUTE_TEST.fullmatch(test):
            elements = [element for element in elements if element.get(match[1]) == match[2]]
        else:
            elements = [element for element in elements if element.tag in re.findall(r"self::(\w+)", test)]
    return elements


def _storage(item: Element) -> str:
    return item.get("Format", "XML").upper()


def _dtype(item: Element) -> np.dtype:
    name = item.get("NumberType", item.get("DataType", "Float")).lower()
    size = 1 if name.endswith("char") else int(item.get("Precision", 4))
    byte_order = {"Big": ">", "Little": "<"}.get(item.get("Endian", ""), "=")
    return np.dtype(f"{byte_order}{_NUMBER_KINDS[name]}{size}")
