"""Nodes per second of `cp.assess`, and its ratio to the baseline measured beside it.

python benchmarks/speed.py [--seconds 1] [--rounds 3] [--threads 1 2]
"""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import median
from time import perf_counter

import numba
import numpy as np

import critplane as cp
from yardstick import baseline, reference, workloads

IRON = cp.Material.load("EN-GJS-700-2")
Engine = Callable[[np.ndarray], object]


def seconds_for(engine: Engine, stress: np.ndarray) -> float:
    start = perf_counter()
    engine(stress)
    return perf_counter() - start


def rates(engines: list[Engine], kind: str, seconds: float, rounds: int) -> list[float]:
    """Each engine's median nodes per second. They take turns, so that all meet the same machine."""
    inputs = []
    for engine in engines:
        trial = workloads.history(kind, 64)
        engine(trial)  # compiles
        nodes = max(64, int(len(trial) * seconds / seconds_for(engine, trial)))
        inputs.append(workloads.history(kind, nodes))
    timed = [
        [len(stress) / seconds_for(engine, stress) for engine, stress in zip(engines, inputs, strict=True)]
        for _ in range(rounds)
    ]
    return [median(column) for column in zip(*timed, strict=True)]


def against_baseline(thread_counts: list[int], seconds: float, rounds: int) -> None:
    weight, _ = reference.findley_constants(IRON.axial_limit, IRON.torsion_limit)
    print("| Workload | Measure | Cores | Baseline, nodes/s | critplane, nodes/s | Ratio |")
    print("|---|---|---|---|---|---|")
    for amplitude in ("mcc", "mrh"):
        for kind in workloads.KINDS:
            for threads in thread_counts:
                numba.set_num_threads(threads)
                plain = partial(baseline.findley, k=weight, amplitude=amplitude)
                ours = partial(cp.assess, material=IRON, amplitude=amplitude, threads=threads)
                slow, fast = rates([plain, ours], kind, seconds, rounds)
                print(f"| {kind} | {amplitude} | {threads} | {slow:,.0f} | {fast:,.0f} | {fast / slow:.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seconds", type=float, default=1.0, help="that each timing should take")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--threads", type=int, nargs="+", default=sorted({1, numba.get_num_threads()}))
    options = parser.parse_args()
    against_baseline(options.threads, options.seconds, options.rounds)


if __name__ == "__main__":
    main()
