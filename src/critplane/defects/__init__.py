"""Casting defects: the limits that they leave, and the statistics of their sizes. Sizes are √area in µm."""

from ..material.defect_limits import borsato_limit, murakami_limit, size_factor
from ..material.gumbel import Gumbel
from .extremes import largest_defect, lower_bound_limit
from .gumbel_fit import fit_gumbel

__all__ = [
    "Gumbel",
    "borsato_limit",
    "fit_gumbel",
    "largest_defect",
    "lower_bound_limit",
    "murakami_limit",
    "size_factor",
]
