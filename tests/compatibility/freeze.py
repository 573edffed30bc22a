"""Keep the files of this release, for later ones to open. The job and the card are the last release's."""

import json
import shutil
import sys
from contextlib import chdir
from pathlib import Path
from unittest.mock import patch

import h5py
import numpy as np

import critplane as cp
from critplane.formats.converting import convert
from critplane.pipeline import running
from critplane.pipeline.record import record_of

RELEASES = Path(__file__).with_name("releases")
CARRIED_OVER = ("job.toml", "duty_cycle.toml", "card.toml", "loads.csv")
POINTS = np.array([[x, y, z] for z in (0, 4.0) for x, y in ((0, 0), (4, 0), (4, 4), (0, 4))])
LABELS = np.array([18, 17, 16, 15, 14, 13, 12, 11])
STRESS = (1 + POINTS @ [0.1, 0.05, 0.02])[:, None, None] * [[60, 20, 30, 12, 23, 13], [5, 10, 15, 40, 7, 21]]
"""In MPa, as xx, yy, zz, xy, yz, xz."""


def write_store():
    """From a source in other units and another order, which the store has to remember."""
    with h5py.File("source.h5", "w") as file:
        file.update(stress=1e6 * STRESS[..., [0, 1, 2, 3, 5, 4]], points=POINTS / 1e3, node_label=LABELS)
        file.update({"cells/hexahedron": [range(8)], "node_sets/top": [4, 5, 6, 7]})
    convert([Path("source.h5")], Path("store.h5"), components="abaqus", stress_unit="Pa", length_unit="m")
    Path("source.h5").unlink()


def record_from_elsewhere(*arguments):
    """So that the result names no folder of the machine that froze it."""
    return json.loads(json.dumps(record_of(*arguments)).replace(str(Path.cwd()), "/analysis"))


if __name__ == "__main__":
    folder = RELEASES / cp.__version__
    if (folder / "store.h5").exists():
        sys.exit(f"{folder} is frozen already.")
    if not folder.exists():
        last = max(RELEASES.glob("*/"), key=lambda path: [int(part) for part in path.name.split(".")])
        folder.mkdir()
        for name in CARRIED_OVER:
            shutil.copy(last / name, folder)
    with chdir(folder), patch.object(running, "record_of", record_from_elsewhere):
        write_store()
        cp.run("job.toml")
        cp.run("duty_cycle.toml")
