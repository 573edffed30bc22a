"""The stress beneath a notch root, and its value by the line or the point method."""

from typing import Any

import numpy as np
from scipy.interpolate import make_interp_spline

from ..errors import InputError, unknown
from ..loading.stress import real_array
from .averaging import REACH


class BisectorStress:
    """The stress along a notch bisector, per unit of nominal stress. It is linear between its points.

    Parameters
    ----------
    depth : array (points,)
        In mm, rising from 0 at the surface.
    stress : array (points, 6)
        As xx, yy, zz, xy, yz, xz in any frame.

    Examples
    --------
    >>> path = cp.notch.BisectorStress([0, 1], [[3, 0, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0]])
    >>> float(path.averaged(0.25, "line")[0]), float(path.averaged(0.25, "point")[0])
    (2.5, 2.75)
    """

    def __init__(self, depth: Any, stress: Any) -> None:
        self.depth = np.array(real_array(depth, "depth"), float)
        self.stress = np.array(real_array(stress, "stress"), float)
        if self.depth.ndim != 1 or len(self.depth) < 2 or self.stress.shape != (len(self.depth), 6):
            raise InputError(
                f"depth is shaped {self.depth.shape} and stress {self.stress.shape}, "
                "but a path needs (points,) and (points, 6), with two points or more."
            )
        if not (np.isfinite(self.depth).all() and np.isfinite(self.stress).all()):
            raise InputError("a path's depth or stress is NaN or infinite. End the path inside the body.")
        if self.depth[0] != 0 or (np.diff(self.depth) <= 0).any():
            raise InputError("depth must be 0 at the first point, on the surface, and rise from there.")
        self.depth.flags.writeable = self.stress.flags.writeable = False
        self._at = make_interp_spline(self.depth, self.stress, k=1)
        self._integral = self._at.antiderivative()

    def averaged(self, critical_distance: Any, method: str = "line") -> np.ndarray:
        """Average the stress by the theory of critical distances.

        Parameters
        ----------
        critical_distance : float or array (distances,)
            L, in mm.
        method : str
            "line" averages over 2 L, and "point" reads at L / 2.

        Returns
        -------
        array (6,) or (distances, 6)
            The tensor, per unit of nominal stress.
        """
        reach = reach_of(method) * np.asarray(critical_distance, float)
        if not ((reach > 0) & (reach <= self.depth[-1])).all():
            raise InputError(
                f"the path is {self.depth[-1]:g} mm long, so the {method} method needs a critical distance "
                f"above 0 and up to {self.depth[-1] / REACH[method]:g} mm."
            )
        return self._at(reach) if method == "point" else self._integral(reach) / reach[..., None]

    def __repr__(self) -> str:
        return f"<BisectorStress: {len(self.depth)} points, {self.depth[-1]:g} mm>"


def reach_of(method: str) -> float:
    """The depth that the method looks to, in critical distances."""
    if method not in REACH:
        raise InputError(unknown("critical-distance method", method, REACH))
    return REACH[method]
