"""Result files in, fatigue maps out. Each format is one module that registers itself."""

from . import abaqus, csv, exodus, foreign, frd, gmsh, hdf5, legacy_vtk, med, vmap, vtkhdf, vtu, xdmf  # noqa: F401
from .reading import describe, read
from .writing import check_output, output_files, write_result

__all__ = ["check_output", "describe", "output_files", "read", "write_result"]
