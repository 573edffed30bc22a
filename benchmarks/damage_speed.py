"""A damage map's time and memory, beside a compiled 10 degree sweep that counts every plane.

python benchmarks/damage_speed.py [--nodes 100000] [--samples 10000] [--channels 3] [--swept 100]

The sweep takes the same time at every node, so it runs on the first `--swept` nodes only.
"""

import argparse
import resource
from concurrent.futures import ThreadPoolExecutor
from time import perf_counter, process_time

import numpy as np

import critplane as cp
from counted_loads import KINDS, loads, sweep_normals, swept_damage, unit_stress

IRON = cp.Material.load("EN-GJS-400-18")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    defaults = {"nodes": 100_000, "samples": 10_000, "channels": 3, "swept": 100, "threads": 2}
    for name, default in defaults.items():
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--kinds", nargs="+", default=["broad_band"], choices=KINDS)
    options = parser.parse_args()
    stress, normals = (
        unit_stress(options.nodes, 0, 20 * (3 / options.channels) ** 0.5, options.channels),
        sweep_normals(10),
    )
    curve = IRON.axial_limit, IRON.axial_curve.cycles, -1 / IRON.axial_curve.exponent, IRON.ultimate_strength

    def sweep(nodes: np.ndarray, table: np.ndarray) -> np.ndarray:
        channels = np.ascontiguousarray(table.T)
        with ThreadPoolExecutor(options.threads) as pool:
            parts = np.array_split(nodes, options.threads)
            return np.concatenate(
                list(pool.map(lambda part: swept_damage(part, channels, normals, *curve), parts))
            )

    def search(nodes: np.ndarray, table: np.ndarray) -> np.ndarray:
        return cp.life.damage(cp.Superposition(nodes, table), IRON, threads=options.threads).damage

    for kind in options.kinds:
        table, times, damages = loads(kind, options.samples, 0, options.channels), [], []
        for engine, nodes in ((search, stress), (sweep, stress[: options.swept])):
            engine(nodes[:2], table)  # compiles
            start = np.array([perf_counter(), process_time()])
            damages.append(engine(nodes, table)[: options.swept])
            times.append(([perf_counter(), process_time()] - start) / len(nodes))
        (wall, processor), (wall_ratio, processor_ratio) = 1000 * times[0], times[1] / times[0]
        print(
            f"{kind}: {wall:.2f} ms a node, and {processor:.2f} ms of processor time. The sweep of "
            f"{len(normals)} planes takes {wall_ratio:.1f} and {processor_ratio:.1f} times as long, "
            f"and finds up to {1 - np.nanmin(damages[1] / damages[0]):.0%} less damage."
        )
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MiB")


if __name__ == "__main__":
    main()
