from .bar import VNotchBar as VNotchBar
from .bisector_stress import BisectorStress as BisectorStress
from .calibration.fitting import calibrate as calibrate
from .calibration.fitting import double_notch as double_notch
from .calibration.formulas import rescale_limit as rescale_limit
from .calibration.formulas import threshold_distance as threshold_distance
from .stress_paths import StressPath as StressPath
from .stress_paths import stress_path as stress_path
