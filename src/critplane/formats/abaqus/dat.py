"""The tables that *EL PRINT writes to a .dat file, in Abaqus and in CalculiX."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ...errors import InputError, located
from ...files.text import read_text
from ...mesh.samples import Samples
from ...model import Caveat, StressArray
from ..analyses import TIME_ROUNDING, Analysis, Origin
from ..contents import Contents, Mesh, Remarks
from ..damage import damaged
from ..registry import reads
from .assembly import AbaqusMesh
from .element_types import element_type
from .frames import PrintedFrame, bare_mesh, printed_field, require_whole_last_frame
from .printed import number_rows, whole_numbers
from .tables import NAMES, Axes, Position, Table, component_of, position_of

_CALCULIX_EVENT = re.compile(
    r"\n *(?:stresses \(elem, integ\.pnt\.,sxx,syy,szz,sxy,sxz,syz\) "
    r"for set (?P<set>\S+) and time +(?P<time>\S+)"
    r"|E I G E N V A L U E +N U M B E R +(?P<mode>\d+)|(?P<buckling>B U C K L I N G)"
    r"|(?P<harmonic>P A R T I C I P A T I O N +F A C T O R S +F O R +F R E Q))"
)
_ABAQUS_EVENT = re.compile(
    r"\n *(?:S T E P +(?P<step>\d+) +(?P<procedure>.*)|(?P<perturbation>THIS IS A LINEAR PERTURBATION STEP)"
    r"|INCREMENT +(?P<increment>\d+) SUMMARY(?:\s+TIME INC.*\s+STEP TIME COMPLETED +(?P<time>[^\s,]+))?"
    r"|E I G E N V A L U E +N U M B E R +(?P<mode>\d+)"
    r"|THE FOLLOWING TABLE IS PRINTED (?P<caption>.*(?:\n *\S.*)*)\s*\n"
    r" *(?P<labels>(?:ELEMENT|NODE)[A-Z ]*?)FOOT-(?P<variables>.*)\n.*NOTE.*)"
)
_PROCEDURES = {
    "BUCKL": Analysis.BUCKLING,
    "MODALDYNAMIC": Analysis.PERTURBATION,
    "EIGEN": Analysis.MODE,
    "STEADYSTATEDYNAMIC": Analysis.HARMONIC,
    "SPECTRUM": Analysis.SPECTRUM,
    "RANDOM": Analysis.SPECTRUM,
}
_LABELS = {"ELEMENT": "elements", "PT": "points", "ND": "nodes", "NODE": "nodes", "SEC": "surface"}
_END_OF_ROWS = re.compile(r"\n(?! *\d+ +\S| *\n)")
_ALL_ZERO = re.compile(r"\s*ALL VALUES IN THIS TABLE ARE ZERO")


@reads(".dat")
def read(path: Path) -> Contents:
    text = "\n" + read_text(path)
    if "stresses (elem" in text:
        frames = _calculix_frames(text)
        require_whole_last_frame(frames)
        return Contents(
            mesh=bare_mesh(frames), fields=[printed_field(frames)], review=partial(_remark_on_end, frames[-1])
        )
    if "THE FOLLOWING TABLE IS PRINTED" not in text:
        raise InputError("it has no tables of stress. Ask Abaqus or CalculiX for them with *EL PRINT and S.")
    if "THE ANALYSIS HAS BEEN COMPLETED" not in text:
        raise InputError(
            "it does not say THE ANALYSIS HAS BEEN COMPLETED, so steps may be missing. "
            "Check that Abaqus finished without an error, and that the file was copied whole."
        )
    printout = _AbaqusPrintout(text)
    field = printed_field(printout.frames, printout.step_numbers)

    def steps(mesh: Mesh, remarks: Remarks) -> Iterator[list[Samples]]:
        assert isinstance(mesh, AbaqusMesh)
        _require_own_numbers(mesh)
        yield from map(list, field.steps(mesh, remarks))

    return Contents(mesh=bare_mesh(printout.frames), fields=[replace(field, steps=steps)])


def _remark_on_end(last: PrintedFrame, mesh: Mesh, _: StressArray, remarks: Remarks) -> None:
    """CalculiX's tables have no end marker, so only the deck shows that a job was killed."""
    end = max((step.end_time or 0 for step in mesh.solver_steps.values()), default=0)
    if last.origin.total_time is not None and last.origin.total_time < end * (1 - TIME_ROUNDING):
        message = (
            f"its stress ends at {last.name}, but the deck goes on to time {end:.9g}. Check that CalculiX "
            "finished, and print S up to the last step."
        )
        remarks.caveats.append(Caveat("unfinished", message))


def _calculix_frames(text: str) -> list[PrintedFrame]:
    """Nothing marks a new frame but another time, or a set that comes again."""
    if not text.endswith("\n"):
        raise damaged("it ends within a line")
    frames: list[PrintedFrame] = []
    time, sets, announced, of_modes = "", set[str](), list[PrintedFrame](), Analysis.MODE
    for event in _CALCULIX_EVENT.finditer(text):
        if event["buckling"]:
            of_modes = Analysis.BUCKLING
        elif event["mode"]:
            announced = [PrintedFrame(f"mode {event['mode']}", Origin(of_modes))]
        elif event["harmonic"]:
            announced = [
                PrintedFrame(f"{part} part", Origin(Analysis.HARMONIC)) for part in ("real", "imaginary")
            ]
        else:
            is_next_mode = announced and announced[0].origin.analysis is not Analysis.HARMONIC
            if event["time"] != time or event["set"] in sets or is_next_mode:
                time, sets = event["time"], set()
                instant = PrintedFrame(
                    f"time {float(time):.9g}", Origin(total_time=float(time), from_calculix=True)
                )
                frames.append(announced.pop(0) if announced else instant)
            sets.add(event["set"])
            with located(f"the stresses of {event['set']} at {frames[-1].name}"):
                frames[-1].tables += _calculix_tables(_rows_after(text, event.end())[0])
    return frames


def _calculix_tables(lines: list[str]) -> Iterator[Table]:
    """A row in local axes ends with the name of its orientation."""
    if not lines:
        raise damaged("the table is empty")
    width = 2 + len(NAMES)
    split = [line.split(None, width) for line in lines]
    rows = number_rows([" ".join(words[:width]) for words in split], width)
    table = Table(
        position=Position.INTEGRATION_POINTS,
        components=tuple(NAMES),
        values=rows[:, 2:],
        elements=whole_numbers(rows[:, 0]),
        points=whole_numbers(rows[:, 1]),
        axes=Axes.GLOBAL,
    )
    is_local = np.array([len(words) > width for words in split])
    yield table.rows(~is_local)
    yield replace(table.rows(is_local), axes=Axes.LOCAL)


class _AbaqusPrintout:
    def __init__(self, text: str) -> None:
        self.frames: list[PrintedFrame] = []
        self.step_numbers: set[int] = set()
        self._shapes: dict[str, list[Table]] = {}
        self._all_zero: list[tuple[PrintedFrame, str]] = []
        step, name, analysis, titles = 0, "", Analysis.INSTANT, set[str]()
        nlgeom = "LARGE DISPLACEMENT THEORY WILL BE USED" in text
        for event in _ABAQUS_EVENT.finditer(text):
            if event["step"]:
                if step != (step := int(event["step"])):
                    procedure = event["procedure"].replace(" ", "").replace("-", "")
                    analysis = next(
                        (kind for key, kind in _PROCEDURES.items() if key in procedure), Analysis.INSTANT
                    )
                    name, titles = f"step {step}", set()
            elif event["perturbation"]:
                analysis = Analysis.PERTURBATION if analysis is Analysis.INSTANT else analysis
            elif event["increment"]:
                time = f", step time {event['time']}" if event["time"] else ""
                name, titles = f"step {step}, increment {event['increment']}{time}", set()
            elif event["mode"]:
                name, titles = f"step {step}, mode {event['mode']}", set()
                analysis = analysis if analysis is Analysis.BUCKLING else Analysis.MODE
            else:
                title = " ".join(" ".join(event.group("caption", "labels", "variables")).split())
                if not titles or title in titles:  # load cases repeat the tables of one increment
                    self.frames.append(PrintedFrame(name, Origin(analysis, step, is_nonlinear=nlgeom)))
                    titles = set()
                titles.add(title)
                self.step_numbers.add(step)
                with located(name):
                    self._add_table(text, event, title)
        self._fill_zero_tables()

    def _add_table(self, text: str, event: re.Match[str], title: str) -> None:
        if not any(map(component_of, event["variables"].split())):
            return
        lines, end = _rows_after(text, event.end())
        if lines:
            tables = self._shapes[title] = list(_abaqus_tables(lines, event))
            self.frames[-1].tables += tables
        elif _ALL_ZERO.match(text, end):
            self._all_zero.append((self.frames[-1], title))
        else:
            raise damaged("a table of stress has no rows")

    def _fill_zero_tables(self) -> None:
        """Abaqus prints no rows for a table of zeros, such as that of an unloaded step."""
        for frame, title in self._all_zero:
            frame.tables += [
                replace(each, values=np.zeros_like(each.values)) for each in self._shapes.get(title, [])
            ]


def _abaqus_tables(lines: list[str], event: re.Match[str]) -> Iterator[Table]:
    names = [_LABELS.get(word, word) for word in event["labels"].split()]
    if strangers := set(names) - set(_LABELS.values()):
        raise InputError(f"cannot read a table with a column {strangers.pop()}. Print S without rebars.")
    variables = event["variables"].split()
    columns = {
        name: index
        for index, variable in enumerate(variables, len(names))
        if (name := component_of(variable))
    }
    is_local = np.array([" OR " in line for line in lines])
    rows = number_rows([line.replace(" OR ", " ") for line in lines], len(names) + len(variables))
    labels = {name: whole_numbers(column) for name, column in zip(names, rows.T, strict=False)}
    stated = re.search(r"\bTYPE\s+(\w+)", event["caption"])
    found = element_type(stated[1]) if stated else None
    table = Table(
        position=position_of(names),
        components=tuple(columns),
        values=rows[:, list(columns.values())],
        elements=labels.get("elements"),
        nodes=labels.get("nodes"),
        points=labels.get("points"),
        region=" ".join(event["caption"].split()),
        type_name=stated[1] if stated else "",
        is_shell=found is not None and found.theory == "shell",
    )
    surfaces = labels.get("surface", np.zeros(len(rows), int))
    for surface in np.unique(surfaces).tolist():
        for axes, chosen in ((Axes.UNSTATED, ~is_local), (Axes.LOCAL, is_local)):
            yield replace(table.rows(chosen & (surfaces == surface)), section_point=surface, axes=axes)


def _rows_after(text: str, start: int) -> tuple[list[str], int]:
    found = _END_OF_ROWS.search(text, start)
    end = found.start() if found else len(text)
    return [line for line in text[start:end].split("\n") if line.strip()], end


def _require_own_numbers(mesh: AbaqusMesh) -> None:
    """Abaqus numbers an assembly afresh, and prints those numbers."""
    registers = mesh.assembly.nodes, mesh.assembly.elements
    if mesh.node_instances is not None and not all(
        np.array_equal(each.labels, np.arange(1, len(each) + 1)) for each in registers
    ):
        raise InputError(
            "for a deck with parts, Abaqus prints numbers of its own and not the deck's labels. "
            "Read the .odb or .fil file instead, or solve a deck without parts."
        )
