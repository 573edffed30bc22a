"""Endo's limits from hardness and defect size, and his largest defects."""

from collections.abc import Iterator
from typing import Literal

import critplane as cp

from .check import Check, Kind, rows_of

_HARDNESS, _SPECIMEN, _FIELD = 330, 1410, 0.5 * 0.05
_TORSION_LIMITS: tuple[tuple[str, float, Literal["surface", "subsurface"], float], ...] = (
    ("ferrite of 136 µm", 136, "subsurface", 238),
    ("a cavity of 382 µm", 382, "subsurface", 200),
    ("the surface cavity of Fig. 10a", (300 * 340 / 2) ** 0.5, "surface", 222),
)


def checks() -> Iterator[Check]:
    for name, size, location, printed in _TORSION_LIMITS:
        iron = cp.Material(hardness=_HARDNESS, defect_size=size, defect_location=location)
        yield Check(
            Kind.PRINTED,
            "Endo, discussion",
            f"torsion limit with {name}, MPa",
            printed,
            _limit(iron, xy=1),
            0.5,
        )
    iron = cp.Material(axial_limit=100, torsion_limit=85)
    k = 1 - 100 / 85  # in σ1 + k σ2 = 100
    for name, amplitudes, first, second in (
        ("equal tension and shear", {"xx": 1, "xy": 1}, (1 + 5**0.5) / 2, (1 - 5**0.5) / 2),
        ("equibiaxial tension", {"xx": 1, "yy": 1}, 1, 1),
    ):
        limit, ours = 100 / (first + k * second), _limit(iron, **amplitudes)
        yield Check(Kind.CLOSED_FORM, "Endo", f"limit in {name}, MPa", limit, ours, 0.01)
    for row in rows_of("endo_defects"):
        population = cp.defects.Gumbel(
            location=float(row["location"]), scale=float(row["scale"]), volume=_FIELD
        )
        for count in (1, 5, 10):
            name = f"{row['material']} {row['defect']} in {count} x {_SPECIMEN} mm³, µm"
            ours = cp.defects.largest_defect(population, count * _SPECIMEN)
            yield Check(Kind.FITTED, "Endo, Table 2", name, float(row[str(count)]), ours, 0.5)


def _limit(iron: "cp.Material", **amplitudes: float) -> float:
    return float(cp.assess(cp.sinusoid(amplitudes), iron, "endo").safety_factor[0])
