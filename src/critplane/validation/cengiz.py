"""The criteria and mean-stress rules of Cengiz (2012)."""

from collections.abc import Iterator

import numpy as np

import critplane as cp

from .check import SEARCH, STEPS, Check, Kind, computed, missed, rows_of, tension_torsion

_IRON = cp.Material(axial_limit=196.5, torsion_limit=177.5, ultimate_strength=689, yield_strength=420)
_TABLE = "Cengiz 2012, Table 4.4.1"
_SOURCE = "Cengiz 2012"
_CRITERIA = ("sines", "crossland", "matake", "mcdiarmid", "dang_van", "liu_zenner", "papadopoulos")


def checks() -> Iterator[Check]:
    yield from _out_of_phase_limits()
    for row in rows_of("cengiz_criteria"):
        for name in _CRITERIA:
            ours = _index(tension_torsion(row), name)
            yield Check(
                Kind.COMPUTED, _SOURCE, f"{name} index, {row['load']}", float(row[name]), ours, SEARCH
            )
    triangle = np.zeros((1, 3, 6))
    triangle[0, :, 0], triangle[0, :, 3] = (0, 240, 80), (0, 0, 130)
    yield computed(_SOURCE, "dang_van index, triangular path", _index(triangle, "dang_van"), 1e-4)
    for mean in 200, -200:
        for rule, share in (
            ("soderberg", 1 - mean / 420),  # the yield strength is assumed
            ("goodman", 1 - mean / 689),
            ("gerber", 1 - (mean / 689) ** 2),
            ("dietmann", (1 - mean / 689) ** 0.5),
            ("elliptic", (1 - (mean / 689) ** 2) ** 0.5),
        ):
            name, ours = f"{rule} amplitude at mean {mean}, MPa", cp.allowable_amplitude(_IRON, mean, rule)
            yield Check(Kind.CLOSED_FORM, _SOURCE, name, 196.5 * share, ours, 0.01)


def _out_of_phase_limits() -> Iterator[Check]:
    for name, axial, shear, stress, error in (
        ("R = -4", 215, 107.5, 164.209, -7.49),
        ("R = -3", 200, 133.5, 176.509, -0.56),
    ):
        history = cp.sinusoid({"xx": axial, "xy": shear}, mean={"xx": -axial}, phase={"xy": 90}, steps=STEPS)
        index = _index(history, "papadopoulos")
        yield Check(Kind.PRINTED, _TABLE, f"papadopoulos stress at {name}, MPa", stress, 177.5 * index, 5e-4)
        yield Check(Kind.PRINTED, _TABLE, f"papadopoulos error at {name}, %", error, 100 * (index - 1), 5e-3)
    history = cp.sinusoid({"xx": 200, "xy": 133.5}, mean={"xx": 200}, phase={"xy": 90}, steps=STEPS)
    reason = "the table prints a mean of +200, but its 176.509 follows only from the -200 that was tested"
    ours = 177.5 * _index(history, "papadopoulos")
    yield missed(_TABLE, "papadopoulos stress at mean +200, MPa", 176.509, ours, 5e-4, reason)


def _index(history: np.ndarray, criterion: str) -> float:
    index = cp.assess(history, _IRON, criterion).index
    assert index is not None
    return float(index[0])
