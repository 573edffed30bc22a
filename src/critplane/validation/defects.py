"""Staircases, S-N curves and defect sizes of Cengiz (2012) and Benedetti et al. (2022)."""

from collections.abc import Iterator

import numpy as np

import critplane as cp

from ..files import DATA
from ..fitting.curves import fit_curve
from ..fitting.series import read_series
from ..fitting.size_fits import origins
from ..fitting.staircase import fit_staircase
from .check import STEPS, Check, Kind, missed, rows_of

_TABLES = DATA / "examples" / "cast_iron_tests"
_RANGES = {"axial": 393, "torsion": 355, "R-4": 430, "R-3": 400}


def checks() -> Iterator[Check]:
    yield from _cengiz()
    yield from _benedetti()


def _cengiz() -> Iterator[Check]:
    for series in read_series(_TABLES / "staircases.csv", (), None, with_cycles=False)[0]:
        ours = 2 * fit_staircase(series.amplitudes, series.failed).hodge_rosenblatt
        name = f"staircase {series.name}, range in MPa"
        yield Check(Kind.PRINTED, "Cengiz 2012, Section 4.1", name, _RANGES[series.name], ours, 0.5)
    source, size = "Cengiz 2012, Section 4.5", origins(_TABLES / "origins.csv").values["defect_size"]
    yield Check(Kind.PRINTED, source, "root of the mean defect area, µm", 1146.59, size, 0.005)
    reason = "the thesis's own constant and stress give our value, and it does not say how it rounds"
    iron = cp.Material(axial_limit=196.5, torsion_limit=177.5, defect_size=size)
    for name, axial, shear, printed in (("R-4", 215, 107.5, 1341), ("R-3", 200, 133.5, 1160)):
        history = cp.sinusoid({"xx": axial, "xy": shear}, mean={"xx": -axial}, phase={"xy": 90}, steps=STEPS)
        allowable = cp.assess(history, iron, "papadopoulos", allowable_defect=True).allowable_defect_size
        assert allowable is not None
        yield missed(source, f"critical defect size at {name}, µm", printed, float(allowable[0]), 0.5, reason)


def _benedetti() -> Iterator[Check]:
    ours = cp.defects.borsato_limit(458, 363, 156, "interior")
    yield Check(Kind.PRINTED, "Benedetti 2022, Eq. 3", "limit with a nodule of 156 µm, MPa", 269, ours, 0.5)
    reason = "Eq. 3 gives the table's value only with a location factor of 1.5, not with 1.41"
    for size, printed in (2388, 164), (1137, 186):
        ours, name = cp.defects.borsato_limit(458, 363, size), f"limit with a pore of {size} µm, MPa"
        yield missed("Benedetti 2022, Table 7", name, printed, ours, 0.5, reason)
    # The tests are not tabulated, so the fit meets points on either side of each printed curve.
    cycles, sides = np.repeat(np.geomspace(5e4, 2e6, 6), 2), np.tile([1, -1], 6)
    for row in rows_of("benedetti_curves"):
        k1, k2, k3, strength = (float(row[key]) for key in ("k1", "k2", "k3", "strength"))
        amplitudes, failed = k1 + k2 / cycles**k3, np.ones(len(cycles), bool)
        if k1:
            fit = fit_curve(amplitudes + 5 * sides, cycles, failed, "asymptotic")
        else:
            fit = fit_curve(amplitudes, cycles * 1.5**sides, failed, "basquin")
        # Half a unit in the last printed digit of k3, of k1 and of the strength.
        rounding = (strength - k1) * np.log(5e6) * 0.0005
        rounding += sum(0.05 if "." in row[key] else 0.5 for key in ("k1", "strength") if float(row[key]))
        name = f"strength of {row['series']} at 5e6 cycles, MPa"
        yield Check(
            Kind.FITTED, "Benedetti 2022, Table 3", name, strength, float(fit.amplitude(5e6)), rounding
        )
