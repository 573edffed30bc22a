"""Field output reports in Abaqus/CAE's annotated format. Columns are known by their headings."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...errors import InputError, located
from ..analyses import Origin
from ..damage import damaged
from .frames import PrintedFrame
from .printed import analysis_of, is_shell, number_rows, section_point, whole_numbers
from .tables import Table, component_of, position_of, unit_in

RULE = re.compile(r"\n[ \t]*-{16,}[ \t]*(?=\n|$)")
_END_OF_ROWS = re.compile(r"\n[ \t]*(?![-+.\d\s]|NoValue|(?i:nan|inf))\S")
_STATEMENT = re.compile(
    r"^[ \t]*(?:Source +(?P<source>\d+)|(?P<key>ODB|Step|Frame) *:(?P<value>.*)"
    r"|Loc +(?P<loc>\d+) *:(?P<place>.*)"
    r"|Field Output reported at .*?(?:for (?P<scope>part|region|instance) *:(?P<region>.*))?)[ \t]*$",
    re.IGNORECASE | re.MULTILINE,
)
_LOC = re.compile(r"@ *Loc +(\d+)", re.IGNORECASE)
_STRAY_ROW = re.compile(r"^[ \t]*\d+(?:[ \t]+[-+.\dE]+){2,}[ \t]*$", re.MULTILINE)
_TOUCHING_HEADINGS = re.compile(r"(?<=[\da-z)])(?=[A-Z]+\.\w)")
_LABELS = {"element": "elements", "node": "nodes", "int": "points", "intpt": "points"}
_REST_OF_LABELS = ("label", "pt", "point", "id")
_VARIABLE = re.compile(r"[A-Z][A-Z\d_]*|\w+\.\S+")


class _Columns(NamedTuple):
    labels: list[str]
    variables: list[str]
    locs: list[str]


class _Preamble:
    """What the text so far has said about the next table."""

    def __init__(self) -> None:
        self.sources: dict[str, dict[str, str]] = {"1": {}}
        self.source = "1"
        self.locs: dict[str, str] = {}
        self.region = ""
        self.instance: str | None = None

    def read(self, text: str) -> None:
        for line in _STATEMENT.finditer(text):
            if line["source"]:
                self.source = line["source"]
                self.sources[self.source] = {}
            elif line["key"]:
                self.sources[self.source][line["key"].lower()] = " ".join(line["value"].split())
            elif line["loc"]:
                self.locs[line["loc"]] = line["place"].strip()
            else:
                self.region = (line["region"] or "").strip().upper()
                self.instance = self.region.partition(".")[0] or None

    def frame_of(self, loc: str) -> tuple[str, ...]:
        source = re.search(r"source +(\d+)", self.locs.get(loc, ""), re.IGNORECASE)
        stated = self.sources.get(source[1] if source else self.source, {})
        return tuple(stated.get(key, "") for key in ("odb", "step", "frame"))


def annotated_frames(text: str) -> tuple[list[PrintedFrame], list[str]]:
    """The frames in the order of the file, and warnings."""
    frames: dict[tuple[str, ...], PrintedFrame] = {}
    preamble, position, line = _Preamble(), 0, 1
    while rule := RULE.search(text, position):
        end = _END_OF_ROWS.search(text, rule.end())
        stop = end.start() if end else len(text)
        before = text[position : rule.start()]
        with located(f"the table at line {line + before.count(chr(10))}"):
            preamble.read(before)
            columns = _columns(before)
            _refuse_stray_rows(before)
            rows = text[rule.end() : stop]
            if not end:
                _require_whole_last_row(rows)
            for loc in columns.locs:
                key = preamble.frame_of(loc)
                origin = Origin(analysis_of(key[2]), step_name=key[1], job=key[0])
                frames.setdefault(key, PrintedFrame(", ".join(filter(None, key[1:])), origin))
            for loc, table in _tables(rows, columns, preamble):
                frames[preamble.frame_of(loc)].tables.append(table)
        line += text.count("\n", position, stop)
        position = stop
    _refuse_stray_rows(text[position:])
    if re.search("Field Output|Source +1", text[position:], re.IGNORECASE):
        raise damaged("it ends with a heading that has no table")
    is_closed = position < len(text) or text.rstrip(" \t").endswith("\n\n")
    doubt = (
        "no blank line follows the last table, as one does in Abaqus's reports. Check that no rows are lost."
    )
    # Other variables of a frame may have been reported with the database under another path.
    with_stress = {key[1:] for key, frame in frames.items() if frame.tables}
    kept = [frame for key, frame in frames.items() if frame.tables or key[1:] not in with_stress]
    return kept, [] if is_closed else [doubt]


def _refuse_stray_rows(between_tables: str) -> None:
    if stray := _STRAY_ROW.search(between_tables):
        raise damaged(f"the row {' '.join(stray[0].split())[:80]!r} belongs to no table")


def _columns(before: str) -> _Columns:
    """Headings take two lines, or more if the page is narrow. Those of invariants have spaces in them."""
    heading: list[str] = []
    for line in reversed(before.rstrip().split("\n")):
        if ":" in line or (not line.strip() and re.search(r"(?i)\b(element|node)\b", " ".join(heading))):
            break
        heading.insert(0, line)
    labels: list[str] = []
    variables: list[str] = []
    for word in _TOUCHING_HEADINGS.sub(" ", _LOC.sub(" ", " ".join(heading))).split():
        if word.lower() in _LABELS:
            labels.append(_LABELS[word.lower()])
        elif _VARIABLE.fullmatch(word) and word.lower() not in _REST_OF_LABELS:
            variables.append(word)
        elif variables and word.lower() not in _REST_OF_LABELS:
            variables[-1] += f" {word}"
    locs = _LOC.findall(" ".join(heading))
    if (
        labels in ([], ["points"])
        or len(set(labels)) < len(labels)
        or len(locs) != len(variables)
        or not locs
    ):
        raise InputError(
            f"cannot read its heading: {' '.join(' '.join(heading).split())[:120]!r}. Write the report with "
            "Report > Field Output, as a single table for all variables, and leave its heading as it is."
        )
    return _Columns(labels, variables, locs)


def _tables(text: str, columns: _Columns, preamble: _Preamble) -> Iterator[tuple[str, Table]]:
    stresses: dict[str, dict[str, int]] = {}
    for index, (variable, loc) in enumerate(
        zip(columns.variables, columns.locs, strict=True), len(columns.labels)
    ):
        if (component := component_of(variable)) and stresses.setdefault(loc, {}).setdefault(
            component, index
        ) != index:
            raise InputError(f"it has two columns for {variable} at Loc {loc}. Report each component once.")
    if not stresses:
        return
    width = len(columns.labels) + len(columns.variables)
    rows = number_rows(_unwrapped([line for line in text.split("\n") if line.strip()], width), width)
    labels = {name: whole_numbers(column) for name, column in zip(columns.labels, rows.T, strict=False)}
    for loc, indices in stresses.items():
        place = preamble.locs.get(loc, "")
        table = Table(
            position=position_of(columns.labels),
            components=tuple(indices),
            values=rows[:, list(indices.values())],
            elements=labels.get("elements"),
            nodes=labels.get("nodes"),
            points=labels.get("points"),
            instance=preamble.instance,
            region=preamble.region,
            section_point=section_point(place.partition(":")[2]),
            is_shell=is_shell(place),
            unit=unit_in(columns.variables),
        )
        yield loc, table.rows(~np.isnan(table.values).all(axis=1)) if "NoValue" in text else table


def _unwrapped(lines: list[str], width: int) -> list[str]:
    """On a narrow page, each row takes the same number of lines."""
    counts = np.cumsum([len(line.split()) for line in lines[:width]]).tolist()
    if width not in counts[1:]:
        return lines
    span = counts.index(width) + 1
    return [" ".join(lines[start : start + span]) for start in range(0, len(lines), span)]


def _require_whole_last_row(rows: str) -> None:
    """A number that has lost its last digits still reads as a number, but its line is too short."""
    *earlier, last = rows[-4096:].split("\n")
    if not rows.strip() or (last.strip() and len(last) not in map(len, earlier[1:])):
        raise damaged("it ends within a row")
