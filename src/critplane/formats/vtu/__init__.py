"""VTK's XML unstructured grids (.vtu)."""

from . import reader, writer  # noqa: F401
