"""The time and memory to build the averaging operator, beside the Findley search of as many nodes.

python benchmarks/averaging_speed.py [--nodes 1000000] [--threads 2]

The mesh is a shaft of quadratic tetrahedra with a row of the example's notches, and needs gmsh. Both
critical distances are used. Each build runs in a process of its own, whose whole peak memory counts.
Growth is judged by processor time, which other work on the machine hardly changes.
"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter, process_time

import numpy as np

import critplane as cp
from critplane.mesh.body import Body
from critplane.notch.averaging import build_averaging
from critplane.study.study import thread_count
from yardstick import workloads

PITCH, SECTORS = 10.0, 48
GIB = 2**30


def shaft(notches: int, sectors: int) -> tuple[np.ndarray, np.ndarray]:
    from swept_bars import example

    section, triangles = example.mesh_section(PITCH, root_size=0.125, growth=0.25, far_size=2)
    places = np.vstack([section[triangles.ravel()] + [0, PITCH * notch] for notch in range(notches)])
    section, triangles = np.unique(places.round(8), axis=0, return_inverse=True)
    return example.sweep(section, triangles.reshape(-1, 6), sectors)


def build(mesh: Path, threads: int) -> tuple[float, float, float, str]:
    """Seconds by the clock and of the processors, peak resident memory in bytes, and what was built."""
    with np.load(mesh) as file:
        points, cells = file["points"], file["cells"]
    options = {"method": "line", "critical_distance": 0.131, "critical_distance_torsion": 0.336}
    build_averaging(Body(10 * np.eye(4, 3), {"tetra": np.arange(4)[None]}), **options)  # loads the kernels
    start, busy = perf_counter(), process_time()
    notes = build_averaging(Body(points, {"tetra10": cells}, threads=threads), **options).notes
    seconds, busy = perf_counter() - start, process_time() - busy
    status = Path("/proc/self/status").read_text()  # getrusage would count the parent's memory too
    return seconds, busy, 1024 * int(status.partition("VmHWM:")[2].split()[0]), "; ".join(notes[:2])


def search(nodes: int, threads: int) -> float:
    """Seconds for that many different histories, which are made a lot at a time and off the clock."""
    cp.assess(workloads.history("general", 64), "EN-GJS-700-2")
    seconds = 0.0
    for first in range(0, nodes, 50_000):
        stress = workloads.history("general", min(50_000, nodes - first), seed=first)
        start = perf_counter()
        cp.assess(stress, "EN-GJS-700-2", "findley", threads=threads)
        seconds += perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--nodes", type=int, default=1_000_000, help="at least, in the largest mesh")
    parser.add_argument("--threads", type=int, default=thread_count(None))
    options = parser.parse_args()
    quarter = -(-options.nodes // (4 * (len(shaft(2, SECTORS)[0]) - len(shaft(1, SECTORS)[0]))))

    print("| Nodes | Build, s | Processor time, µs per node | Peak memory, GiB |\n|---|---|---|---|")
    rates = []
    for notches in (quarter, 2 * quarter, 4 * quarter):
        points, cells = shaft(notches, SECTORS)
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as pool:
            np.savez(Path(folder, "mesh.npz"), points=points, cells=cells)
            seconds, busy, peak, notes = pool.submit(
                build, Path(folder, "mesh.npz"), options.threads
            ).result()
        rates.append(1e6 * busy / len(points))
        print(f"| {len(points):,} | {seconds:.1f} | {rates[-1]:.1f} | {peak / GIB:.2f} |", flush=True)

    searching = search(len(points), options.threads)
    print(f"\n{notes}\nFindley on {len(points):,} nodes: {searching:.1f} s. Threads: {options.threads}.")
    growth = rates[-1] / rates[0]
    targets = {
        f"the build takes {seconds / searching:.2f} of the search's time": seconds <= searching,
        f"it needs {peak / GIB:.2f} GiB": peak < 2 * GIB,
        f"at four times the size, a node costs {growth:.2f} times as much": growth < 1.25,
    }
    for target, met in targets.items():
        print(f"{'Met' if met else 'MISSED'}: {target}")
    sys.exit(not all(targets.values()))


if __name__ == "__main__":
    main()
