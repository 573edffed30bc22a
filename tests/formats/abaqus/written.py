"""Small models with a linear stress field, written in each of Abaqus's formats."""

import io
import struct
from itertools import product
from typing import NamedTuple

import numpy as np

from critplane.mesh.extrapolation import ELEMENTS
from formats.known import ABAQUS_NAMES, AS_ABAQUS, TENSOR

GRADIENT = np.random.default_rng(4).uniform(-9, 9, (3, 6))
FACTORS = (1.0, -0.5, 0.25)
_TWO, _THREE = (-0.577350269189626, 0.577350269189626), (-0.774596669241483, 0.0, 0.774596669241483)
_THIRDS = [(1 / 6, 1 / 6), (2 / 3, 1 / 6), (1 / 6, 2 / 3)]
_NEAR, _FAR = 0.585410196624969, 0.138196601125011


def _bricks(line, depth):
    return [[(x + 1) / 2 for x in point[::-1]] + [0] * (3 - depth) for point in product(line, repeat=depth)]


def _prisms(plane, line):
    return [(r, s, (t + 1) / 2) for t in line for r, s in plane]


# For each family of element: its cell and its integration points.
RULES = {
    "C3D4": ("tetra", [(0.25, 0.25, 0.25)]),
    "C3D10 C3D10H C3D10M": ("tetra10", [(_FAR,) * 3, *(_FAR + (_NEAR - _FAR) * np.eye(3))]),
    "C3D6": ("wedge", _prisms([(1 / 3, 1 / 3)], _TWO)),
    "C3D15": ("wedge15", _prisms(_THIRDS, _THREE)),
    "C3D8 C3D8I C3D8H": ("hexahedron", _bricks(_TWO, 3)),
    "C3D8R": ("hexahedron", _bricks([0], 3)),
    "C3D20": ("hexahedron20", _bricks(_THREE, 3)),
    "C3D20R C3D20RH": ("hexahedron20", _bricks(_TWO, 3)),
    "CPS3 CPE3 CAX3 S3 S3R M3D3": ("triangle", [(1 / 3, 1 / 3, 0)]),
    "STRI3": ("triangle", _prisms(_THIRDS, [-1])),
    "CPS6 CPE6 CAX6 CPS6M M3D6 STRI65": ("triangle6", _prisms(_THIRDS, [-1])),
    "CPS4 CPE4 CAX4 CPEG4 CGAX4 S4 M3D4": ("quad", _bricks(_TWO, 2)),
    "CPS4R CPE4R CAX4R S4R S4R5": ("quad", _bricks([0], 2)),
    "CPS8 CPE8 CAX8 M3D8": ("quad8", _bricks(_THREE, 2)),
    "CPS8R CPE8R CAX8R S8R S8R5": ("quad8", _bricks(_TWO, 2)),
    "M3D9": ("quad9", _bricks(_THREE, 2)),
    "S9R5": ("quad9", _bricks(_TWO, 2)),
}
TYPES = {name: (kind, np.array(points)) for names, (kind, points) in RULES.items() for name in names.split()}


def linear(points):
    return TENSOR + points @ GRADIENT


def stored_columns(name):
    """Of xx, yy, zz, xy, yz, xz: those that Abaqus stores for a type of element, in its order."""
    if name.startswith(("C3D", "CGAX")):
        return AS_ABAQUS
    return [0, 1, 2, 3] if name.startswith(("CPE", "CAX")) else [0, 1, 3]


class Part(NamedTuple):
    """Elements of one type. Labels have gaps, and fall as the index rises."""

    type_name: str
    points: np.ndarray
    cells: np.ndarray

    @property
    def node_labels(self):
        return 3 * np.arange(len(self.points), 0, -1)

    @property
    def element_labels(self):
        return 10 * np.arange(1, len(self.cells) + 1)

    def samples(self, position):
        """For each row: the element, its node or point, and where that lies."""
        kind, places = TYPES[self.type_name]
        for label, cell in zip(self.element_labels.tolist(), self.cells, strict=True):
            if position == "element nodes":
                yield from ((label, int(self.node_labels[node]), self.points[node]) for node in cell)
            else:
                found = ELEMENTS[kind].shape(places) @ self.points[cell]
                yield from ((label, number, place) for number, place in enumerate(found, 1))

    def mesh_lines(self):
        yield "*Node"
        for label, point in zip(self.node_labels, self.points.tolist(), strict=True):
            yield f"{label}, " + ", ".join(map(repr, point))
        yield f"*Element, type={self.type_name}, elset=All"
        for label, cell in zip(self.element_labels, self.cells, strict=True):
            entries = list(map(str, [label, *self.node_labels[cell]]))
            yield ",\n".join(", ".join(entries[at : at + 16]) for at in range(0, len(entries), 16))


def one_element(name):
    kind = TYPES[name][0]
    shear = np.array([[2, 0.3, 0], [-0.4, 3, 0], [0.2, 0.5, 1.5]])
    points = ELEMENTS[kind].nodes @ shear + [5, 1, 0]
    return Part(name, points, np.arange(len(points))[None])


def two_bricks():
    points = np.array(list(product([0.0, 2, 4], [0, 3], [0, 1])))
    first = np.array([0, 4, 6, 2, 1, 5, 7, 3])
    return Part("C3D8", points, np.array([first, first + 4]))


def write_deck(path, part, *more):
    path.write_text("\n".join([*part.mesh_lines(), *more]) + "\n")
    return path


def expected(model):
    return linear(model.points)[:, None] * np.array(FACTORS)[:, None]


# Results files


def mesh_records(part):
    yield 1921, "6.23-1", "01-Jan-2", "025", "00:00:00", len(part.cells), len(part.points), 1.0
    for label, cell in zip(part.element_labels.tolist(), part.cells, strict=True):
        yield 1900, label, part.type_name, *part.node_labels[cell].tolist()
    for label, point in zip(part.node_labels.tolist(), part.points.tolist(), strict=True):
        yield 1901, label, *map(float, point)
    yield 1922, "a *star*", "2*I 3"


def start_record(step, procedure=1, is_perturbation=0):
    return 2000, float(step), 1.0, 0.0, 0.0, procedure, step, 1, is_perturbation, 0.0, 50.0, 1.0, *[""] * 10


def stress_records(part, stress, position="integration points", section_point=0, directions=None):
    """`stress` takes a place and the element's label."""
    columns = stored_columns(part.type_name)
    direct = sum(column < 3 for column in columns)
    yield 1911, 0, "", part.type_name
    for element, number, place in part.samples(position):
        location = 2 * (position == "element nodes")
        yield 1, element, number, section_point, location, "", direct, len(columns) - direct, 0, 0
        yield 11, *np.asarray(stress(place, element), float)[..., columns].ravel().tolist()
        yield 21, *[1e-120] * len(columns)
        if directions:
            yield 85, *np.asarray(directions(place, element), float)[:2].ravel().tolist()


def history_records(part, position="integration points", factors=FACTORS):
    yield from [*mesh_records(part), (2001,)]
    for step, factor in enumerate(factors, 1):
        yield start_record(step)
        yield from stress_records(part, lambda place, _, factor=factor: factor * linear(place), position)
        yield (2001,)


def ascii_fil(records):
    def word(value):
        if isinstance(value, float):
            mantissa, exponent = f"{value:.15E}".split("E")
            return f"D{mantissa + 'D' * (len(exponent) == 3) + exponent:>22}"
        return f"A{value:<8}" if isinstance(value, str) else f"I{len(str(value)):2}{value}"

    stream = io.StringIO()
    for record in records:
        stream.write("*" + "".join(map(word, (len(record) + 1, *record))))
        if record[0] == 2001:
            stream.write(" " * (-stream.tell() % 80 + 80))
    text = stream.getvalue()
    return "".join(text[start : start + 80] + "\n" for start in range(0, len(text), 80)).encode()


def binary_fil(records):
    def word(value):
        if isinstance(value, float):
            return struct.pack("<d", value)
        return value.ljust(8).encode() if isinstance(value, str) else struct.pack("<i", value) + b"junk"

    words = []
    for record in records:
        padding = -(len(words) + 2) % 512 if record[0] == 2001 else 0
        words += map(word, (len(record) + 1 + padding, *record, *[0] * padding))
    marker = struct.pack("<i", 4096)
    return b"".join(marker + b"".join(words[at : at + 512]) + marker for at in range(0, len(words), 512))


def write_fil(path, records, encode=ascii_fil):
    path.write_bytes(encode(records))
    return path


# Reports

_HEADINGS = {
    "nodes": [("Node", "Label")],
    "element nodes": [("Element", "Label"), ("Node", "Label")],
    "integration points": [("Element", "Label"), ("Int", "Pt")],
    "element centroids": [("Element", "Label")],
}


def report_rows(part, position, factor, columns=AS_ABAQUS):
    if position == "nodes":
        places = zip(part.node_labels.tolist(), part.points, strict=True)
    else:
        places = part.samples(position)
    return [(*labels, *(factor * linear(place))[columns]) for *labels, place in places]


def report(
    rows, position="nodes", names=ABAQUS_NAMES, *, frame=1, region="PART-1-1", locs=("",), per_line=99
):
    """A block of an annotated report, in which each name has a column for each of the `locs`."""
    headings = [
        *_HEADINGS[position],
        *((f"S.{name}", f"@Loc {loc + 1}") for name in names for loc in range(len(locs))),
    ]
    description = f"Increment {frame:6}: Step Time = {frame:8.3f}" if isinstance(frame, int) else frame

    def lines(cells):
        cells = [f"{cell:16.8E}" if isinstance(cell, float) else f"{cell:>16}" for cell in cells]
        return ["".join(cells[at : at + per_line]) for at in range(0, len(cells), per_line)]

    return "\n".join(
        [
            *("*" * 80, "Field Output Report, written Mon Jan 06 09:00:00 2025", "", "Source 1", "-" * 9, ""),
            *("   ODB: C:/jobs/part.odb", "   Step: Load", f"   Frame: {description}", ""),
            *(f"Loc {number} : Values from source 1{loc}" for number, loc in enumerate(locs, 1)),
            *("", 'Output sorted by column "Node Label".', ""),
            *(f"Field Output reported at {position} for region: {region}", "   Averaged at nodes", ""),
            *(line for half in zip(*headings, strict=True) for line in lines(half)),
            "-" * (16 * min(per_line, len(headings)) + 1),
            *(line for row in rows for line in lines(row)),
            "\n\n",
        ]
    )


def history_report(part, position="nodes", **options):
    return "".join(
        report(report_rows(part, position, factor), position, frame=frame, **options)
        for frame, factor in enumerate(FACTORS, 1)
    )


def history_csv(part):
    lines = []
    for frame, factor in enumerate(FACTORS, 1):
        names = ",".join(f"{'S-' + name:>12}" for name in ABAQUS_NAMES)
        lines.append(
            f"ODB Name,Step,Frame,Part Instance Name,  Node Label,X,Y,Z,Section Name,Section Point,{names}"
        )
        for (label, *values), point in zip(report_rows(part, "nodes", factor), part.points, strict=True):
            start = f'part.odb,Load,Increment {frame}: Step Time = {frame}.0,"PART-1-1", {label}'
            numbers = [", ".join(f"{value:.8E}" for value in each) for each in (point, values)]
            lines.append(f'{start}, {numbers[0]},"solid < A, B >","", {numbers[1]}')
    return "\n".join(lines) + "\n"


def printout(part, factors=FACTORS, procedure="S T A T I C", footnote="  "):
    """An Abaqus .dat file, with the components split over two tables."""
    lines = [
        "   THE FOLLOWING TABLE IS PRINTED AT EVERY 1 INCREMENT FOR ALL ELEMENTS",
        "",
        "   TABLE 1 S11",
        "",
    ]
    for step, factor in enumerate(factors, 1):
        lines += ["1", f"     S T E P {step:7}     {procedure}   A N A L Y S I S", ""]
        lines += [
            "     INCREMENT     1 SUMMARY",
            "",
            " TIME INCREMENT COMPLETED 1.00",
            " STEP TIME COMPLETED 1.00 ,",
        ]
        for half in (slice(3), slice(3, 6)):
            lines += [
                "",
                "   THE FOLLOWING TABLE IS PRINTED AT THE INTEGRATION POINTS FOR ELEMENT TYPE",
            ]
            lines += [
                f"   {part.type_name} AND ELEMENT SET ALL",
                "",
                "    ELEMENT  PT FOOT-   " + "   ".join(ABAQUS_NAMES[half]),
            ]
            lines += ["                NOTE", ""]
            for element, point, *values in report_rows(part, "integration points", factor) if factor else ():
                lines.append(
                    f"{element:12}{point:4} {footnote} " + "".join(f"{x:16.8E}" for x in values[half])
                )
            lines += ["", " MAXIMUM   1.0 1.0 1.0" if factor else "   ALL VALUES IN THIS TABLE ARE ZERO", ""]
    return "\n".join([*lines, "          THE ANALYSIS HAS BEEN COMPLETED", ""])


def at_node(model, node):
    """(sides, steps, 6) every stress that a node has."""
    further = [] if model.sides is None else model.sides.stress[model.sides.nodes == node]
    return np.array([model.stress[node], *further])


def in_axes(stress, axes):
    """Global components, turned into axes that are given as rows."""
    xx, yy, zz, xy, yz, xz = stress
    local = axes @ np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]]) @ axes.T
    return local[[0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
