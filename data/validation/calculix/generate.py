"""Make bar.frd.gz and tube.frd.gz, two small CalculiX results whose stress is known in closed form.

The bar is 40 x 10 x 10 mm about the origin, along x. Its surface is moved as the exact solution moves, which
quadratic bricks can follow without error. The steps are: six different uniform stresses; 100 MPa of xx;
100 MPa of xy; and bending with 100 MPa of xx at y = 5.

The tube is axisymmetric about y, with radii of 5 and 10 mm, open ends and 100 MPa of pressure inside.

Needs numpy, and CalculiX (`ccx`) on the PATH:

    python generate.py
"""

import gzip
import subprocess
import tempfile
from itertools import product
from pathlib import Path

import numpy as np

MODULUS, POISSON = 200_000.0, 0.3
UNIFORM = [(110, -70, 30, 50, -20, 90), (100, 0, 0, 0, 0, 0), (0, 0, 0, 100, 0, 0)]  # xx, yy, zz, xy, yz, xz

# The nodes of an element in CalculiX's order, in half elements from its first corner.
QUAD = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
BRICK = [
    *((x, y, z) for z in (0, 2) for x, y in QUAD[:4]),
    *((x, y, z) for z in (0, 2) for x, y in QUAD[4:]),
    *((x, y, 1) for x, y in QUAD[:4]),
]


def mesh(kind: str, element: list, counts: tuple, low: tuple, high: tuple) -> tuple[np.ndarray, list[str]]:
    """The points of a box of equal elements, and the deck up to its first step."""
    places = 2 * np.array(list(product(*map(range, counts))))[:, None] + element
    grid, nodes = np.unique(places.reshape(-1, len(counts)), axis=0, return_inverse=True)
    points = low + np.subtract(high, low) * grid / grid.max(axis=0)
    lines = ["*NODE"]
    lines += [f"{label}," + ",".join(f"{x:g}" for x in point) for label, point in enumerate(points, 1)]
    lines.append(f"*ELEMENT,TYPE={kind},ELSET=ALL")
    for label, row in enumerate(nodes.reshape(len(places), -1) + 1, 1):
        lines += [f"{label}," + ",".join(map(str, row[:4])) + ",", ",".join(map(str, row[4:]))]
    lines += ["*MATERIAL,NAME=STEEL", "*ELASTIC", f"{MODULUS},{POISSON}"]
    return points, [*lines, "*SOLID SECTION,ELSET=ALL,MATERIAL=STEEL"]


def step(*loads: str) -> list[str]:
    return ["*STEP", "*STATIC", *loads, "*EL FILE", "S,NOE", "*END STEP"]


def bar() -> list[str]:
    points, lines = mesh("C3D20R", BRICK, (4, 4, 2), (-20, -5, -5), (20, 5, 5))
    fields = []
    for xx, yy, zz, xy, yz, xz in UNIFORM:
        stress = np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])
        fields.append(points @ ((1 + POISSON) * stress - POISSON * np.trace(stress) * np.eye(3)) / MODULUS)
    x, y, z = points.T
    bending = np.column_stack([x * y, -(x**2 + POISSON * (y**2 - z**2)) / 2, -POISSON * y * z])
    fields.append(bending * 100 / (5 * MODULUS))
    surface = np.flatnonzero((np.abs(points) == (20, 5, 5)).any(axis=1))
    for field in fields:
        moves = [f"{n + 1},{axis + 1},{axis + 1},{field[n, axis]:.10e}" for n in surface for axis in range(3)]
        lines += step("*BOUNDARY", *moves)
    return lines


def tube() -> list[str]:
    points, lines = mesh("CAX8", QUAD, (40, 2), (5, 0), (10, 4))
    held = [f"{n + 1},2,2" for n in np.flatnonzero(points[:, 1] == 0)]
    return lines + step("*BOUNDARY", *held, "*DLOAD", "1,P4,100", "2,P4,100")


if __name__ == "__main__":
    for name, deck in ("bar", bar()), ("tube", tube()):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, f"{name}.inp").write_text("\n".join(deck) + "\n")
            subprocess.run(["ccx", name], cwd=folder, check=True, stdout=subprocess.DEVNULL)
            result = Path(folder, f"{name}.frd").read_bytes()
        Path(__file__).with_name(f"{name}.frd.gz").write_bytes(gzip.compress(result, mtime=0))
