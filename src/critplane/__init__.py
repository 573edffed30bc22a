"""Multiaxial fatigue maps from finite-element stress results.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__
from .errors import InputError, InputWarning

if TYPE_CHECKING:
    from .formats import read
    from .loading import Superposition
    from .material import Material
    from .model import Model
    from .pipeline import assess, assess_mesh, run
    from .result import Flag, Result

__all__ = [
    "Flag",
    "InputError",
    "InputWarning",
    "Material",
    "Model",
    "Result",
    "Superposition",
    "__version__",
    "assess",
    "assess_mesh",
    "read",
    "run",
]

# Imported on first use, so that `critplane --help` does not wait for Numba.
_HOMES = {
    "Flag": "result",
    "Material": "material",
    "Model": "model",
    "Result": "result",
    "Superposition": "loading",
    "assess": "pipeline",
    "assess_mesh": "pipeline",
    "read": "formats",
    "run": "pipeline",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
