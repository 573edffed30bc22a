"""What the plane search maximises. Each objective is a named tuple with these two methods."""

from typing import Any, Protocol

from numba import types
from numba.extending import overload_method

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


def _allow_method(name: str) -> None:
    """Numba knows only a named tuple's fields. This lets it call a compiled method too."""

    @overload_method(types.BaseNamedTuple, name, jit_options={"forceinline": True})
    def choose(self: Any, *arguments: Any) -> Any:
        method = getattr(self.instance_class, name, None)

        def call(self: Any, *arguments: Any) -> Any:
            return method(self, *arguments)  # type: ignore[misc]

        return call if method else None


_allow_method("score")
_allow_method("bound_cells")
