"""A round bar with a V-groove, and the stress along its notch bisector."""

from importlib.util import find_spec
from typing import Annotated, Self

from pydantic import Field, model_validator

from ...errors import InputError, unknown
from ...files.schema import Number, Positive, Schema
from ..bisector_stress import BisectorStress
from .section import Section

LOADINGS = ("axial", "torsion")
INSTALL_SOLVER = "pip install scikit-fem"
_PROPORTIONS = 1e-4, 1e3  # of the root radius and the notch depth to the net diameter


class VNotchBar(Schema):
    """A long elastic bar with one circumferential V-groove.

    Stresses are per unit of nominal stress on the net section: 4 F / (π d²) in tension, and
    16 T / (π d³) in torsion.

    Examples
    --------
    >>> shape = dict(outer_diameter=20, net_diameter=14, root_radius=1, angle=60)
    >>> bar = cp.notch.VNotchBar(**shape, poisson_ratio=0.27)
    >>> round(bar.kt("axial"), 2), round(bar.kt("torsion"), 2)
    (2.88, 1.69)
    """

    outer_diameter: Positive
    """In mm."""
    net_diameter: Positive
    """d, at the notch root, in mm."""
    root_radius: Positive
    """In mm."""
    angle: Annotated[Number, Field(ge=0, le=150)]
    """The full opening angle in degrees. 0 makes a U-groove."""
    poisson_ratio: Annotated[Number, Field(ge=0, le=0.49)]
    """From 0 to 0.49."""

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        depth = (self.outer_diameter - self.net_diameter) / 2
        if depth <= 0:
            raise ValueError(
                f"net_diameter = {self.net_diameter:g} must be less than "
                f"outer_diameter = {self.outer_diameter:g}. It is the diameter at the notch root"
            )
        for name, length in ("root_radius", self.root_radius), ("the notch depth", depth):
            if not _PROPORTIONS[0] <= length / self.net_diameter <= _PROPORTIONS[1]:
                raise ValueError(
                    f"{name} is {length / self.net_diameter:.3g} times net_diameter, and must be from "
                    f"{_PROPORTIONS[0]:g} to {_PROPORTIONS[1]:g} times it. Give all lengths in mm"
                )
        if 0 < self.angle < 3.2:
            raise ValueError(f"angle = {self.angle:g} looks like radians. Give degrees, or 0 for a U-groove")
        return self

    def kt(self, loading: str) -> float:
        """Find the stress concentration factor.

        Parameters
        ----------
        loading : str
            "axial" or "torsion".

        Returns
        -------
        float
            The stress at the root over the nominal stress.
        """
        return float(self.bisector(loading).stress[0].max())

    def bisector(self, loading: str) -> BisectorStress:
        """Solve for the stress from the notch root to the axis.

        Parameters
        ----------
        loading : str
            "axial" or "torsion".

        Returns
        -------
        BisectorStress
            With x radial, y round the bar and z along it.
        """
        check_loading(loading)
        if not has_solver():
            raise InputError(f"a bar's stress needs scikit-fem. Install it with: {INSTALL_SOLVER}")
        from .solution import tension, torsion

        section = Section(self.outer_diameter / 2, self.net_diameter / 2, self.root_radius, self.angle)
        return tension(section, self.poisson_ratio) if loading == "axial" else torsion(section)


def has_solver() -> bool:
    return find_spec("skfem") is not None


def check_loading(loading: str) -> None:
    if loading not in LOADINGS:
        raise InputError(unknown("loading", loading, LOADINGS))
