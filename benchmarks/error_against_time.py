"""Error against time for critplane and for fixed grids, and the inner loop's share of peak.

python benchmarks/error_against_time.py docs/pictures/error-against-time.png
"""

import argparse
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numba
import numpy as np

import critplane as cp
from critplane_kernels.history import measure
from critplane_kernels.lanes import LANES, load, splat, store
from critplane_kernels.planes.packing import Workspace, new_workspace, pack
from critplane_kernels.planes.resolve import trace_shear
from timing import print_table, rates, seconds_for
from yardstick import baseline, reference, workloads

IRON = cp.Material.load("EN-GJS-700-2")
WEIGHT, LIMIT = reference.findley_constants(IRON.axial_limit, IRON.torsion_limit)
REPEATS = 200_000


def on_grid(degrees: float, stress: np.ndarray) -> np.ndarray:
    return baseline.findley(stress, WEIGHT, degrees=degrees) / LIMIT


def searched(tolerance: float, stress: np.ndarray) -> np.ndarray:
    return cp.assess(stress, IRON, tolerance=tolerance).utilization


@numba.njit
def _multiply_adds(vector: np.ndarray) -> None:
    """Six independent chains, which is as many as the registers hold."""
    factor, term, a = splat(vector[0]), splat(vector[1]), load(vector, 0)
    b, c, d, e, f = a + 1, a + 2, a + 3, a + 4, a + 5
    for _ in range(100 * REPEATS):
        a, b, c = a * factor + term, b * factor + term, c * factor + term
        d, e, f = d * factor + term, e * factor + term, f * factor + term
    store(vector, 0, a + b + c + d + e + f)


@numba.njit(_nrt=False)
def _trace_often(history: np.ndarray, normals: np.ndarray, work: Workspace) -> None:
    work = pack(history, measure(history), 100.0, work)
    for _ in range(REPEATS):
        trace_shear(work, (load(normals, 0), load(normals, LANES), load(normals, 2 * LANES)))


@numba.njit
def _traces(history: np.ndarray, normals: np.ndarray) -> None:
    _trace_often(history, normals, new_workspace(len(history)))


def share_of_peak() -> None:
    normals = np.ascontiguousarray(reference.hemisphere(LANES).T, np.float32)
    vector, history = np.full(LANES, 0.5, np.float32), workloads.history("general", 1)[0]
    peak = 600 * REPEATS * LANES / min(seconds_for(_multiply_adds, vector) for _ in range(4))
    loop = 640 * REPEATS * LANES / min(seconds_for(partial(_traces, history), normals) for _ in range(4))
    print(f"\nOne core: peak {peak / 1e9:.1f} G multiply-adds/s; the shear loop reaches {loop / peak:.0%}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    stress = workloads.history("general", 100)
    exact = np.array([reference.findley(history, IRON.axial_limit, IRON.torsion_limit) for history in stress])
    families = {
        "fixed grid": {f"{degrees}°": partial(on_grid, degrees) for degrees in (10, 5, 2)},
        "critplane, by tolerance": {f"{100 * share:g} %": partial(searched, share) for share in (0.1, 1e-3)},
    }
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    row = print_table("Search", "µs per node", "Greatest error, %")
    for family, engines in families.items():
        times = 1e6 / np.array(rates(list(engines.values()), partial(workloads.history, "general"), 0.5, 3))
        errors = [100 * np.abs(engine(stress) / exact - 1).max() for engine in engines.values()]
        axes.loglog(times, errors, "o-", label=family)
        for name, time, error in zip(engines, times, errors, strict=True):
            axes.annotate(name, (time, error), xytext=(6, 4), textcoords="offset points")
            row(f"{family}, {name}", f"{time:.0f}", f"{error:.2g}")
    axes.set(xlabel="Time per node, µs", ylabel="Greatest error in 100 nodes, %")
    axes.margins(0.12)
    axes.legend(loc="lower right")
    figure.savefig(options.picture, dpi=110)
    share_of_peak()


if __name__ == "__main__":
    main()
