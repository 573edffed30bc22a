"""From stress to results: read, combine load cases, average, assess, write."""

from .assessment import assess, assess_mesh
from .running import run

__all__ = ["assess", "assess_mesh", "run"]
