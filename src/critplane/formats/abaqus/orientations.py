"""The local axes that an *ORIENTATION defines."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...mesh.axes import axes_from, turn


@dataclass(frozen=True, eq=False)
class Orientation:
    system: str
    """RECTANGULAR or CYLINDRICAL."""
    points: np.ndarray
    """(3, 3) the points a and b, and the origin."""
    further_turn: np.ndarray = field(default_factory=lambda: np.eye(3))
    """Its rows are the final axes, in terms of those that the points give."""

    def turned(self, axis: int, degrees: float) -> "Orientation":
        return replace(self, further_turn=turn(np.eye(3)[axis - 1], degrees).T)

    def axes_at(self, places: np.ndarray) -> np.ndarray:
        """(..., 3, 3) at places (..., 3)."""
        a, b, origin = self.points
        if self.system == "RECTANGULAR":
            axes = np.broadcast_to(axes_from(a - origin, b - origin), (*places.shape, 3))
        else:
            axes = axes_from(b - a, places - a)[..., [1, 2, 0], :]  # radial, hoop, axial
        return self.further_turn @ axes
