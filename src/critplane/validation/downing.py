"""Downing's (1984) model of cast iron."""

from collections.abc import Iterator

import numpy as np

import critplane as cp

from .check import Check, Kind, computed, rows_of

_REPORT, _EXAMPLE = "Downing 1984", "Downing 1984, section III F"
_GRAY = "downing-gray"
_POINTS = ("peak", "mid_falling", "valley", "mid_rising")


def checks() -> Iterator[Check]:
    iron = cp.cast_iron
    for row in rows_of("downing_loops"):
        yield _loop(row)
    for name in ("gray", "cg", "nodular"):
        rows = [row for row in rows_of("downing_history") if row["iron"] == name]
        strain, stress = ([float(row[key]) for row in rows] for key in ("strain", "stress"))
        for point, ours in enumerate(iron.stress_response(strain, f"downing-{name}")):
            yield Check(
                Kind.COMPUTED, _REPORT, f"{name} history, reversal {point}", stress[point], ours, 0.05
            )

    for limits in (0.003, -0.003), (0.003, -0.001), (0.001, -0.003):
        ours = iron.life(_GRAY, strain=limits).repeats_to_failure
        yield computed(_REPORT, f"life of gray at {limits[0]} / {limits[1]}", ours, 0.5)
    life = iron.life(_GRAY, strain=strain)
    yield computed(_REPORT, "blocks of the history by Miner's rule", life.by_miner, 0.1)
    yield computed(_REPORT, "blocks by Eq. 45", life.by_blocks, 0.1)
    yield computed(_REPORT, "complete blocks by Eq. 40", int(life.by_cycles), 0)

    worst = iron.critical_sequence((1e3, 1e6), (2, 29))
    (damage,) = iron.damage_after(worst.first_cycles, 1e3, 2)
    yield Check(Kind.PRINTED, _EXAMPLE, "critical cycles at the high level", 226, worst.first_cycles, 0.5)
    yield Check(Kind.PRINTED, _EXAMPLE, "then at the low level, by Eq. 50", 77426, worst.second_cycles, 0.5)
    yield Check(Kind.PRINTED, _EXAMPLE, "the same by Eq. 40", 77426, iron.cycles_left(damage, 1e6, 29), 0.5)
    yield Check(Kind.PRINTED, _EXAMPLE, "least Miner sum", 0.30, worst.miner_sum, 0.005)


def _loop(row: dict[str, str]) -> Check:
    """Of its two tips and two midpoints, the one that differs most."""
    name, damage = row["iron"], float(row["damage"])
    high, low = float(row["strain_max"]), float(row["strain_min"])
    ours = cp.cast_iron.stress_response(
        [high, (high + low) / 2, low, (high + low) / 2], f"downing-{name}", damage
    )
    reference = np.array([float(row[point]) for point in _POINTS])
    worst = int(np.abs(ours - reference).argmax())
    loop = f"{name} at {high} / {low}, D = {damage:g}"
    return Check(Kind.COMPUTED, _REPORT, f"{loop}, worst of 4 points", reference[worst], ours[worst], 0.05)
