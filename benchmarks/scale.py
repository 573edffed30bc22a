"""Memory and time of `critplane run` on models that stay on disk, from start to hot spots. Not for Windows.

Each model is a block of hexahedra in single precision, with proportional loading and a wavy map.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

import h5py
import numpy as np

from timing import print_table

SIDE = 100
"""Nodes along each of the two short edges."""
LAYER = SIDE**2
_CORNERS = np.array([0, 1, SIDE + 1, SIDE, LAYER, LAYER + 1, LAYER + SIDE + 1, LAYER + SIDE])


class Cost(NamedTuple):
    seconds: float
    processor_seconds: float
    peak_mib: float


def write_model(path: Path, layers: int, steps: int, mesh: str) -> None:
    """A layer at a time, since a child's peak memory starts from that of this process."""
    y, x = np.divmod(np.arange(LAYER), SIDE)
    cells = np.flatnonzero((x < SIDE - 1) & (y < SIDE - 1))[:, None] + _CORNERS
    load = np.cos(2 * np.pi * np.arange(steps) / steps, dtype=np.float32)[:, None]
    waves = np.random.default_rng(0).normal(0, 0.1, (3, 6))
    with h5py.File(path, "w") as file:
        stress = file.create_dataset("stress", (layers * LAYER, steps, 6), np.float32)
        if mesh != "none":
            file.create_dataset("points", (layers * LAYER, 3), float)
        if mesh == "cells":
            file.create_dataset("cells/hexahedron", ((layers - 1) * len(cells), 8), np.int64)
        for layer in range(layers):
            rows, points = slice(layer * LAYER, (layer + 1) * LAYER), np.c_[x, y, np.full(LAYER, layer)]
            stress[rows] = (60 * np.sin(points @ waves + np.arange(6))).astype(np.float32)[:, None] * load
            if mesh != "none":
                file["points"][rows] = points
            if mesh == "cells" and layer < layers - 1:
                file["cells/hexahedron"][layer * len(cells) : (layer + 1) * len(cells)] = cells + rows.start


def cost_of(*arguments: object) -> Cost:
    command, start = [sys.executable, "-m", "critplane", *map(str, arguments)], perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        child = subprocess.Popen(command, stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode:
            log.seek(0)
            raise SystemExit(log.read())
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(perf_counter() - start, usage.ru_utime + usage.ru_stime, peak)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=float, nargs="+", default=[1e5, 5e5, 2e6, 1e7])
    parser.add_argument("--steps", type=int, default=64)
    parser.add_argument("--criterion", default="findley")
    parser.add_argument("--mesh", choices=["cells", "points", "none"], default="cells")
    parser.add_argument("--outputs", nargs="+", default=["h5"], help="endings, all written by one run")
    parser.add_argument("--folder", type=Path, help="for the models, which are removed afterwards")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory(dir=options.folder) as folder:
        model = Path(folder, "model.h5")
        outputs = [f"--output={Path(folder, f'map.{ending}')}" for ending in options.outputs]
        run = ["run", model, "--material=EN-GJS-700-2", f"--criterion={options.criterion}", *outputs]
        write_model(model, 2, options.steps, options.mesh)
        cost_of(*run)  # compiles
        least = cost_of(*run)
        print(f"Load average {os.getloadavg()[0]:.1f}. Times per node are those beyond {2 * LAYER:,} nodes,")
        print(f"which take {least.seconds:.1f} s, {least.processor_seconds:.1f} s of CPU.")
        row = print_table("Nodes", "File, GB", "Peak, MiB", "Seconds", "µs a node", "CPU µs a node")
        for layers in (max(3, round(nodes / LAYER)) for nodes in options.nodes):
            write_model(model, layers, options.steps, options.mesh)
            cost, further = cost_of(*run), (layers - 2) * LAYER
            row(
                f"{layers * LAYER:,}",
                f"{model.stat().st_size / 1e9:.2f}",
                f"{cost.peak_mib:.0f}",
                f"{cost.seconds:.1f}",
                f"{1e6 * (cost.seconds - least.seconds) / further:.1f}",
                f"{1e6 * (cost.processor_seconds - least.processor_seconds) / further:.1f}",
            )


if __name__ == "__main__":
    main()
