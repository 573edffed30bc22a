"""What must be the same for two processes to run the same code."""

from functools import cache
from hashlib import sha256
from pathlib import Path

import numba
import numpy as np

import critplane_kernels

from .._version import __version__


@cache
def build() -> str:
    """The version, the code itself, since it may have been edited, and the libraries that do the sums."""
    digest = sha256()
    for package in Path(__file__).parents[1], Path(critplane_kernels.__file__).parent:
        for source in sorted(package.rglob("*.py"), key=Path.as_posix):
            digest.update(source.read_bytes())
    libraries = f"NumPy {np.__version__}, Numba {numba.__version__}"
    return f"critplane {__version__} (code {digest.hexdigest()[:8]}, {libraries})"
