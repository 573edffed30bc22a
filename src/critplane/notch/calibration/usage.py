"""Warnings for a run that uses a calibrated card otherwise than it was calibrated."""

from collections.abc import Iterable

from ...errors import warn
from ...material import Material, called


def warn_of_other_criteria(material: Material, names: Iterable[str]) -> None:
    fitted = material.calibration and material.calibration.criterion
    if fitted and any(name != fitted for name in names):
        warn(
            f"{called(material)} was calibrated for {fitted}. With another criterion, its limits and "
            "distances do not give back the tested strengths."
        )


def warn_of_other_method(
    material: Material, method: str | None, distance: float | None, torsion_distance: float | None
) -> None:
    """The distances are those that the run gives in place of the card's, if any."""
    if material.calibration is None:
        return
    fitted = f"{called(material)} was calibrated for --tcd {material.calibration.method}"
    if method != material.calibration.method:
        used = f"--tcd {method}" if method else "none"
        warn(f"{fitted}, and this run uses {used}. Its limits belong with that method.")
    elif distance not in (None, material.critical_distance) or torsion_distance not in (
        None,
        material.critical_distance_torsion,
    ):
        warn(f"{fitted} with its own critical distances. Its limits do not belong with others.")
