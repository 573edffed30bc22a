"""Multiaxial fatigue maps from finite-element stress results.

The names in `__all__` are the public interface. Everything else may change between releases.
"""

from typing import TYPE_CHECKING

from ._lazy import lazy_names
from ._version import __version__
from .errors import InputError, InputWarning

if TYPE_CHECKING:
    from . import cast_iron, defects, life, notch
    from .criteria.custom import plane_criterion
    from .formats import read
    from .loading.sinusoid import sinusoid
    from .loading.superposition import Superposition
    from .material import Material
    from .material.mean_stress import allowable_amplitude
    from .model import Model
    from .pipeline.assessing import assess, assess_mesh
    from .pipeline.exporting import to_meshio, to_table
    from .pipeline.running import run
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
    "allowable_amplitude",
    "assess",
    "assess_mesh",
    "cast_iron",
    "defects",
    "life",
    "notch",
    "plane_criterion",
    "read",
    "run",
    "sinusoid",
    "to_meshio",
    "to_table",
]

# Imported on first use, so that `critplane --help` does not wait for Numba.
_HOMES = {
    "Flag": "result",
    "Material": "material",
    "Model": "model",
    "Result": "result",
    "Superposition": "loading.superposition",
    "allowable_amplitude": "mean_stress",
    "assess": "pipeline.assessing",
    "assess_mesh": "pipeline.assessing",
    "plane_criterion": "criteria.custom",
    "read": "formats",
    "run": "pipeline.running",
    "sinusoid": "loading.sinusoid",
    "to_meshio": "pipeline.exporting",
    "to_table": "pipeline.exporting",
    **{subject: subject for subject in ("cast_iron", "defects", "life", "notch")},
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
