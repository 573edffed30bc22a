"""A cast-iron steering knuckle to measure on, in mm, N and MPa.

python benchmarks/knuckle.py [--size 1] [--tables-only] && ccx -i knuckle

It writes the load tables cycle.csv and road.csv, and knuckle.inp, for which it needs the package gmsh.
Steps 1 to 6 are unit load cases, and step 7 is the press fit of the bearing. The model has what real ones
have: cast fillets, a bore, bolt holes, sharp re-entrant edges, and supports whose rims are singular.
The node set DESIGN leaves out 6 mm round the supports.
"""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from yardstick import workloads

CHANNELS = ["Fx [kN]", "Fy [kN]", "Fz [kN]", "Mx [100 Nm]", "tie rod [kN]", "caliper [kN]"]
PRESS_FIT = 25.0  # MPa in the bore
BORE, WEB, HUB_END = 28.0, 20.0, 42.0  # bore radius; the web is z = 0..WEB
STRUT_HOLES, BALL_JOINT, TIE_ROD, CALIPER = [(0, 112), (0, 138)], (0, -88), (122, 0), (-68, 0)


def geometry(occ: Any) -> None:
    def fuse(*tags: int) -> int:
        return occ.fuse([(3, tags[0])], [(3, t) for t in tags[1:]])[0][0][1]

    def edges(keep: Callable[[np.ndarray], bool]) -> list[int]:
        return [t for _, t in occ.getEntities(1) if keep(np.reshape(occ.getBoundingBox(1, t), (2, 3)))]

    def disc(xy: tuple[float, float], radius: float, z0: float = 0.0, z1: float = WEB) -> int:
        return occ.addCylinder(*xy, z0, 0, 0, z1 - z0, radius)

    web = fuse(
        disc((0, 0), 48),
        occ.addBox(-19, 0, 0, 38, 152, WEB),
        occ.addBox(0, -11, 0, 122, 22, WEB),
        occ.addBox(-16, -88, 0, 32, 88, WEB),
        disc(BALL_JOINT, 16),
    )
    roots = edges(lambda b: np.ptp(b, axis=0)[:2].max() < 0.01 and abs(np.hypot(*b[0, :2]) - 48) < 0.01)
    web = occ.fillet([web], roots, [8.0])[0][1]  # R8 where the three arms leave the disc
    body = fuse(web, disc((0, 0), 38, WEB - 1, HUB_END))
    foot = edges(lambda b: abs(b[:, 2] - WEB).max() < 0.01 and abs(np.ptp(b[:, 0]) - 76) < 0.1)
    body = occ.fillet([body], foot, [4.0])[0][1]  # R4 at the foot of the hub
    # The rest is left sharp, as defeatured CAD is.
    body = fuse(
        body,
        disc(TIE_ROD, 15, -3, WEB + 3),
        occ.addBox(-80, -13, 0, 40, 26, 13),
        occ.addBox(-19, 96, -6, 38, 56, 7),
    )
    holes = [
        disc((0, 0), BORE, -9, 60),
        disc(BALL_JOINT, 8, -9, 60),
        disc(TIE_ROD, 7, -9, 60),
        disc(CALIPER, 5.5, -9, 60),
    ] + [disc(xy, 6.5, -9, 60) for xy in STRUT_HOLES]
    occ.cut([(3, body)], [(3, t) for t in holes])
    occ.synchronize()


def mesh(gmsh: Any, factor: float) -> tuple[np.ndarray, np.ndarray]:
    sizes = {"MeshSizeMax": 6.5 * factor, "MeshSizeMin": 2.0 * factor, "MeshSizeFromCurvature": 13 / factor}
    for key, value in (sizes | {"ElementOrder": 2, "HighOrderOptimize": 1, "OptimizeNetgen": 1}).items():
        gmsh.option.setNumber("Mesh." + key, value)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.renumberNodes()
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    points = xyz.reshape(-1, 3)[np.argsort(tags)]
    cells = gmsh.model.mesh.getElementsByType(11)[1].reshape(-1, 10).astype(int) - 1
    return points, cells[:, [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]]


def write_deck(points: np.ndarray, cells: np.ndarray) -> None:
    faces = {1: [0, 1, 2, 4, 5, 6], 2: [0, 1, 3, 4, 8, 7], 3: [1, 2, 3, 5, 9, 8], 4: [0, 2, 3, 6, 9, 7]}

    def hole(xy: tuple[float, float], radius: float) -> np.ndarray:
        return np.abs(np.hypot(*(points[:, :2] - xy).T) - radius) < 0.02

    def weights(on: np.ndarray) -> np.ndarray:
        """Nodal shares of a uniform traction: a third of each face's area on its midside nodes."""
        w = np.zeros(len(points))
        for local in faces.values():
            f = cells[:, local][on[cells[:, local]].all(axis=1)]
            area = np.linalg.norm(np.cross(*(points[f[:, k]] - points[f[:, 0]] for k in (1, 2))), axis=1)
            np.add.at(w, f[:, 3:], area[:, None])
        return w / w.sum()

    def cload(w: np.ndarray, axis: int) -> list[str]:
        return ["*CLOAD"] + [f"{n + 1},{axis},{w[n]:.7e}" for n in np.flatnonzero(w)]

    def nset(name: str, on: np.ndarray) -> list[str]:
        return [f"*NSET,NSET={name}"] + [f"{n + 1}," for n in np.flatnonzero(on)]

    bore, strut, ball = hole((0, 0), BORE), np.abs(points[:, 2] + 6) < 0.01, hole(BALL_JOINT, 8)
    near = np.zeros(len(points), bool)
    for p in points[strut | ball]:
        near |= ((points - p) ** 2).sum(axis=1) < 6.01**2
    w = weights(bore)
    arm = points[:, 1] - w @ points[:, 1]
    cases = [
        cload(1e3 * w, 1),
        cload(1e3 * w, 3),
        cload(1e3 * w, 2),
        cload(1e5 * w * arm / (w @ arm**2), 3),
        cload(1e3 * weights(hole(TIE_ROD, 7)), 3),
        cload(1e3 * weights(hole(CALIPER, 5.5)), 2),
        ["*DLOAD"]
        + [
            f"{e + 1},P{k},{PRESS_FIT}"
            for k, local in faces.items()
            for e in np.flatnonzero(bore[cells[:, local]].all(axis=1))
        ],
    ]
    lines = ["*NODE,NSET=NALL"] + [f"{n},{x:.7f},{y:.7f},{z:.7f}" for n, (x, y, z) in enumerate(points, 1)]
    lines += ["*ELEMENT,TYPE=C3D10,ELSET=KNUCKLE"] + [
        f"{e}," + ",".join(map(str, c)) for e, c in enumerate(cells + 1, 1)
    ]
    lines += nset("BORE", bore)
    lines += nset("STRUT", strut) + nset("BALL", ball) + nset("NEAR_SUPPORT", near) + nset("DESIGN", ~near)
    lines += [
        "*MATERIAL,NAME=IRON",
        "*ELASTIC",
        "169000,0.275",
        "*SOLID SECTION,ELSET=KNUCKLE,MATERIAL=IRON",
        "*BOUNDARY",
        "STRUT,1,3",
        "BALL,1,1",
        "BALL,3,3",
    ]
    for case in cases:
        lines += ["*STEP", "*STATIC", "*CLOAD,OP=NEW", "*DLOAD,OP=NEW", *case, "*EL FILE", "S", "*END STEP"]
    Path("knuckle.inp").write_text("\n".join(lines) + "\n")


def write_loads() -> None:
    angle = np.linspace(0, 2 * np.pi, 72, endpoint=False)[:, None]
    waves = np.sin(angle + np.radians([0, 90, 30, 90, 45, 180]))
    tables = {
        "cycle.csv": waves * [5, 4, 4, 3, 1.6, 3] + [0, 0.5, 4, 0, 0, 1],
        "road.csv": workloads.road(10_000, 6) * [1.1, 0.6, 1.2, 0.6, 0.25, 0.25] + [0, 0, 4, 0, 0, 0],
    }
    for name, table in tables.items():
        np.savetxt(name, table, "%.5f", ",", header=",".join(CHANNELS), comments="")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=float, default=1.0, help="a factor on the size of the elements")
    parser.add_argument("--tables-only", action="store_true")
    options = parser.parse_args()
    write_loads()
    if options.tables_only:
        return
    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Verbosity", 2)
    geometry(gmsh.model.occ)
    points, cells = mesh(gmsh, options.size)
    write_deck(points, cells)
    print(f"{len(points)} nodes, {len(cells)} C3D10")


if __name__ == "__main__":
    main()
