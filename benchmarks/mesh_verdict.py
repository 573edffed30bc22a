"""Whether the verdict passes a mesh whose converged or filleted version fails, and how often it cries wolf.

    python benchmarks/mesh_verdict.py FOLDER

It needs CalculiX, and `pip install gmsh`. Each notch is a plate in tension, 20 mm wide at the notch and
4 mm thick, of which a quarter is meshed. Solved meshes are kept in the folder.
"""

import argparse
import subprocess
import warnings
from collections import Counter
from itertools import product
from pathlib import Path

import gmsh
import numpy as np

import critplane as cp

HALF_WIDTH, HALF_OUTER, HALF_THICKNESS, LENGTH = 10.0, 15.0, 2.0, 40.0
# Gmsh's code, whether it is quadratic and whether it is a brick, and its nodes in CalculiX's order.
ELEMENTS = {
    "C3D4": (4, False, False, range(4)),
    "C3D10": (11, True, False, [*range(8), 9, 8]),
    "C3D8": (5, False, True, range(8)),
    "C3D20": (17, True, True, [*range(8), 8, 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]),
}
# Radii in mm, where 0 stands for a fillet of 1 mm that was left sharp, and sizes of elements in radii.
SERIES = {
    "fitted": (
        {"shoulder": (1, 3, 0), "hole": (1.5, 4), "groove": (1, 3, 0)},
        (4, 2, 1, 1 / 2, 1 / 4, 1 / 8),
    ),
    "refitted": ({"shoulder": (0.6, 2), "hole": (1, 2.5), "groove": (0.6, 2)}, (3, 1.4, 0.7, 0.35, 0.18)),
    "unseen": ({"shoulder": (0.8, 1.6), "hole": (2, 3), "groove": (0.8, 1.6)}, (3.5, 1.7, 0.85, 0.4, 0.2)),
}
FINEST = 1 / 12
MATERIAL, CRITERION = "EN-GJS-400-18", "modified_swt"


def outline(notch: str, radius: float) -> tuple[int, tuple[float, float]]:
    """The plate's half above y = 0, and the place of the notch's root."""
    occ = gmsh.model.occ
    plate = occ.addRectangle(-LENGTH, 0, 0, 2 * LENGTH, HALF_OUTER)
    if notch == "hole":
        tools, root = [occ.addDisk(0, 0, 0, radius, radius)], (0, radius)
    elif notch == "shoulder":
        tools, root = (
            [occ.addRectangle(0, HALF_WIDTH, 0, 2 * LENGTH, 20, roundedRadius=radius)],
            (radius, HALF_WIDTH),
        )
    else:  # a groove with straight flanks and a flat floor, whose corners are the notches
        tools, root = (
            [occ.addRectangle(-4, HALF_WIDTH, 0, 8, 20, roundedRadius=radius)],
            (4 - radius, HALF_WIDTH),
        )
    return occ.cut([(2, plate)], [(2, tool) for tool in tools])[0][0][1], root


def meshed(notch: str, radius: float, element: str, size: float) -> tuple[np.ndarray, np.ndarray]:
    code, is_quadratic, is_brick, order = ELEMENTS[element]
    gmsh.clear()
    face, (x, y) = outline(notch, radius)
    layers = {"numElements": [2 if size < 1.5 else 1], "recombine": True} if is_brick else {}
    gmsh.model.occ.extrude([(2, face)], 0, 0, HALF_THICKNESS, **layers)
    gmsh.model.occ.synchronize()

    def size_at(_dimension: int, _tag: int, at_x: float, at_y: float, _z: float, _size: float) -> float:
        gap = np.hypot((abs(at_x) if notch == "groove" else at_x) - x, at_y - y)
        return min(size + 0.4 * max(gap - 0.7 * radius, 0), max(size, 5))

    gmsh.model.mesh.setSizeCallback(size_at)
    settings = {"ElementOrder": 1 + is_quadratic, "SecondOrderIncomplete": 1, "RecombineAll": is_brick}
    settings |= {
        "RecombinationAlgorithm": 3,
        "MeshSizeExtendFromBoundary": 0,
        "MinimumCirclePoints": 3 + 6 * is_brick,
    }
    for key, value in (
        settings | {"MinimumCurvePoints": 2 + is_brick, "HighOrderOptimize": not is_brick}
    ).items():
        gmsh.option.setNumber(f"Mesh.{key}", value)
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.renumberNodes()
    tags, places, _ = gmsh.model.mesh.getNodes()
    cells = gmsh.model.mesh.getElementsByType(code)[1].reshape(-1, len(order)).astype(int)
    return places.reshape(-1, 3)[np.argsort(tags)], cells[:, list(order)]


def solved(folder: Path, notch: str, radius: float, element: str, size: float) -> cp.Model | None:
    """Stretched by its ends, and scaled to a stress of 1 there. None if the mesh cannot be solved."""
    name = f"{notch}_{radius:g}_{element}_{size:.3g}".replace(".", "p")
    if not (folder / f"{name}.inp").exists():
        try:
            points, cells = meshed(notch, radius, element, size)
        except Exception:  # Gmsh has no error of its own, and cannot make the coarsest bricks
            return None
        lines = ["*NODE", *(f"{label},{x:.9f},{y:.9f},{z:.9f}" for label, (x, y, z) in enumerate(points, 1))]
        lines.append(f"*ELEMENT,TYPE={element},ELSET=ALL")
        for label, cell in enumerate(cells, 1):
            lines.append(
                ",\n".join(",".join(map(str, part)) for part in ([label, *cell[:10]], cell[10:]) if len(part))
            )
        lines += ["*MATERIAL,NAME=M", "*ELASTIC", "170000,0.27", "*SOLID SECTION,ELSET=ALL,MATERIAL=M"]
        lines += ["*STEP", "*STATIC", "*BOUNDARY"]
        for axis, place, moved in (0, -LENGTH, 0), (0, LENGTH, 0.01), (1, 0, 0), (2, 0, 0):
            on_plane = np.flatnonzero(np.abs(points[:, axis] - place) < 1e-6) + 1
            lines += [f"{label},{axis + 1},{axis + 1},{moved}" for label in on_plane]
        (folder / f"{name}.inp").write_text("\n".join([*lines, "*EL FILE", "S", "*END STEP", ""]))
        subprocess.run(["ccx", "-i", name], cwd=folder, capture_output=True)
    try:
        return cp.read(folder / f"{name}.frd")
    except cp.InputError:
        return None


def assessed(model: cp.Model, stress: float) -> cp.Result:
    """Under a fully reversed stress of that amplitude at the wide end."""
    load = stress / np.mean(model.stress[model.points[:, 0] == -LENGTH][:, 0, 0])
    return cp.assess_mesh(model, MATERIAL, CRITERION, loads=[load, -load], symmetry="y=0,z=0")[CRITERION]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--series", choices=SERIES, default="fitted", help="those that the constants come from, or others"
    )
    arguments = parser.parse_args()
    folder, (radii, sizes) = arguments.folder, SERIES[arguments.series]
    folder.mkdir(exist_ok=True)
    warnings.simplefilter("ignore", cp.InputWarning)
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    counts: dict[str, Counter[str]] = {element: Counter() for element in ELEMENTS}
    print(
        "notch, radius, element, size, converged over this mesh, verdicts where the converged is 1.01, 0.9 "
        "and 0.7"
    )
    for notch, radius in [(name, each) for name in radii for each in radii[name]]:
        real_radius = radius or 1.0
        reference = solved(folder, notch, real_radius, "C3D20", FINEST * real_radius)
        converged = assessed(reference, 1).utilization.max()
        for element, share in product(ELEMENTS, sizes):
            if share * real_radius > 8 or not (
                model := solved(folder, notch, radius, element, share * real_radius)
            ):
                continue
            ratio = converged / assessed(model, 1).utilization.max()
            verdicts = [assessed(model, level / converged).verdict for level in (1.01, 0.9, 0.7)]
            print(f"{notch} {radius:g} {element} {share:.3g} {ratio:.3f}", *verdicts, flush=True)
            counts[element].update(meshes=1, misses=verdicts[0] == "pass")
            if radius and abs(ratio - 1) < 0.05:
                alarms = {"alarms at 0.9": verdicts[1] != "pass", "alarms at 0.7": verdicts[2] != "pass"}
                counts[element].update({"within 5 %": 1, **alarms})
    for element, counted in counts.items():
        print(element, dict(counted))


if __name__ == "__main__":
    main()
