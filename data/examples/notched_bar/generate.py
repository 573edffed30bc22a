"""Make notched_bar.frd.gz: mesh a V-notched round bar, solve two unit load cases, keep the result.

The bar is the blunt specimen h of Benedetti et al. Its axis is z and its notch lies in the plane z = 0.
Step 1 is a net nominal tension 4 F / (pi d^2) of 1 MPa, and step 2 a net nominal shear 16 T / (pi d^3)
of 1 MPa. Units are mm, N and MPa.

Stress changes fast with depth and slowly round the bar, so gmsh meshes the half section finely and that
mesh is swept round the axis in long, curved C3D10 elements.

Needs numpy, gmsh (`pip install gmsh`) and CalculiX (`ccx`) on the PATH:

    python generate.py
"""

import argparse
import gzip
import shutil
import subprocess
import tempfile
from itertools import combinations, pairwise
from pathlib import Path

import gmsh
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

OUTER_RADIUS = 10.0
NET_RADIUS = 7.0
ROOT_RADIUS = 1.0
NOTCH_ANGLE = np.radians(60)
YOUNGS_MODULUS = 174_000.0
POISSON_RATIO = 0.27

# The corners that each mid-side node lies between, and the six-node faces, in CalculiX's order.
TRIANGLE_EDGES = [(0, 1), (1, 2), (2, 0)]
TETRAHEDRON_EDGES = [*TRIANGLE_EDGES, (0, 3), (1, 3), (2, 3)]
TETRAHEDRON_FACES = [[0, 1, 2, 4, 5, 6], [0, 1, 3, 4, 8, 7], [1, 2, 3, 5, 9, 8], [0, 2, 3, 6, 9, 7]]
MIRRORED_TETRAHEDRON = [0, 2, 1, 3, 6, 5, 4, 7, 9, 8]
# A swept triangle as three tetrahedra of (corner, near or far side). With the corners in ascending
# order, neighbours cut their common face along the same diagonal.
PRISM_TETRAHEDRA = [
    [(0, 0), (1, 0), (2, 0), (2, 1)],
    [(0, 0), (1, 0), (1, 1), (2, 1)],
    [(0, 0), (0, 1), (1, 1), (2, 1)],
]


def mesh_section(
    length: float,
    root_size: float,
    growth: float,
    far_size: float,
    root_radius: float = ROOT_RADIUS,
    mirrored: bool = True,
) -> tuple[Floats, Indices]:
    """The (radius, z) of the half section's nodes, and its six-node triangles.

    A mirrored mesh has edges all along the notch's bisector. The other kind has not even a node on it.
    """
    flank = NOTCH_ANGLE / 2
    tangent = (NET_RADIUS + root_radius * (1 - np.sin(flank)), root_radius * np.cos(flank))
    mouth = (OUTER_RADIUS, tangent[1] + (OUTER_RADIUS - tangent[0]) * np.tan(flank))
    side = [tangent, mouth, (OUTER_RADIUS, length / 2), (0, length / 2)]
    if mirrored:
        outline = [(NET_RADIUS, 0), *side, (0, 0)]
    else:
        aside = root_size / root_radius / 4
        start = (NET_RADIUS + root_radius * (1 - np.cos(aside)), root_radius * np.sin(aside))
        outline = [start, *side, *((radius, -z) for radius, z in reversed(side))]

    gmsh.initialize()
    for option in ("General.Terminal", "Mesh.MeshSizeExtendFromBoundary", "Mesh.MeshSizeFromPoints"):
        gmsh.option.setNumber(option, 0)
    geometry, mesh = gmsh.model.geo, gmsh.model.mesh
    corners = [geometry.addPoint(radius, z, 0) for radius, z in (outline if root_radius else outline[1:])]
    centre = geometry.addPoint(NET_RADIUS + root_radius, 0, 0)
    arcs = [] if not root_radius else [0] if mirrored else [0, len(corners) - 1]
    curves = [
        geometry.addCircleArc(start, centre, end) if index in arcs else geometry.addLine(start, end)
        for index, (start, end) in enumerate(pairwise([*corners, corners[0]]))
    ]
    geometry.addPlaneSurface([geometry.addCurveLoop(curves)])
    geometry.synchronize()
    mesh.setSizeCallback(
        lambda _dim, _tag, x, y, _z, _size: min(far_size, root_size + growth * np.hypot(x - NET_RADIUS, y))
    )
    mesh.generate(2)
    mesh.setOrder(2)
    tags, coordinates, _ = mesh.getNodes()
    _, triangle_tags = mesh.getElementsByType(mesh.getElementType("Triangle", 2))
    gmsh.finalize()

    nodes = coordinates.reshape(-1, 3)[np.argsort(tags)][triangle_tags - 1, :2]
    if mirrored:
        nodes = np.vstack([nodes, nodes * [1, -1]])
    section, triangles = np.unique(nodes.round(10) + 0.0, axis=0, return_inverse=True)
    return section, triangles.reshape(-1, 6)


def sweep(section: Floats, triangles: Indices, sectors: int) -> tuple[Floats, Indices]:
    """Turn the section into the whole bar's points and ten-node tetrahedra."""
    on_axis = section[:, 0] == 0
    # The first sector's tetrahedra. A node is a node of the section, turned by 0, 1 or 2 half sectors.
    wedge = []
    for triangle in triangles:
        between = {(node, node): node for node in triangle[:3]}
        for (i, j), middle in zip(TRIANGLE_EDGES, triangle[3:], strict=True):
            between[triangle[i], triangle[j]] = between[triangle[j], triangle[i]] = middle
        ascending = sorted(triangle[:3], key=lambda node: (section[node, 0], abs(section[node, 1])))
        for tetrahedron in PRISM_TETRAHEDRA:
            corners = [(ascending[corner], 2 * side) for corner, side in tetrahedron]
            if any(a == b and on_axis[a] for (a, _), (b, _) in combinations(corners, 2)):
                continue  # collapsed on the axis
            middles = []
            for i, j in TETRAHEDRON_EDGES:
                (a, turn_a), (b, turn_b) = corners[i], corners[j]
                turn = turn_b if on_axis[a] else turn_a if on_axis[b] else (turn_a + turn_b) // 2
                middles.append((between[a, b], turn))
            wedge.append(corners + middles)

    ring, turn = np.moveaxis(np.array(wedge)[:, None], -1, 0)
    turn = np.where(on_axis[ring], 0, (turn + 2 * np.arange(sectors)[:, None]) % (2 * sectors))
    keys, elements = np.unique(ring * 2 * sectors + turn, return_inverse=True)
    ring, turn = np.divmod(keys, 2 * sectors)
    (radius, z), angle = section[ring].T, turn * np.pi / sectors
    points = np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z]).round(10) + 0.0

    elements = elements.reshape(-1, 10)
    is_inside_out = np.linalg.det(points[elements[:, 1:4]] - points[elements[:, :1]]) < 0
    elements[is_inside_out] = elements[is_inside_out][:, MIRRORED_TETRAHEDRON]
    return points, elements


def end_forces(points: Floats, elements: Indices) -> tuple[Floats, Floats]:
    """Consistent nodal forces on the top face: uniform tension, and shear that grows with the radius."""
    faces = elements[:, TETRAHEDRON_FACES].reshape(-1, 6)
    faces = faces[(points[faces, 2] == points[:, 2].max()).all(axis=1)]
    face_xy = points[faces, :2]
    tension, torsion = np.zeros_like(points), np.zeros_like(points)
    abscissae, weights = np.polynomial.legendre.leggauss(4)
    gauss = list(zip((abscissae + 1) / 2, weights / 2, strict=True))
    for u, weight_u in gauss:  # Gauss points of a square, collapsed onto the triangle
        for s, weight_s in gauss:
            v, w = s * (1 - u), (1 - s) * (1 - u)
            shape = np.array(
                [w * (2 * w - 1), u * (2 * u - 1), v * (2 * v - 1), 4 * w * u, 4 * u * v, 4 * v * w]
            )
            slopes = [
                [1 - 4 * w, 4 * u - 1, 0, 4 * (w - u), 4 * v, -4 * v],
                [1 - 4 * w, 0, 4 * v - 1, -4 * u, 4 * u, 4 * (w - v)],
            ]
            area = np.abs(np.linalg.det(slopes @ face_xy))[:, None] * weight_u * weight_s * (1 - u) * shape
            x, y = (shape @ face_xy).T[:, :, None]
            np.add.at(tension[:, 2], faces, area)
            np.add.at(torsion[:, 0], faces, -y * area)
            np.add.at(torsion[:, 1], faces, x * area)
    force, torque = tension.sum(), np.cross(points, torsion)[:, 2].sum()
    return tension * np.pi * NET_RADIUS**2 / force, torsion * np.pi * NET_RADIUS**3 / 2 / torque


def deck(points: Floats, elements: Indices) -> str:
    """The CalculiX input: the bottom face is held, and the top face is pulled and then twisted."""
    lines = ["*HEADING", "V-notched bar D=20 d=14 r=1, 60 deg: 1 MPa tension, 1 MPa torsion", "*NODE"]
    lines += [f"{label},{x:.10f},{y:.10f},{z:.10f}" for label, (x, y, z) in enumerate(points, 1)]
    lines += ["*ELEMENT, TYPE=C3D10, ELSET=BAR"]
    lines += [",".join(map(str, [label, *nodes])) for label, nodes in enumerate(elements + 1, 1)]
    lines += ["*MATERIAL, NAME=IRON", "*ELASTIC", f"{YOUNGS_MODULUS},{POISSON_RATIO}"]
    lines += ["*SOLID SECTION, ELSET=BAR, MATERIAL=IRON"]

    # The bottom face may contract, since a clamp would disturb the stress as far as the notch.
    bottom = np.flatnonzero(points[:, 2] == points[:, 2].min())
    lines += ["*NSET, NSET=BOTTOM", *(f"{node + 1}," for node in bottom if points[node, :2].any())]
    lines += ["*TRANSFORM, NSET=BOTTOM, TYPE=C", "0,0,0,0,0,1", "*BOUNDARY", "BOTTOM,2,3"]
    lines += [f"{node + 1},1,3" for node in bottom if not points[node, :2].any()]

    for forces in end_forces(points, elements):
        lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
        lines += [f"{node + 1},{axis + 1},{forces[node, axis]:.10e}" for node, axis in np.argwhere(forces)]
        lines += ["*EL FILE", "S, NOE", "*END STEP"]
    return "\n".join(lines) + "\n"


def solve(input_text: str) -> bytes:
    """Run CalculiX in a scratch folder, and return its .frd."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bar.inp").write_text(input_text)
        run = subprocess.run(["ccx", "-i", "bar"], cwd=folder, capture_output=True, text=True, check=False)
        if run.returncode or "*ERROR" in run.stdout:
            raise SystemExit(f"CalculiX failed:\n{run.stdout[-2000:]}{run.stderr}")
        return Path(folder, "bar.frd").read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--length", type=float, default=40.0, help="of the bar")
    parser.add_argument("--root-size", type=float, default=0.1, help="element size at the notch root")
    parser.add_argument("--growth", type=float, default=0.5, help="added size per mm from the root")
    parser.add_argument("--far-size", type=float, default=6.0, help="largest element size")
    parser.add_argument("--sectors", type=int, default=24, help="elements round the bar")
    parser.add_argument("--output", type=Path, default=Path(__file__).with_name("notched_bar.frd.gz"))
    options = parser.parse_args()
    if not shutil.which("ccx"):
        raise SystemExit("ccx is not on the PATH: install CalculiX.")

    section, triangles = mesh_section(options.length, options.root_size, options.growth, options.far_size)
    points, elements = sweep(section, triangles, options.sectors)
    size = options.output.write_bytes(gzip.compress(solve(deck(points, elements)), mtime=0))
    print(f"{options.output}: {len(points)} nodes, {len(elements)} C3D10 elements, {size} bytes")


if __name__ == "__main__":
    main()
