"""VTK's XML unstructured grids (.vtu), their partitions (.pvtu) and their series (.pvd)."""

from . import collection, reader, writer  # noqa: F401
