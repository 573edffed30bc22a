"""Make bracket.frd.gz and loads.csv: mesh a cast bracket, and solve three unit load cases.

A leaning arm joins a base to an eye, with a fillet at each end. The underside of the base is held.
Steps 1, 2 and 3 are 1 kN along x, y and z, spread evenly over the bore. Units are mm, N and MPa.

Needs numpy, gmsh (`pip install gmsh`) and CalculiX (`ccx`) on the PATH:

    python generate.py
"""

import argparse
import gzip
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

import gmsh
import numpy as np

BASE_LENGTH, BASE_WIDTH, BASE_HEIGHT = 112.0, 68.0, 13.0
BOLTS, BOLT_RADIUS = [(x, y) for x in (-43, 43) for y in (-21, 21)], 5.5
ARM_WIDTH, ARM_THICKNESS, ARM_FOOT = 38.0, 16.0, -8.0
EYE_X, EYE_Z, EYE_RADIUS, EYE_LENGTH, BORE_RADIUS = 14.0, 82.0, 25.0, 34.0, 14.0
FOOT_FILLET, NECK_FILLET = 7.0, 4.0
YOUNGS_MODULUS, POISSON_RATIO = 174_000.0, 0.27

GMSH_TO_CALCULIX = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]


def build_shape() -> None:
    shapes = gmsh.model.occ
    outline = shapes.addRectangle(-BASE_LENGTH / 2, -BASE_WIDTH / 2, 0, BASE_LENGTH, BASE_WIDTH, -1, 13)
    base = shapes.extrude([(2, outline)], 0, 0, BASE_HEIGHT)[1]
    corner = ARM_FOOT - ARM_WIDTH / 2, -ARM_THICKNESS / 2, 1
    section = shapes.addRectangle(*corner, ARM_WIDTH, ARM_THICKNESS, -1, 5.5)
    arm = shapes.extrude([(2, section)], EYE_X - ARM_FOOT, 0, EYE_Z - 1)[1]
    eye = shapes.addCylinder(EYE_X, -EYE_LENGTH / 2, EYE_Z, 0, EYE_LENGTH, 0, EYE_RADIUS)
    shapes.fuse([base], [arm, (3, eye)])

    half_width, half_thickness = BASE_LENGTH / 2 - 15, ARM_THICKNESS / 2 + 1
    for (low, high), radius in {
        (BASE_HEIGHT - 1, BASE_HEIGHT + 1): FOOT_FILLET,
        (EYE_Z - EYE_RADIUS - 1, EYE_Z): NECK_FILLET,
    }.items():
        edges = shapes.getEntitiesInBoundingBox(
            -half_width, -half_thickness, low, half_width, half_thickness, high, 1
        )
        shapes.fillet([shapes.getEntities(3)[0][1]], [tag for _, tag in edges], [radius])

    body = shapes.getEntities(3)
    holes = [shapes.addCylinder(x, y, -1, 0, 0, BASE_HEIGHT + 2, BOLT_RADIUS) for x, y in BOLTS]
    holes.append(shapes.addCylinder(EYE_X, -EYE_LENGTH, EYE_Z, 0, 2 * EYE_LENGTH, 0, BORE_RADIUS))
    shapes.cut(body, [(3, hole) for hole in holes])
    shapes.synchronize()


def mesh(fillet_size: float, far_size: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The points, the ten-node tetrahedra, and the six-node triangles of the surface."""

    def size(_dim: int, _tag: int, x: float, y: float, z: float, _size: float) -> float:
        along = abs(x - ARM_FOOT - (EYE_X - ARM_FOOT) * z / EYE_Z) - ARM_WIDTH / 2 + 5.5
        beside = np.hypot(max(along, 0), max(abs(y) - ARM_THICKNESS / 2 + 5.5, 0)) - 6.5
        above_foot, below_eye = z - BASE_HEIGHT - 5, np.hypot(x - EYE_X, z - EYE_Z) - EYE_RADIUS - 3
        away = np.hypot(beside, min(abs(above_foot), abs(below_eye) + 2 + max(z - EYE_Z + 8, 0)))
        is_rounded = along > -1 and beside < 0 and BASE_HEIGHT < z < EYE_Z - EYE_RADIUS
        return min(2 * fillet_size if is_rounded else far_size, fillet_size + 0.33 * max(away - 3, 0))

    gmsh.initialize()
    options = {"Mesh.MeshSizeExtendFromBoundary": 0, "Mesh.MeshSizeFromPoints": 0, "General.Terminal": 0}
    for option, value in (options | {"Mesh.MinimumCirclePoints": 10, "Mesh.HighOrderOptimize": 1}).items():
        gmsh.option.setNumber(option, value)
    build_shape()
    meshing = gmsh.model.mesh
    meshing.setSizeCallback(size)
    meshing.generate(3)
    meshing.setOrder(2)
    meshing.renumberNodes()
    tags, coordinates, _ = meshing.getNodes()
    solids, faces = (
        meshing.getElementsByType(meshing.getElementType(shape, 2))[1].astype(int) - 1
        for shape in ("Tetrahedron", "Triangle")
    )
    gmsh.finalize()
    points = coordinates.reshape(-1, 3)[np.argsort(tags)].round(3) + 0.0
    return points, solids.reshape(-1, 10)[:, GMSH_TO_CALCULIX], faces.reshape(-1, 6)


def bore_forces(points: np.ndarray, faces: np.ndarray) -> np.ndarray:
    """Each node's share of 1 kN. An even traction loads only the mid-side nodes of a triangle."""
    radius = np.hypot(points[:, 0] - EYE_X, points[:, 2] - EYE_Z)
    bore = faces[(np.abs(radius[faces] - BORE_RADIUS) < 0.01).all(axis=1)]
    first, second, third = points[bore[:, :3].T]
    areas = np.linalg.norm(np.cross(second - first, third - first), axis=1)
    shares = np.bincount(bore[:, 3:].ravel(), np.repeat(areas, 3), len(points))
    return 1000 * shares / shares.sum()


def deck(points: np.ndarray, elements: np.ndarray, forces: np.ndarray) -> str:
    lines = ["*HEADING", "Cast bracket: 1 kN in the bore, along x, y and z", "*NODE"]
    lines += [f"{label},{x},{y},{z}" for label, (x, y, z) in enumerate(points, 1)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=BRACKET"]
    lines += [f"{label},{','.join(map(str, nodes))}" for label, nodes in enumerate(elements + 1, 1)]
    lines += ["*MATERIAL, NAME=IRON", "*ELASTIC", f"{YOUNGS_MODULUS},{POISSON_RATIO}"]
    lines += ["*SOLID SECTION, ELSET=BRACKET, MATERIAL=IRON", "*BOUNDARY"]
    lines += [f"{node + 1},1,3" for node in np.flatnonzero(points[:, 2] == 0)]
    for axis in (1, 2, 3):
        lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [f"{node + 1},{axis},{forces[node]:.8e}" for node in np.flatnonzero(forces)]
        lines += ["*EL FILE", "S, NOE", "*END STEP"]
    return "\n".join(lines) + "\n"


def solved(input_text: str) -> bytes:
    """The .frd, with its stress rounded to 0.001 MPa, which keeps the example small."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bracket.inp").write_text(input_text)
        log = subprocess.run(["ccx", "bracket"], cwd=folder, capture_output=True, text=True, check=False)
        if "Job finished" not in log.stdout or "*ERROR" in log.stdout:
            raise SystemExit(f"CalculiX failed:\n{log.stdout[-2000:]}{log.stderr}")
        geometry, mark, stress = Path(folder, "bracket.frd").read_bytes().partition(b" -4  STRESS")
    rounded = re.sub(rb"\d\.\d{5}E[-+]\d\d", lambda number: b"%.5E" % round(float(number[0]), 3), stress)
    return geometry + mark + rounded


def load_table() -> str:
    """One turn of a linkage, in kN: a force that circles in the arm's plane, and a sway across it."""
    angle = np.radians(degrees := np.arange(0, 360, 5))
    forces = 3.6 * np.sin(angle), 1.0 * np.sin(2 * angle + 0.6), 4 + 11 * np.cos(angle + 0.4)
    rows = (f"{t / 360:.4f},{x:z.3f},{y:z.3f},{z:z.3f}" for t, x, y, z in zip(degrees, *forces, strict=True))
    return "\n".join(["time,force_x,force_y,force_z", *rows, ""])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--fillet-size", type=float, default=1.55, help="element size in the fillets")
    parser.add_argument("--far-size", type=float, default=7.0, help="largest element size")
    parser.add_argument("--folder", type=Path, default=Path(__file__).parent, help="where to write")
    arguments = parser.parse_args()
    if not shutil.which("ccx"):
        raise SystemExit("ccx is not on the PATH: install CalculiX.")
    nodes, tetrahedra, triangles = mesh(arguments.fillet_size, arguments.far_size)
    result = gzip.compress(solved(deck(nodes, tetrahedra, bore_forces(nodes, triangles))), mtime=0)
    (arguments.folder / "bracket.frd.gz").write_bytes(result)
    (arguments.folder / "loads.csv").write_text(load_table())
    print(f"{len(nodes)} nodes, {len(tetrahedra)} C3D10 elements, {len(result)} bytes")
