"""What the plane search maximises. Each objective is a named tuple with these two methods."""

from typing import Any, Protocol

from numba import types
from numba.extending import intrinsic

from ..compiling import inline
from ..lanes import Lanes, sqrt
from .packing import Workspace
from .resolve import Normals


class Objective(Protocol):
    """Sizes are in units of the packed history."""

    @property
    def hull(self) -> bool: ...

    def score(self, shear: Lanes, amplitude: Lanes, peak: Lanes) -> Lanes:
        """From the shear amplitude, and the normal stress's amplitude and peak."""

    def bound_cells(
        self, work: Workspace, normals: Normals, sin2: Lanes, cutoff: float, slack: float
    ) -> tuple[Lanes, Lanes]:
        """A lower bound of the score on each plane, and the most that the global maximum can be
        if that lies within the angle θ of the plane, where sin2 = sin²θ and θ < 30°.

        Bounds that cannot exceed `cutoff` may be left loose. docs/plane-search.md derives them.
        """


@inline
def twist(sin2: Lanes, alternating_shear: float) -> Lanes:
    """The part of a shear amplitude's loss that is of third order in θ."""
    return sqrt(sin2) * sin2 * (0.55 * alternating_shear)


@inline
def most_shear(alternating_shear: float, hull: bool) -> float:
    """No plane's shear amplitude exceeds this."""
    return alternating_shear * 2**0.5 if hull else alternating_shear


def _method(typing: Any, name: str, objective: Any, *arguments: Any) -> Any:
    """Numba knows only a named tuple's fields. This lets it call a compiled method too."""
    method = types.Dispatcher(getattr(objective.instance_class, name))
    signature = typing.resolve_function_type(method, (objective, *arguments), {})
    return signature, lambda context, builder, _, values: context.get_function(method, signature)(
        builder, values
    )


@intrinsic
def score(typing: Any, objective: Any, shear: Any, amplitude: Any, peak: Any) -> Any:
    return _method(typing, "score", objective, shear, amplitude, peak)


@intrinsic
def bound_cells(
    typing: Any, objective: Any, work: Any, normals: Any, sin2: Any, cutoff: Any, slack: Any
) -> Any:
    return _method(typing, "bound_cells", objective, work, normals, sin2, cutoff, slack)
