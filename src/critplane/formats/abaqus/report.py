"""Field output reports (.rpt, .csv): annotated, comma-separated, or bare rows of a label and six values."""

import re
from pathlib import Path

import numpy as np

from ...errors import InputError
from ...files.text import read_text
from ...model import Caveat
from ..contents import NODES, Contents, Field, Mesh
from ..damage import damaged
from ..registry import reads
from .frames import bare_mesh, printed_field, require_whole_last_frame
from .printed import number_rows, whole_numbers
from .report_csv import HEADING, Delimited
from .rpt import RULE, annotated_frames
from .tables import one_unit

_HEAD = 1 << 16
_BARE_WIDTH = 7
# Users put a mark before the lines of text, so that plotting programs pass over them.
_COMMENT_MARK = re.compile(r"^#+", re.MULTILINE)
_COMMENTED_ROW = re.compile(r"^#+[ \t]*\d[-+.\dEe \t]*\n", re.MULTILINE)


@reads(".rpt", ".csv")
def read(path: Path) -> Contents:
    text = read_text(path).replace("\u00a0", " ").replace("\u2212", "-")
    if text.lstrip().startswith("#") and "@" in text[:_HEAD]:
        text = _COMMENT_MARK.sub("", _COMMENTED_ROW.sub("", text))
    if RULE.search(text, 0, _HEAD) and "@" in text[:_HEAD]:
        frames, warnings = annotated_frames(text)
        mesh = bare_mesh(frames)
    elif heading := HEADING.search(text[:_HEAD]):
        report = Delimited(text, heading)
        frames, warnings = report.frames, report.warnings
        mesh = report.with_points(bare_mesh(frames))
    elif re.match(r"\s*\d+[\s,;]", text):
        return _without_heading(text)
    else:
        raise InputError(
            "it has no heading with the stress components S11, S22 and so on. Write a field output report "
            "of S, in English. A load table is given with --loads."
        )
    require_whole_last_frame(frames)
    field = printed_field(frames)
    unit = one_unit(table.unit for frame in frames for table in frame.tables)
    caveats = _two_jobs([origin.job for origin in field.origins])
    return Contents(mesh=mesh, fields=[field], units=(unit, None), warnings=tuple(warnings), caveats=caveats)


def _two_jobs(jobs: list[str]) -> tuple[Caveat, ...]:
    """Abaqus appends to a report by default, so the frames of an earlier job are easily left in it."""
    if not (earlier := tuple(step for step, job in enumerate(jobs) if job != jobs[-1])):
        return ()
    message = (
        f"its frames come from more than one database: {jobs[earlier[0]]} and {jobs[-1]}. Choose those of "
        "the last with --steps. If all belong to one cycle, report each database to a file of its own."
    )
    return (Caveat("two_jobs", message, earlier, only_as_history=True),)


def _without_heading(text: str) -> Contents:
    first = text.lstrip().partition("\n")[0]
    if (
        ";" not in first
        and first.count(",") >= _BARE_WIDTH - 1
        and len(first.replace(", ", ",").split()) == 1
    ):
        text = text.replace(",", " ")
    elif "." not in text:
        text = text.replace(",", ".")
    lines = [line for line in text.replace(";", " ").split("\n") if line.strip()]
    if (width := len(lines[0].split())) != _BARE_WIDTH:
        raise InputError(
            f"it has {width} columns and no heading. Without one, each row must be a node label and six "
            "components. Write the report again, and keep its heading."
        )
    is_aligned = len(lines) > 2 and len(set(map(len, lines[-100:-1]))) == 1
    has_line_end = text.rstrip(" \t").endswith("\n")
    if is_aligned and not has_line_end and len(lines[-1].rstrip()) < len(lines[-2].rstrip()):
        raise damaged("it ends within a row")
    rows = number_rows(lines, width)
    rows = rows[np.argsort(rows[:, 0], kind="stable")]  # a report may be sorted by any column
    field = Field(
        name="S",
        location=NODES,
        width=6,
        load=lambda: rows[:, None, 1:],
        convention=None,
        notes=("The file has no heading. Its first column is taken as the node label.",),
    )
    doubt = "its last line has no line end. Check that the file is not cut short."
    warnings = () if has_line_end or is_aligned else (doubt,)
    return Contents(mesh=Mesh(node_labels=whole_numbers(rows[:, 0])), fields=[field], warnings=warnings)
