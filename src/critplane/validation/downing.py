"""Downing's (1984) model of cast iron."""

from collections.abc import Iterator

import numpy as np

import critplane as cp

from .check import Check, rows_of

_COMPUTED, _PRINTED = "Downing 1984, computed independently", "Downing 1984, section III F"
_GRAY = "downing-gray"
_POINTS = ("peak", "mid_falling", "valley", "mid_rising")
_LOOP_LIVES = {(0.003, -0.003): 213.8271, (0.003, -0.001): 1082.5, (0.001, -0.003): 5794.441}


def checks() -> Iterator[Check]:
    iron = cp.cast_iron
    valley = iron.stress_response([0.003, -0.003], _GRAY)[1]
    reason = "step 6 of Appendix B has m_u, where Masing's rule needs half of it"
    yield Check(
        _COMPUTED, "gray at ±0.003, valley", -271.1743, valley, 0.05, printed=-424.2154, reason=reason
    )
    for row in (*rows_of("downing_loops"), *rows_of("downing_transient")):
        yield _loop(row)
    for name in ("gray", "cg", "nodular"):
        rows = [row for row in rows_of("downing_history") if row["iron"] == name]
        strain, stress = ([float(row[key]) for row in rows] for key in ("strain", "stress"))
        for point, ours in enumerate(iron.stress_response(strain, f"downing-{name}")):
            yield Check(_COMPUTED, f"{name} history, reversal {point}", stress[point], ours, 0.05)

    for limits, cycles in _LOOP_LIVES.items():
        ours = iron.life(_GRAY, strain=limits).repeats_to_failure
        yield Check(_COMPUTED, f"life of gray at {limits[0]} / {limits[1]}", cycles, ours, 0.5)
    life = iron.life(_GRAY, strain=strain)
    yield Check(_COMPUTED, "blocks of the history by Miner's rule", 207.6319, life.by_miner, 0.1)
    yield Check(_COMPUTED, "blocks by Eq. 45", 196.2886, life.by_blocks, 0.1)
    yield Check(_COMPUTED, "complete blocks by Eq. 40", 196, int(life.by_cycles), 0)

    worst = iron.critical_sequence((1e3, 1e6), (2, 29))
    (damage,) = iron.damage_after(worst.first_cycles, 1e3, 2)
    yield Check(_PRINTED, "critical cycles at the high level", 226, worst.first_cycles, 0.5)
    yield Check(_PRINTED, "then at the low level, by Eq. 50", 77426, worst.second_cycles, 0.5)
    yield Check(_PRINTED, "the same by Eq. 40", 77426, iron.cycles_left(damage, 1e6, 29), 0.5)
    yield Check(_PRINTED, "least Miner sum", 0.30, worst.miner_sum, 0.005)


def _loop(row: dict[str, str]) -> Check:
    """Of its two tips and two midpoints, the one that differs most."""
    name, damage = row.get("iron", "gray"), float(row.get("damage", 0))
    high, low = float(row["strain_max"]), float(row["strain_min"])
    ours = cp.cast_iron.stress_response(
        [high, (high + low) / 2, low, (high + low) / 2], f"downing-{name}", damage
    )
    reference = np.array([float(row[point]) for point in _POINTS])
    worst = int(np.abs(ours - reference).argmax())
    loop = f"{name} at {high} / {low}" + f", D = {damage}" * ("damage" in row)
    return Check(_COMPUTED, f"{loop}, worst of 4 points", reference[worst], ours[worst], 0.05)
