"""From a field's stored columns to xx, yy, zz, xy, yz, xz."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model import COMPONENTS, StressArray
from .arrays import float_type
from .components import BY_ROWS, Order, columns_of, missing_from, order_from_names, same_order
from .contents import Field, counted
from .lazy import derived

# Of the greatest stress in the field: far above rounding, and far below a tensor of another kind.
_ASYMMETRY_TOLERANCE = 1e-3
_VALUES_PER_BLOCK = 1 << 22
_OVERRIDE = "If that is wrong, give the stored order with --components."


class StoredOrder(NamedTuple):
    order: Order
    reason: str
    warnings: tuple[str, ...] = ()


def stored_order(field: Field, override: Order | None) -> StoredOrder:
    """What the field's columns hold, and how that is known."""
    if len(field.component_names) not in (0, field.width):
        raise InputError(
            f"{field.name!r} has {counted(field.width, 'component')}, but they are named "
            f"{', '.join(field.component_names)}. Give each one name."
        )
    named = order_from_names(field.component_names)
    _require_whole_tensor(field, named)
    if override:
        return _overridden(field, named, override)
    if named:
        return StoredOrder(named, "named in the file")
    if field.width == 9:
        return StoredOrder(BY_ROWS, "a 3 x 3 matrix, by rows")
    if field.convention is None:
        raise InputError(
            "there is no header to say what its six columns hold. State their order, such as "
            "--components abaqus for S11, S22, S33, S12, S13, S23."
        )
    order, reason, doubt = field.convention.order, field.convention.reason, field.convention.doubt
    if field.component_names:
        reason = "assumed"
        doubt = f"its components have unfamiliar names ({', '.join(field.component_names)})"
    warning = f"{field.name!r} was read as {', '.join(order)}, but {doubt}. Give the order with --components."
    return StoredOrder(order, f"{reason}. {_OVERRIDE}".rstrip("."), (warning,) if doubt else ())


def load_stress(field: Field, order: Order) -> StressArray:
    stored = field.load()
    if not all(stored.shape):
        raise InputError(f"{field.name!r} is empty: it is shaped {stored.shape}. Export the result again.")
    columns = [columns_of(component, order) for component in COMPONENTS]
    if mirrored := [pair for pair in columns if len(pair) == 2]:
        _require_symmetry(field.name, stored, mirrored)
    picks = [found[0] for found in columns]

    def pick(values: np.ndarray) -> np.ndarray:
        ordered = values if picks == list(range(len(order))) else values.take(picks, axis=2)
        return np.require(ordered, float_type(values.dtype), ["C", "A", "W"])

    return derived(pick, [stored])


def nodes_without_stress(stress: np.ndarray) -> int:
    return sum(int(np.isnan(block).any(axis=(1, 2)).sum()) for block in _blocks(stress))


def _require_whole_tensor(field: Field, named: Order | None) -> None:
    if named and (missing := missing_from(named)):
        raise InputError(
            f"{field.name!r} has {', '.join(field.component_names)} but lacks {', '.join(missing)}. "
            "A missing component is not taken for zero: export all six."
        )
    if not named and field.width not in (6, 9):
        raise InputError(
            f"{field.name!r} has {counted(field.width, 'component')}, but a stress tensor needs 6 or 9. "
            "A missing component is not taken for zero: export all six, or choose another --field."
        )


def _overridden(field: Field, named: Order | None, override: Order) -> StoredOrder:
    if field.width != 6:
        raise InputError(
            f"--components orders 6 columns, but {field.name!r} has {field.width}. Leave it out."
        )
    reason = "given by the user"
    if named is None or same_order(named, override):
        return StoredOrder(override, reason)
    contradiction = (
        f"--components says {', '.join(override)}, but the file names the components of {field.name!r} "
        f"{', '.join(field.component_names)}. --components was followed."
    )
    return StoredOrder(override, reason, (contradiction,))


def _require_symmetry(name: str, stored: StressArray, mirrored: list[list[int]]) -> None:
    upper, lower = np.transpose(mirrored)
    peak = gap = 0.0
    for block in _blocks(stored):
        values = block.astype(np.float64)
        values[~np.isfinite(values).all(axis=2)] = 0
        peak = max(peak, np.abs(values).max())
        gap = max(gap, np.abs(values[..., upper] - values[..., lower]).max())
    if gap > _ASYMMETRY_TOLERANCE * peak:
        raise InputError(
            f"{name!r} is not symmetric: mirrored components differ by up to {gap:.3g}, where the greatest "
            f"is {peak:.3g}. Export the Cauchy stress, as six components or as a 3 x 3 matrix."
        )


def _blocks(array: StressArray) -> Iterator[np.ndarray]:
    nodes, steps, width = array.shape
    size = max(_VALUES_PER_BLOCK // (steps * width), 1)
    return (array[start : start + size] for start in range(0, nodes, size))
