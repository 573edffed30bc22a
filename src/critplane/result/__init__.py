"""What a run finds at every node."""

from .base import NodeResults, map_of
from .flags import MEANINGS, Flag, flag_counts
from .maps import FatigueMap, RankedPores
from .results import DAMAGE_EXPONENT, PLANE_QUANTITIES, QUANTITIES, DamageResult, Result, damage_choices

__all__ = [
    "DAMAGE_EXPONENT",
    "MEANINGS",
    "PLANE_QUANTITIES",
    "QUANTITIES",
    "DamageResult",
    "FatigueMap",
    "Flag",
    "NodeResults",
    "RankedPores",
    "Result",
    "damage_choices",
    "flag_counts",
    "map_of",
]
