"""From a field's stored columns to xx, yy, zz, xy, yz, xz."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..model import COMPONENTS, StressArray
from .arrays import float_type
from .components import BY_ROWS, Order, columns_of, missing_from, order_from_names, same_order
from .contents import Field, counted
from .history import Stepwise, each_step, stacked
from .lazy import blocks, derived

# Of the greatest stress in the field: far above rounding, and far below a tensor of another kind.
_ASYMMETRY_TOLERANCE = 1e-3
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
    if isinstance(field.load, Stepwise):
        return stacked(stress_steps(field, order))
    stored = field.load()
    _require_values(field.name, stored.shape)
    if (symmetry := Symmetry(field.name, order)).mirrored:
        for block in blocks(stored):
            symmetry.add(block)
        symmetry.require()
    return derived(partial(as_tensors, order=order), [stored])


def stress_steps(field: Field, order: Order) -> Iterator[np.ndarray]:
    """(rows, 6) for each step."""
    _require_values(field.name, (len(field.step_names),))
    symmetry = Symmetry(field.name, order)
    for stored in each_step(field.load):
        _require_values(field.name, stored.shape)
        symmetry.add(stored)
        yield as_tensors(stored, order)
        del stored  # before the next is read
    symmetry.require()


def as_tensors(stored: np.ndarray, order: Order) -> np.ndarray:
    """(..., 6) from columns in `order`. The caller has made sure that those it lacks are zero."""
    columns = [columns_of(component, order) for component in COMPONENTS]
    picks = [found[0] if found else 0 for found in columns]
    values = stored if picks == list(range(len(order))) else stored.take(picks, axis=-1)
    values = np.require(values, float_type(values.dtype), ["C", "A", "W"])
    if absent := [index for index, found in enumerate(columns) if not found]:
        values[..., absent] = np.where(np.isnan(values[..., :1]), np.nan, 0)
    return values


def require_components(name: str, names: Sequence[str], order: Order, zeros: Sequence[str]) -> list[str]:
    """A note on the components that are absent and among `zeros`. No other may be absent."""
    absent = missing_from(order)
    if missing := [component for component in absent if component not in zeros]:
        raise InputError(
            f"{name!r} has {', '.join(names)} but lacks {', '.join(missing)}. "
            "A missing component is not taken for zero: export all six."
        )
    return [f"Where the file has no {', '.join(absent)}, they are zero by the element's theory."] * bool(
        absent
    )


def nodes_without_stress(stress: StressArray) -> int:
    return sum(
        int(np.isnan(block).any(axis=(1, 2)).sum()) for block in blocks(stress) if np.isnan(block.min())
    )


class Symmetry:
    """Checks that a tensor stored as a matrix is symmetric, over all that is added."""

    def __init__(self, name: str, order: Order) -> None:
        self.name, self.peak, self.gap = name, 0.0, 0.0
        self.mirrored = [pair for component in COMPONENTS if len(pair := columns_of(component, order)) == 2]

    def add(self, stored: np.ndarray) -> None:
        if not self.mirrored:
            return
        upper, lower = np.transpose(self.mirrored)
        for block in blocks(stored.reshape(-1, 1, stored.shape[-1])):
            values = block.astype(np.float64)
            values[~np.isfinite(values).all(axis=2)] = 0
            self.peak = max(self.peak, np.abs(values).max())
            self.gap = max(self.gap, np.abs(values[..., upper] - values[..., lower]).max())

    def require(self) -> None:
        if self.gap > _ASYMMETRY_TOLERANCE * self.peak:
            raise InputError(
                f"{self.name!r} is not symmetric: mirrored components differ by up to {self.gap:.3g}, where "
                f"the greatest is {self.peak:.3g}. Export the Cauchy stress, as six components or as a 3 x 3 "
                "matrix."
            )


def _require_values(name: str, shape: tuple[int, ...]) -> None:
    if not all(shape):
        raise InputError(f"{name!r} is empty: it is shaped {shape}. Export the result again.")


def _require_whole_tensor(field: Field, named: Order | None) -> None:
    if named:
        require_components(field.name, field.component_names, named, field.zeros)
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
