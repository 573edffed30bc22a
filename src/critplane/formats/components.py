"""The names and orders of a stress tensor's components."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import InputError, unknown
from ..model import COMPONENTS, Caveat

Order = tuple[str, ...]
"""What each stored column holds, such as ("xx", "yy", "zz", "xy", "yz", "zx")."""

ORDERS: dict[str, Order] = {
    "abaqus": ("xx", "yy", "zz", "xy", "xz", "yz"),
    "vtk": COMPONENTS,
    "xdmf": ("xx", "xy", "xz", "yy", "yz", "zz"),
}
BY_ROWS: Order = tuple(row + column for row in "xyz" for column in "xyz")
SHEET_ZEROS: Order = ("zz", "yz", "xz")
"""What a solver leaves out for shells and plane stress."""
PLANAR_ZEROS: Order = ("yz", "xz")
"""What is zero in any two-dimensional model that has no place for it."""

_COMPONENT_NAME = re.compile(
    r"(.*?)[ _.:(\[-]*([xyz]{2}|(?<!\d)[123]{2})[)\]]?(?:[ _]component)?", re.IGNORECASE
)
_DIRECT_NAME = re.compile(r"s?([xyz])", re.IGNORECASE)
_AXES = str.maketrans("123", "xyz")


@dataclass(frozen=True)
class Convention:
    """The order that a format gives six unnamed columns."""

    order: Order
    reason: str
    doubt: str = ""
    """Why that order may well be wrong for this file."""
    caveat: Caveat | None = None
    """Holds unless the user gives the order."""


def vtk_convention(*, is_tensor: bool) -> Convention:
    if is_tensor:
        return Convention(ORDERS["vtk"], "VTK's convention for tensors")
    return Convention(ORDERS["vtk"], "assumed to be VTK's, since the file does not name them")


def split_name(name: str) -> tuple[str, str] | None:
    """The tensor and the component in a name: ("S", "xz") for "S13", ("stress", "zx") for "stress_zx"."""
    match = _COMPONENT_NAME.fullmatch(name.strip())
    return (match[1], match[2].lower().translate(_AXES)) if match else None


def order_from_names(names: Sequence[str]) -> Order | None:
    """None unless each name is that of a different Cartesian component."""
    order = []
    for name in names:
        if parts := split_name(name):
            order.append(parts[1])
        elif direct := _DIRECT_NAME.fullmatch(name.strip()):
            order.append(2 * direct[1].lower())
    return tuple(order) if order and len(set(order)) == len(names) else None


def parse_order(text: str) -> Order:
    """The order that a user gives, as a list of six components or as a name in ORDERS."""
    words = re.findall(r"[^\s,;]+", text)
    example = "list the six components as they are stored, such as xx,yy,zz,xy,xz,yz."
    if len(words) == 1:
        if words[0].lower() not in ORDERS:
            raise InputError(f"--components: {unknown('order', words[0], ORDERS)} Or {example}")
        return ORDERS[words[0].lower()]
    order = order_from_names(words)
    if order is None or len(order) != 6 or missing_from(order):
        raise InputError(f"--components: {text!r} does not name each component once. Please {example}")
    return order


def columns_of(component: str, order: Order) -> list[int]:
    """The columns that hold a component: two if both xy and yx are stored."""
    return [column for column, stored in enumerate(order) if stored in (component, component[::-1])]


def missing_from(order: Order) -> list[str]:
    return [component for component in COMPONENTS if not columns_of(component, order)]


def same_order(first: Order, second: Order) -> bool:
    return all(columns_of(component, first) == columns_of(component, second) for component in COMPONENTS)
