"""Draw bracket.png, the tutorial's map, beside this file. It needs ParaView and the extra `plot`.

python docs/pictures/bracket.py

Without a display, put `xvfb-run -s "-screen 0 1600x1000x24 -noreset"` first.
"""

import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

import critplane as cp
from critplane.cli.example import copy_example

SIZE, COLOURS = (1120, 630), 256


def draw(folder: Path) -> None:
    copy_example("bracket", folder)
    cp.run(folder / "job.toml")
    subprocess.run(["pvpython", "view.py", "picture.png"], cwd=folder, check=True)
    with Image.open(folder / "picture.png") as picture:
        small = picture.convert("RGB").resize(SIZE, Image.Resampling.LANCZOS)
    # Unlike the default method, this one keeps the colours of small areas, such as the blue rings.
    reduced = small.quantize(COLOURS, Image.Quantize.MAXCOVERAGE, kmeans=3)
    reduced.save(Path(__file__).with_name("bracket.png"), optimize=True)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        draw(Path(scratch))
