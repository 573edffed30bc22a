"""What the name of an Abaqus element says: its shape, its theory and its integration points."""

import re
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from ...mesh.extrapolation import ELEMENTS

_SOLIDS = {
    4: "tetra",
    5: "pyramid",
    6: "wedge",
    8: "hexahedron",
    10: "tetra10",
    15: "wedge15",
    20: "hexahedron20",
}
_SHEETS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_THEORIES = {
    "C3D": "solid",
    "CPS": "plane_stress",
    "CPE": "plane_strain",
    "CPEG": "plane_strain",
    "CAX": "axisymmetric",
    "CGAX": "axisymmetric",
    "S": "shell",
    "STRI": "shell",
    "M3D": "membrane",
}
_NAME = re.compile(rf"({'|'.join(_THEORIES)})(20|15|10|[3-9])([A-Z]*5?)")
_WITHOUT_TENSOR = re.compile(
    r"(B[23]|PIPE|ELBOW|FRAME|T[23]D|CONN|SPRING|DASHPOT|MASS|ROTARYI|HEATCAP|R[23]D|RAX|RB[23]D|SFM|GAP|JOINT"
    r"|ITS|ITT|DCOUP|D?GAP|AC[123A]|ASI|CIN|F[23]D|FAX|D[CS]|IRS|ISL|ISP|INTER).*|D"
)
_FORMULATIONS = ("plane_stress", "plane_strain", "axisymmetric")


@dataclass(frozen=True)
class ElementType:
    name: str
    kind: str
    theory: str
    options: str
    """The letters after the number of nodes, such as R for reduced integration."""

    @property
    def nodes(self) -> int:
        return len(ELEMENTS[self.kind].nodes)

    @property
    def formulation(self) -> str | None:
        return self.theory if self.theory in _FORMULATIONS else None

    @property
    def is_thin(self) -> bool:
        """Whether its stress is always in axes of its own."""
        return self.theory in ("shell", "membrane")

    @property
    def has_thickness(self) -> bool:
        return self.is_thin or self.theory == "plane_stress"

    @property
    def has_one_point(self) -> bool:
        return self.integration_points is not None and len(self.integration_points) == 1

    @property
    def zero_components(self) -> tuple[str, ...]:
        if self.theory == "solid" or self.name.startswith("CGAX"):
            return ()
        return ("zz", "yz", "xz") if self.has_thickness else ("yz", "xz")

    @property
    def integration_points(self) -> np.ndarray | None:
        """(points, 3) reference coordinates in Abaqus's order, or None if they are not known."""
        is_reduced = "R" in self.options
        match self.kind:
            case "triangle" if self.name == "STRI3":
                return _TRIANGLE
            case "triangle" | "tetra":
                return ELEMENTS[self.kind].centre[None]
            case "triangle6":
                return _TRIANGLE
            case "tetra10" if not {"S", "I"} & set(self.options):
                return _TETRAHEDRON
            case "wedge":
                return _layers(_TRIANGLE.mean(axis=0)[None], 2)
            case "wedge15":
                return _layers(_TRIANGLE, 3)
            case "quad" | "quad8" | "quad9":
                return _square((2 if self.kind == "quad" else 3) - is_reduced)
            case "hexahedron" | "hexahedron20" if "S" not in self.options:
                count = (2 if self.kind == "hexahedron" else 3) - is_reduced
                return _layers(_square(count), count)
        return None


@cache
def element_type(name: str) -> ElementType | None:
    """None for an element that is not assessed."""
    if not (match := _NAME.fullmatch(name)):
        return None
    theory, nodes = _THEORIES[match[1]], int(match[2])
    kind = (_SOLIDS if theory == "solid" else _SHEETS).get(nodes)
    return ElementType(name, kind, theory, match[3]) if kind and "V" not in match[3] else None


def integration_rules(kind: str) -> list[np.ndarray]:
    """The points of each rule that Abaqus has for a kind of cell, from the fewest to the most."""
    types = [ElementType(name, kind, "", options) for name, options in [("", ""), ("", "R"), ("STRI3", "")]]
    rules = [each.integration_points for each in types] + [ELEMENTS[kind].centre[None]] * (kind == "wedge")
    by_count = {len(rule): rule for rule in rules if rule is not None}
    return [by_count[count] for count in sorted(by_count)]


def may_bear_stress(name: str) -> bool:
    """For an element that is not assessed: False for beams, connectors, rigid bodies and the like."""
    return not _WITHOUT_TENSOR.fullmatch(name)


def _gauss(count: int) -> np.ndarray:
    return (np.polynomial.legendre.leggauss(count)[0] + 1) / 2


def _square(count: int) -> np.ndarray:
    """The first coordinate changes fastest, which is not the order of the nodes."""
    return np.array([(r, s, 0) for s, r in product(_gauss(count), repeat=2)])


def _layers(plane: np.ndarray, count: int) -> np.ndarray:
    return np.array([(r, s, t) for t in _gauss(count) for r, s, _ in plane])


# Point k lies nearest to corner k.
_TRIANGLE = 1 / 6 * np.array([1, 1, 0]) + ELEMENTS["triangle"].nodes / 2
_TETRAHEDRON = (1 - 5**-0.5) / 4 + ELEMENTS["tetra"].nodes * 5**-0.5
