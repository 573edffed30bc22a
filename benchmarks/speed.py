"""The speed of `cp.assess` with 64 steps, as ratios measured side by side.

python benchmarks/speed.py [baseline] [criteria] [tables] [roads] [cores]
"""

import argparse
import warnings
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

import numba
import numpy as np

import critplane as cp
from critplane.criteria.criterion import CRITERIA
from timing import print_table, rates, seconds_for
from yardstick import baseline, reference, workloads

IRON = cp.Material.load("EN-GJS-700-2")
CORES = numba.get_num_threads()
Measure = Callable[..., list[float]]


def against_baseline(measure: Measure) -> None:
    weight, _ = reference.findley_constants(IRON.axial_limit, IRON.torsion_limit)
    row = print_table(
        "Workload", "Measure", "Ratio, 1 core", f"Ratio, {CORES} cores", f"Nodes/s, {CORES} cores"
    )
    for amplitude in ("mcc", "mrh"):
        for kind in workloads.KINDS:
            ratios = []
            for threads in (1, CORES):
                numba.set_num_threads(threads)
                plain = partial(baseline.findley, k=weight, amplitude=amplitude)
                ours = partial(cp.assess, material=IRON, amplitude=amplitude, threads=threads)
                slow, fast = measure([plain, ours], partial(workloads.history, kind))
                ratios.append(f"{fast / slow:.0f}")
            row(kind, amplitude, *ratios, f"{fast:,.0f}")


def on_mesh(criteria: list[str], stress: np.ndarray) -> None:
    cp.assess_mesh(cp.Model(stress=stress, node_labels=np.arange(len(stress))), IRON, criteria)


def by_criterion(measure: Measure) -> None:
    together = ["matake", "mcdiarmid", "mwcm", "fatemi_socie"]
    runs = [["findley"], *([name] for name in sorted(CRITERIA) if name != "findley"), together]
    engines = [partial(on_mesh, criteria) for criteria in runs]
    general, uniaxial = (
        measure(engines, partial(workloads.history, kind)) for kind in ("general", "near_uniaxial")
    )
    row = print_table("Criterion", "Nodes/s, general", "Time over Findley's", "Likewise, near_uniaxial")
    for criteria, rate, other in zip(runs, general, uniaxial, strict=True):
        row(" + ".join(criteria), f"{rate:,.0f}", f"{general[0] / rate:.1f}", f"{uniaxial[0] / other:.1f}")


def superposed(criterion: str, loads: np.ndarray, unit_stress: np.ndarray) -> None:
    cp.assess(cp.Superposition(unit_stress, loads), IRON, criterion)


def by_table_length(_: Measure) -> None:
    rng = np.random.default_rng(0)
    tables: dict[str, Callable[[int], np.ndarray]] = {
        "noise": lambda rows: rng.normal(0, 1, (rows, 3)),
        "three sinusoids": lambda rows: np.sin(
            np.outer(np.arange(rows) / rows, [1, 2, 3]) * 2 * np.pi + [0, 1, 2]
        ),
    }
    row = print_table("Three channels of", "Criterion", "Time for 100,000 rows over that for 100")
    for name, table in tables.items():
        for criterion in ("findley", "dang_van", "carpinteri"):
            engines = [partial(superposed, criterion, table(rows)) for rows in (100, 100_000)]
            unit_stress = rng.normal(0, 30, (50_000, 3, 6))
            engines[0](unit_stress[:1])  # compiles
            short, long = (seconds_for(engine, unit_stress) for engine in engines)
            row(name, criterion, f"{long / short:.1f}")


def by_road(_: Measure) -> None:
    rng, counts = np.random.default_rng(0), (3, 6, 12, 24)
    row = print_table("Criterion", "Rows", *(f"µs a node, {channels} channels" for channels in counts))
    felt = 0.3 ** np.arange(6)[:, None]  # as in a real part, a few directions of stress rule
    for criterion, rows in product(("findley", "dang_van"), (10_000, 100_000)):
        cells = []
        for channels in counts:
            nodes = 20_000 if channels <= 6 else 50_000_000 // rows
            unit_stress = rng.normal(0, 3, (nodes, channels, 6)) @ (felt * rng.normal(size=(nodes, 6, 6)))
            loads = workloads.road(rows, channels)
            assess = partial(cp.assess, material=IRON, criterion=criterion, threads=1)
            assess(cp.Superposition(unit_stress[:1], loads))  # compiles
            cells.append(f"{1e6 * seconds_for(assess, cp.Superposition(unit_stress, loads)) / nodes:,.0f}")
        row(criterion, f"{rows:,}", *cells)


def lopsided(nodes: int) -> np.ndarray:
    """Costly nodes in the first half, and cheap ones in the second."""
    return np.concatenate([workloads.history(kind, nodes // 2) for kind in ("general", "proportional")])


def by_cores(measure: Measure) -> None:
    row = print_table("Workload", f"critplane, {CORES} cores over 1", "Baseline, likewise")

    def plain(threads: int, stress: np.ndarray) -> None:
        numba.set_num_threads(threads)
        baseline.findley(stress, 0.3)

    stresses: dict[str, Any] = {
        "general": partial(workloads.history, "general"),
        "costly nodes together": lopsided,
    }
    for name, stress_of in stresses.items():
        engines = [partial(cp.assess, material=IRON, threads=threads) for threads in (1, CORES)]
        one, every, plain_one, plain_every = measure(
            [*engines, partial(plain, 1), partial(plain, CORES)], stress_of
        )
        row(name, f"{every / one:.2f}", f"{plain_every / plain_one:.2f}")


PARTS = {
    "baseline": against_baseline,
    "criteria": by_criterion,
    "tables": by_table_length,
    "roads": by_road,
    "cores": by_cores,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", help="default: all")
    parser.add_argument("--seconds", type=float, default=0.5, help="that each timing should take")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    warnings.simplefilter("ignore", cp.InputWarning)
    for part in options.parts or PARTS:
        PARTS[part](partial(rates, seconds=options.seconds, rounds=options.rounds))


if __name__ == "__main__":
    main()
