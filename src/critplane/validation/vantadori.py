"""Carpinteri's criterion as Vantadori et al. (2021) apply it."""

from collections.abc import Iterator

import critplane as cp

from .check import Check, Kind, computed, rows_of, tension_torsion

_PAPER = "Vantadori 2021"
_SENSES = ("worse", "milder")


def checks() -> Iterator[Check]:
    for name in "EN-GJS-700-2", "EN-GJS-400-18":
        iron = cp.Material.load(name)
        for component, key in ("xx", "axial_limit"), ("xy", "torsion_limit"):
            ours = cp.assess(cp.sinusoid({component: getattr(iron, key)}), iron, "carpinteri").utilization[0]
            yield computed(_PAPER, f"index of {name} at its {key}", ours, 1e-4)

    for row in rows_of("vantadori_tests"):
        for sense in _SENSES:
            ours = cp.assess(
                tension_torsion(row), "EN-GJS-700-2", "carpinteri", off_angle_sense=sense
            ).utilization[0]
            yield Check(
                Kind.COMPUTED, _PAPER, f"{row['tests']} index, {sense} sense", float(row[sense]), ours, 1e-3
            )
        quantity = f"{row['tests']} outside the ellipse, milder sense"
        yield Check(
            Kind.PRINTED, "Vantadori 2021, section 4", quantity, float(row["outside"]), float(ours > 1), 0
        )

    for row in rows_of("vantadori_lives"):
        load = "σ {sigma_m} ± {sigma_a}, τ {tau_m} ± {tau_a}, {phase}°".format(**row)
        for sense in _SENSES:
            result = cp.assess(
                tension_torsion(row), "EN-GJS-400-18", "carpinteri", life=True, off_angle_sense=sense
            )
            assert result.cycles_to_failure is not None
            life = float(row[sense])
            yield Check(
                Kind.COMPUTED,
                _PAPER,
                f"life at {load}, {sense} sense",
                life,
                result.cycles_to_failure[0],
                1e-3 * life,
            )
