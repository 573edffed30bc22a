"""Whether this code gives the numbers of a release that is installed apart, on jobs of every kind.

    python benchmarks/against_release.py /path/to/release/bin/python [JOB.toml ...]

Further job files are run too. Nothing is written beside them.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import h5py
import numpy as np

from critplane.cli import invoke
from critplane.criteria.criterion import CRITERIA

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from long_jobs import KINDS, write_job

IRON = 'material = "EN-GJS-400-18"\n'
EVERY_CRITERION = IRON + f"criterion = {json.dumps(sorted(CRITERIA))}\n"
MORE_KINDS = {
    "every_criterion": EVERY_CRITERION,
    "hull": EVERY_CRITERION + 'amplitude = "mrh"\nloads = "loads.csv"\nsurface = true\nsymmetry = "z=0"',
    "held": EVERY_CRITERION + 'static_step = 3\nhold = "static"',
    "life": IRON + 'criterion = ["findley", "matake", "carpinteri"]\ncycles = 1e5\nsets = "HUB"',
    "modes": IRON + 'tcd = "point"\ncritical_distance = 1\ncritical_distance_torsion = 2\n'
    'loads = "loads.csv"\nmodes = "axial,torsion,axial"',
    "pores": 'material = "cast.toml"\npores = "pores.csv"\nhardness = 250\ncriterion = "endo,findley"',
    "counted": IRON + 'damage = "tension,shear"\nstatic_step = 1\nrepeats = 50\nsurface = true',
    "averaged_damage": IRON + 'damage = "tension"\ntcd = "line"\ncritical_distance = 0.8\nminer = "haibach"',
    "downing": 'material = "downing-gray"\ndamage = "downing"\nloads = "loads.csv"',
}


def write_jobs(folder: Path) -> list[Path]:
    write_job(folder)
    (folder / "pores.csv").write_text("x,y,z,size_um\n5,5,5,800\n1,1,0.4,300\n")
    for name, keys in (KINDS | MORE_KINDS).items():
        if name == "screened":  # a key that older releases do not know
            continue
        (folder / f"job_{name}.toml").write_text(f'results = "part.h5"\n{keys}\n')
    invoke(["example", str(folder / "example")])
    return [*sorted(folder.glob("job_*.toml")), folder / "example" / "job.toml"]


def run(python: str, job: Path, output: Path) -> tuple[dict[str, np.ndarray], set[str]]:
    """The fields and the warnings."""
    environment = dict(os.environ)
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)
    subprocess.run(
        [python, "-m", "critplane", "run", job, "-o", output],
        env=environment,
        capture_output=True,
        check=True,
    )
    with h5py.File(output) as file:
        fields = {name: each[:] for name, each in file.items() if isinstance(each, h5py.Dataset)}
        return fields, set(json.loads(file.attrs["critplane_record"])["warnings"])


def difference(then: np.ndarray, now: np.ndarray) -> float:
    """The greatest, as a share of the value. Infinite where only one is finite."""
    if then.dtype.kind != "f":
        return float(np.mean(then != now))
    differs = (then != now) & ~(np.isnan(then) & np.isnan(now))
    with np.errstate(all="ignore"):
        return float(np.nan_to_num(np.abs(now / then - 1)[differs], nan=np.inf).max(initial=0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", help="the Python of the release")
    parser.add_argument("jobs", nargs="*", type=Path)
    arguments = parser.parse_args()
    with TemporaryDirectory() as folder:
        for job in [*write_jobs(Path(folder)), *arguments.jobs]:
            then, warned_then = run(arguments.release, job, Path(folder, "then.h5"))
            now, warned_now = run(sys.executable, job, Path(folder, "now.h5"))
            changed = {name: share for name in then if (share := difference(then[name], now[name]))}
            print(f"{job.name}: {len(then) - len(changed)} of {len(then)} fields are the same to the bit")
            for name, share in changed.items():
                print(f"  {name} differs by up to {share:.2g}")
            for warning in warned_then ^ warned_now:
                print(f"  {'lost' if warning in warned_then else 'new'} warning: {warning}")


if __name__ == "__main__":
    main()
