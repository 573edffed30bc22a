"""The criteria and mean-stress rules of Cengiz (2012)."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import critplane as cp

from .check import STEPS, Check, rows_of, tension_torsion

_IRON = cp.Material(axial_limit=196.5, torsion_limit=177.5, ultimate_strength=689, yield_strength=420)
_TABLE = "Cengiz 2012, Table 4.4.1"
_COMPUTED = "Cengiz 2012, computed independently"
_CRITERIA = ("sines", "crossland", "matake", "mcdiarmid", "dang_van", "liu_zenner", "papadopoulos")
_WRONG_AS_PRINTED: dict[tuple[str, str], dict[str, Any]] = {
    ("sines", "pulsating axial limit"): {
        "printed": 0.5,
        "reason": "Eq. 2.4.4 needs the pulsating limit as an amplitude, but the thesis uses f0 for a range",
    },
    ("liu_zenner", "pulsating axial limit"): {
        "printed": 1105.3,
        "reason": "Eq. 2.4.14 must not square the mean normal term, and Eq. 2.4.16 must divide by a square",
    },
}
_AMPLITUDES_AT_MEANS = {  # of +200 and -200 MPa; the yield strength is assumed
    "soderberg": (102.93, 290.07),
    "goodman": (139.46, 253.54),
    "gerber": (179.94, 179.94),
    "dietmann": (165.54, 223.21),
    "elliptic": (188.04, 188.04),
}


def checks() -> Iterator[Check]:
    yield from _out_of_phase_limits()
    for row in rows_of("cengiz_criteria"):
        for name in _CRITERIA:
            ours = _index(tension_torsion(row), name)
            misprint = _WRONG_AS_PRINTED.get((name, row["load"]), {})
            yield Check(_COMPUTED, f"{name} index, {row['load']}", float(row[name]), ours, 1e-3, **misprint)
    triangle = np.zeros((1, 3, 6))
    triangle[0, :, 0], triangle[0, :, 3] = (0, 240, 80), (0, 0, 130)
    yield Check(_COMPUTED, "dang_van index, triangular path", 0.98029, _index(triangle, "dang_van"), 1e-4)
    for rule, amplitudes in _AMPLITUDES_AT_MEANS.items():
        for mean, amplitude in zip((200, -200), amplitudes, strict=True):
            ours = cp.allowable_amplitude(_IRON, mean, rule)
            yield Check(_COMPUTED, f"{rule} amplitude at mean {mean}, MPa", amplitude, ours, 0.01)


def _out_of_phase_limits() -> Iterator[Check]:
    for name, axial, shear, stress, error in (
        ("R = -4", 215, 107.5, 164.209, -7.49),
        ("R = -3", 200, 133.5, 176.509, -0.56),
    ):
        history = cp.sinusoid({"xx": axial, "xy": shear}, mean={"xx": -axial}, phase={"xy": 90}, steps=STEPS)
        index = _index(history, "papadopoulos")
        yield Check(_TABLE, f"papadopoulos stress at {name}, MPa", stress, 177.5 * index, 1e-3)
        yield Check(_TABLE, f"papadopoulos error at {name}, %", error, 100 * (index - 1), 0.01)
    history = cp.sinusoid({"xx": 200, "xy": 133.5}, mean={"xx": 200}, phase={"xy": 90}, steps=STEPS)
    reason = "the table prints a mean of +200, but its 176.509 follows only from the -200 that was tested"
    ours = 177.5 * _index(history, "papadopoulos")
    yield Check(
        _TABLE, "papadopoulos stress at mean +200, MPa", 306.89, ours, 0.01, printed=176.509, reason=reason
    )


def _index(history: np.ndarray, criterion: str) -> float:
    index = cp.assess(history, _IRON, criterion).index
    assert index is not None
    return float(index[0])
