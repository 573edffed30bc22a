"""The example's V-notched bar with other root radii and meshes, solved by CalculiX. Needs gmsh and ccx."""

import runpy
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from critplane.files import DATA

example = SimpleNamespace(**runpy.run_path(str(DATA / "examples" / "notched_bar" / "generate.py")))

SECTOR = 4.0
"""Degrees, in two layers of elements."""
TURN = Rotation.from_rotvec([0.4, -0.9, 0.7]).as_matrix()


@dataclass(frozen=True)
class Bar:
    """A sector with cyclic cuts; or a whole bar, turned in space, with no element faces on its bisector."""

    root_radius: float
    root_size: float
    growth: float = 0.25
    whole: bool = False
    linear: bool = False

    @property
    def symmetry(self) -> list[str]:
        angle = np.radians(SECTOR)
        return [] if self.whole else ["y=0", f"{np.sin(angle):.9f}x-{np.cos(angle):.9f}y=0"]

    @property
    def turn(self) -> np.ndarray:
        return TURN if self.whole else np.eye(3)

    def solved(self, folder: Path) -> Path:
        """The result file for unit tension and unit torsion, made unless the folder has it."""
        kind = f"{'whole' if self.whole else 'sector'}_{'linear' if self.linear else 'quadratic'}"
        path = folder / f"r{self.root_radius:g}_size{self.root_size:.4g}_growth{self.growth:g}_{kind}.frd"
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            path.write_bytes(example.solve(self._deck()))
        return path

    def _mesh(self) -> tuple[np.ndarray, np.ndarray]:
        section = example.mesh_section(40, self.root_size, self.growth, 5, self.root_radius, not self.whole)
        if self.whole:
            return example.sweep(*section, 24)
        points, elements = example.sweep(*section, round(2 * 360 / SECTOR))
        x, y, _ = points[elements].mean(axis=1).T
        return points, elements[np.abs(np.degrees(np.arctan2(y, x)) - SECTOR / 2) < SECTOR / 2]

    def _deck(self) -> str:
        points, elements = self._mesh()
        loads = np.array(example.end_forces(points, elements)) * (1 if self.whole else SECTOR / 360)
        if self.linear:
            for place, ends in enumerate(example.TETRAHEDRON_EDGES, 4):
                middles, first = np.unique(elements[:, place], return_index=True)
                for end in ends:
                    np.add.at(loads, (slice(None), elements[first, end]), loads[:, middles] / 2)
                loads[:, middles] = 0
            elements = elements[:, :4]
        used, cells = np.unique(elements, return_inverse=True)
        points, loads, cells = points[used], loads[:, used], cells.reshape(elements.shape)

        lines = ["*NODE", *(_row(label, *place) for label, place in enumerate(points @ self.turn.T, 1))]
        lines += [f"*ELEMENT, TYPE=C3D{cells.shape[1]}, ELSET=BAR"]
        lines += [",".join(map(str, [label, *nodes])) for label, nodes in enumerate(cells + 1, 1)]
        lines += ["*MATERIAL, NAME=IRON", "*ELASTIC", f"{example.YOUNGS_MODULUS},{example.POISSON_RATIO}"]
        lines += ["*SOLID SECTION, ELSET=BAR, MATERIAL=IRON", *self._supports(points)]
        for forces in loads @ self.turn.T:
            lines += ["*STEP", "*STATIC", "*CLOAD, OP=NEW"]
            lines += [
                f"{node + 1},{axis + 1},{forces[node, axis]:.10e}" for node, axis in np.argwhere(forces)
            ]
            lines += ["*EL FILE", "S, NOE", "*END STEP"]
        return "\n".join(lines) + "\n"

    def _supports(self, points: np.ndarray) -> list[str]:
        """The bottom face stays plane and does not twist. A sector's far cut moves as its near one does."""
        on_axis, bottom = ~points[:, :2].any(axis=1), points[:, 2] == points[:, 2].min()
        lines = ["*NSET, NSET=BOTTOM", *(f"{node + 1}," for node in np.flatnonzero(bottom & ~on_axis))]
        lines += [
            "*TRANSFORM, NSET=BOTTOM, TYPE=C",
            _row(0, 0, 0, *self.turn[:, 2]),
            "*BOUNDARY",
            "BOTTOM,2,3",
        ]
        lines += [f"{node + 1},1,3" for node in np.flatnonzero(bottom & on_axis)]
        if self.whole:
            return lines
        lines += [f"{node + 1},1,2" for node in np.flatnonzero(on_axis & ~bottom)]
        step = Rotation.from_euler("z", SECTOR, degrees=True).as_matrix()
        near = np.flatnonzero((points[:, 1] == 0) & ~on_axis)
        lines += ["*EQUATION"]
        for one, other in zip(near, KDTree(points).query(points[near] @ step.T)[1], strict=True):
            for axis, factors in enumerate([[1.0]] if bottom[one] else step):
                terms = [f"{one + 1},{k + 1},{-factor:.12f}" for k, factor in enumerate(factors) if factor]
                lines += [str(len(terms) + 1), ",".join([f"{other + 1},{axis + 1},1.", *terms])]
        return lines


def _row(first: int, *numbers: float) -> str:
    return ",".join([str(first), *(f"{number:.10f}" for number in numbers)])
