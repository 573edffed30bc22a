"""Formats that other projects' libraries read for us, in a process of their own."""

from . import ansys, meshio_formats, nastran  # noqa: F401
