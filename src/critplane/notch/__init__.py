"""The theory of critical distances. The names in `__all__` are its public interface."""

from typing import TYPE_CHECKING

from .._lazy import lazy_names

if TYPE_CHECKING:
    from .bar import VNotchBar
    from .bisector_stress import BisectorStress
    from .calibration.fitting import calibrate, double_notch
    from .calibration.formulas import rescale_limit, threshold_distance
    from .stress_paths import StressPath, stress_path

__all__ = [
    "BisectorStress",
    "StressPath",
    "VNotchBar",
    "calibrate",
    "double_notch",
    "rescale_limit",
    "stress_path",
    "threshold_distance",
]

_HOMES = {
    "BisectorStress": "bisector_stress",
    "StressPath": "stress_paths",
    "stress_path": "stress_paths",
    "VNotchBar": "bar",
    "calibrate": "calibration.fitting",
    "double_notch": "calibration.fitting",
    "rescale_limit": "calibration.formulas",
    "threshold_distance": "calibration.formulas",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
