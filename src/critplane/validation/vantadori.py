"""Carpinteri's criterion as Vantadori et al. (2021) apply it."""

from collections.abc import Iterator

import critplane as cp

from .check import Check, rows_of, tension_torsion

_COMPUTED = "Vantadori 2021, computed independently"
_SENSES = ("worse", "milder")
_AT_LIMITS = {"EN-GJS-700-2": (0.9817, 0.9212), "EN-GJS-400-18": (0.9970, 0.9662)}


def checks() -> Iterator[Check]:
    for name, indices in _AT_LIMITS.items():
        iron = cp.Material.load(name)
        for (component, key), index in zip(
            (("xx", "axial_limit"), ("xy", "torsion_limit")), indices, strict=True
        ):
            ours = cp.assess(cp.sinusoid({component: getattr(iron, key)}), iron, "carpinteri").utilization[0]
            yield Check(_COMPUTED, f"index of {name} at its {key}", index, ours, 1e-4)

    for row in rows_of("vantadori_tests"):
        for sense in _SENSES:
            ours = cp.assess(
                tension_torsion(row), "EN-GJS-700-2", "carpinteri", off_angle_sense=sense
            ).utilization[0]
            yield Check(_COMPUTED, f"{row['tests']} index, {sense} sense", float(row[sense]), ours, 1e-3)
        quantity = f"{row['tests']} outside the ellipse, milder sense"
        yield Check("Vantadori 2021, section 4", quantity, float(row["outside"]), float(ours > 1), 0)

    for row in rows_of("vantadori_lives"):
        load = "σ {sigma_m} ± {sigma_a}, τ {tau_m} ± {tau_a}, {phase}°".format(**row)
        for sense in _SENSES:
            result = cp.assess(
                tension_torsion(row), "EN-GJS-400-18", "carpinteri", life=True, off_angle_sense=sense
            )
            assert result.cycles_to_failure is not None
            life = float(row[sense])
            yield Check(
                _COMPUTED, f"life at {load}, {sense} sense", life, result.cycles_to_failure[0], 1e-3 * life
            )
