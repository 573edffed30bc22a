"""Benedetti's strengths in tension with torsion, through `critplane run`, as the mesh is refined.

python benchmarks/notch_convergence.py [--folder DIR]

Needs gmsh and CalculiX. Results in the folder are used again. Fails if a mesh of quadratic elements that
are an eighth of the root radius or less misses a converged strength by 2 %.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np

import critplane as cp
from swept_bars import Bar

LENGTH = 0.131
CONVERGED = {0.23: (73.0, 80.2), 1.0: (90.2, 99.1)}
"""MPa by root radius, in phase and at 90°: Carpinteri's criterion on axisymmetric solutions' bisectors."""
NAMES = {0.23: "Sharp", 1.0: "Blunt"}


class Strength(NamedTuple):
    least: float
    """Over the whole map."""
    at_root: float
    """The mean of the surface nodes nearest to the bisector."""
    coarse: bool


def strength(bar: Bar, phase: float, folder: Path) -> Strength:
    """The amplitude of equal nominal tension and shear at which the safety factor is 1."""
    results, loads, output = bar.solved(folder), folder / "loads.csv", folder / "map.h5"
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    table = 100 * np.column_stack([np.sin(angle), np.sin(angle - np.radians(phase))])
    np.savetxt(loads, table, "%.8f", ",", header="tension,torsion", comments="")
    command = [sys.executable, "-m", "critplane", "run", results, "--loads", loads, "-o", output]
    command += ["--material", "EN-GJS-600-3-notched", "--criterion", "carpinteri", "--tcd", "line"]
    done = subprocess.run([*command, *(f"--symmetry={plane}" for plane in bar.symmetry)], capture_output=True)
    if done.returncode:
        raise SystemExit(done.stderr.decode())

    with h5py.File(output) as file:
        strengths, flags = 100 * file["carpinteri_safety_factor"][:], file["carpinteri_flags"][:]
    x, y, z = (cp.read(results).points @ bar.turn).T
    from_root = np.hypot(np.hypot(x, y) - 7, z)
    at_root = strengths[from_root < from_root.min() + 1e-4].mean()
    return Strength(strengths.min(), at_root, bool((flags & cp.Flag.COARSE_MESH).any()))


def rounded_roots(folder: Path) -> bool:
    print("| Notch | Mesh | Size at the root | 0°, MPa | 90°, MPa | Flagged |\n|---|---|---|---|---|---|")
    passed = True
    for radius, converged in CONVERGED.items():
        bars = {f"Sector, C3D10 | r/{parts}": Bar(radius, radius / parts) for parts in (2, 4, 8, 16)}
        bars["Whole and turned, C3D10 | r/8"] = Bar(radius, radius / 8, growth=0.5, whole=True)
        bars |= {
            f"Sector, C3D4 | r/{parts}": Bar(radius, radius / parts, linear=True) for parts in (4, 8, 32)
        }
        for title, bar in bars.items():
            found = [strength(bar, phase, folder) for phase in (0, 90)]
            errors = [100 * (each.least / exact - 1) for each, exact in zip(found, converged, strict=True)]
            cells = [f"{each.least:.1f} ({error:+.1f} %)" for each, error in zip(found, errors, strict=True)]
            print(f"| {NAMES[radius]} | {title} | {' | '.join(cells)} | {_flagged(found)} |", flush=True)
            if not bar.linear and bar.root_size <= radius / 8:
                passed &= max(map(abs, errors)) < 2
    return passed


def sharp_edge(folder: Path) -> None:
    print(
        "\n| Size at the edge | On the bisector, MPa | Least of the map, MPa | Flagged |\n|---|---|---|---|"
    )
    for parts in (1, 4, 16, 32):
        found = strength(Bar(0, LENGTH / parts), 0, folder)
        print(f"| L/{parts} | {found.at_root:.1f} | {found.least:.1f} | {_flagged([found])} |", flush=True)


def _flagged(found: list[Strength]) -> str:
    return "yes" if any(each.coarse for each in found) else "no"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--folder", type=Path, help="where to keep CalculiX's results")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        passed = rounded_roots(options.folder or Path(scratch))
        sharp_edge(options.folder or Path(scratch))
    print(f"\nThe fine meshes are {'' if passed else 'NOT '}all within 2 %.")
    sys.exit(not passed)


if __name__ == "__main__":
    main()
