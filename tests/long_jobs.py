"""Small jobs of every kind that goes through the chunk loop, for the tests of resuming and of clusters."""

from pathlib import Path

import h5py
import numpy as np

from meshes import block

IRON = 'material = "EN-GJS-700-2"\n'
KINDS = {
    "criteria": IRON + 'criterion = ["findley", "carpinteri", "crossland"]',
    "superposed": IRON + 'loads = "loads.csv"\nsteps = "1-3"\nstatic_step = 1\nhold = "static"',
    "zones": IRON + 'criterion = "mcdiarmid"\n[materials]\nHUB = "EN-GJS-400-18"',
    "averaged": IRON + 'tcd = "line"\ncritical_distance = 0.8\nstress_unit = "ksi"\nlength_unit = "mm"',
    "lives": 'material = "lives.toml"\ncycles = 1e6\ntcd = "line"',
    "defects": 'material = "cast.toml"\ncriterion = "endo"\ndefect_size = "sizes"\nallowable_defect = true\n'
    'tcd = "line"\ncritical_distance = 1.5',
    "damage": 'material = "EN-GJS-400-18"\ndamage = "tension"\n[[events]]\nloads = "loads.csv"\nrepeats = 9',
    "screened": 'material = "EN-GJS-400-18"\ndamage = "tension"\nloads = "loads.csv"\nscreen = 0.01',
    "own": IRON + 'criterion = "own.py"',
}
OWN = """import critplane as cp
from pathlib import Path

WEIGHT = float(Path(__file__).with_name("weight.txt").read_text())

@cp.plane_criterion(plane="greatest_shear")
def own(plane, material):
    return (plane.shear_amplitude + WEIGHT * plane.normal_stress_max) / material.torsion_limit
"""


def write_job(folder, kind="criteria"):
    """job.toml, on 125 nodes, which writes map.h5."""
    points, cells = block("hexahedron", (4, 4, 4), (10, 10, 10))
    rng = np.random.default_rng(0)
    with h5py.File(folder / "part.h5", "w") as file:
        file.update(stress=rng.normal(0, 30, (125, 3, 6)), points=points, sizes=rng.uniform(200, 600, 125))
        file.update({"cells/hexahedron": cells["hexahedron"], "element_sets/HUB/hexahedron": np.arange(30)})
    (folder / "loads.csv").write_text("a,b,c\n1,0,0.5\n-1,1,0.5\n0,-1,0.5\n")
    (folder / "own.py").write_text(OWN)
    (folder / "weight.txt").write_text("0.3")
    (folder / "cast.toml").write_text("hardness = 280\ndefect_size = 500\nintrinsic_defect_size = 100")
    limits = "axial_limit = {}\ntorsion_limit = {}\ncritical_distance = {}\n".format
    (folder / "lives.toml").write_text(
        f'{limits(200, 160, 0.3)}[calibration]\nmethod = "line"\n'
        f"[[calibration.lives]]\ncycles = 1e5\n{limits(300, 240, 0.6)}"
        f"[[calibration.lives]]\ncycles = 1e7\n{limits(200, 160, 0.3)}"
    )
    (folder / "job.toml").write_text(f'results = "part.h5"\noutput = "map.h5"\nthreads = 2\n{KINDS[kind]}\n')
    return folder / "job.toml"


def fields_of(path):
    """The bytes of each field."""
    with h5py.File(path) as file:
        return {name: item[()].tobytes() for name, item in file.items() if isinstance(item, h5py.Dataset)}


def names_in(folder):
    return {path.name for path in Path(folder).iterdir()}
