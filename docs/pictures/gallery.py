"""The inputs and the pictures of docs/gallery.md and docs/real-part.md.

python docs/pictures/gallery.py FOLDER              writes the inputs and the gallery's job files there
python docs/pictures/gallery.py FOLDER --pictures   also runs the jobs, and draws the pictures anew

The knuckle is drawn only if FOLDER holds knuckle.inp, knuckle.frd and cycle.csv: see docs/real-part.md.
"""

import argparse
import re
import shutil
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
from scipy.cluster.vq import kmeans2, vq

import critplane as cp
from critplane.cli import invoke
from critplane.cli.example import copy_example
from critplane.files import DATA
from critplane.jobs.job import Job
from critplane.jobs.reopening import explain_stored
from critplane.jobs.running import execute
from critplane.report import node_plots
from critplane.report.layers import Layer, defect_layer, map_layer
from critplane.report.raster import Raster
from critplane.report.skin import Skin
from critplane.report.views import close_view, frame, hides, plane_at
from critplane.verdict.outcome import Outcome

HERE = Path(__file__).resolve().parent
TENSILE_STRENGTHS = (500, 700, 900)
DPI = 100
OVERSAMPLING = 2
INK = "#1b2430"


def write_inputs(folder: Path) -> None:
    for example in ("notched_bar", "bracket"):
        copy_example(example, folder / example)
    write_jobs(folder)
    write_cards(folder)
    write_pores(folder)
    write_events(folder)
    tension = (250, -100, 150, -200, 200, -50)
    (folder / "overload.csv").write_text("tension,torsion\n" + "".join(f"{each},0\n" for each in tension))


def write_jobs(folder: Path) -> None:
    """They are taken from the page, so that it shows what was run."""
    (folder / "grades").mkdir(exist_ok=True)
    page = (HERE.parent / "gallery.md").read_text(encoding="utf-8")
    for name, text in re.findall(r"^```toml (\S+)\n(.*?)^```", page, re.MULTILINE | re.DOTALL):
        (folder / name).write_text(text, encoding="utf-8")
    first = (folder / "grades/500.toml").read_text()
    for strength in TENSILE_STRENGTHS[1:]:
        (folder / f"grades/{strength}.toml").write_text(first.replace("500", str(strength)))


def write_cards(folder: Path) -> None:
    shutil.copyfile(DATA / "fatigue_tests/man-ten.toml", folder / "man-ten.toml")
    estimates = {"iron.toml": ["EN-GJS-500-7"]}
    for strength in TENSILE_STRENGTHS:
        estimates[f"gjs{strength}.toml"] = ["--group", "GJS", "--tensile-strength", str(strength)]
    for name, arguments in estimates.items():
        if not (folder / name).exists():
            invoke(["materials", *arguments, "-o", str(folder / name)])


def write_pores(folder: Path) -> None:
    """Made-up pores, at the centres of elements round the foot of the bracket's arm."""
    model, random = cp.read(folder / "bracket/bracket.frd.gz"), np.random.RandomState(3)
    centres = model.points[model.cells["tetra10"][:, :4]].mean(axis=1)
    x, y, z = centres.T
    centres = centres[(x > 8) & (x < 24) & (np.abs(y) < 9) & (z > 12) & (z < 45)]
    positions = centres[random.choice(len(centres), 30, replace=False)]
    sizes = 300 + random.exponential(350, 30)
    table = np.c_[1:31, positions, sizes]
    header = "pore,x,y,z,sqrt_area [um]"
    np.savetxt(folder / "pores.csv", table, "%d,%.2f,%.2f,%.2f,%.0f", header=header, comments="")


def write_events(folder: Path) -> None:
    """Made-up forces in kN: smoothed noise about a steady weight, and one blow for the kerb."""
    random, window = np.random.RandomState(0), np.hanning(9)

    def noise(points: int) -> np.ndarray:
        rows = [np.convolve(random.normal(size=points), window, "same") for _ in range(3)]
        return np.array(rows) / np.linalg.norm(window) * [[1], [0.35], [2]]

    weight, time = np.array([[0], [0], [4]]), np.arange(256)
    blow = np.sin(time / 5) * np.exp(-(((time - 100) / 25) ** 2)) * [[7], [3], [6]]
    write_rpc(folder / "road.rsp", weight + 1.0 * noise(1024))
    write_rpc(folder / "cobbles.rsp", weight + 1.7 * noise(512))
    write_rpc(folder / "kerb.rsp", weight + 0.3 * noise(256) + blow)


def write_rpc(path: Path, forces: np.ndarray) -> None:
    """An RPC III file of one frame, from (3, points) forces."""
    points, scale = forces.shape[1], 0.001
    records: dict[str, Any] = {"FORMAT": "BINARY", "NUM_HEADER_BLOCKS": 5, "NUM_PARAMS": 18}
    records |= {"FILE_TYPE": "TIME_HISTORY", "DELTA_T": 0.005, "CHANNELS": 3}
    records |= {"PTS_PER_FRAME": points, "PTS_PER_GROUP": points, "FRAMES": 1}
    for number, name in enumerate(("Fx", "Fy", "Fz"), 1):
        records |= {f"DESC.CHAN_{number}": name, f"UNITS.CHAN_{number}": "kN", f"SCALE.CHAN_{number}": scale}
    header = "".join(key.ljust(32, "\0") + str(value).ljust(96, "\0") for key, value in records.items())
    path.write_bytes(header.ljust(5 * 512, "\0").encode() + np.rint(forces / scale).astype("<i2").tobytes())


def run(job: Path) -> tuple[Outcome, Skin, Layer]:
    outcome, _ = execute(Job.gather(job, {}), None, False)
    return outcome, Skin.from_model(outcome.model), map_layer(outcome, outcome.maps[0])


def direction(around: float, up: float) -> np.ndarray:
    """To the eye, from two angles in degrees."""
    around, up = np.radians([around, up])
    return np.array([np.cos(up) * np.cos(around), np.cos(up) * np.sin(around), np.sin(up)])


def new_figure(width: int, height: int) -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width / DPI, height / DPI))


def draw_part(axes: Any, skin: Skin, layer: Layer, toward: np.ndarray, pixels: int = 800) -> None:
    """The report's picture, with deeper shadows and no hatching. The axes are in mm."""
    raster = Raster.of_whole(skin, toward, pixels)
    raster.brightness[:] **= 1.6
    colours = layer.scale.colours(raster.sampled(layer.scale.place(layer.values)))
    (left, top), (high, wide) = raster.corner, np.array(raster.covered.shape) / raster.zoom
    axes.imshow(raster.image(colours, np.zeros(0, bool)), extent=(left, left + wide, top - high, top))
    seen, margin = skin.points @ frame(toward)[:2].T, 0.01 * skin.size
    x_limits, y_limits = np.c_[seen.min(axis=0) - margin, seen.max(axis=0) + margin]
    axes.set(xlim=x_limits, ylim=y_limits)
    axes.set_axis_off()


def draw_label(axes: Any, text: str, at: np.ndarray, offset: tuple[int, int], line: str = "-") -> None:
    axes.annotate(
        text,
        at,
        offset,
        textcoords="offset points",
        ha="center",
        va="center",
        color=INK,
        fontsize=11,
        bbox={"boxstyle": "round,pad=0.35,rounding_size=0.8", "fc": "white", "ec": INK, "lw": 0.9},
        arrowprops={"arrowstyle": "-", "color": INK, "lw": 0.9, "ls": line, "shrinkA": 0, "shrinkB": 0},
    )


def draw_scale(axes: Any, layer: Layer, title: str) -> None:
    scale = layer.scale
    axes.imshow(scale.colours(np.linspace(0, 1, 840))[None], extent=(0, 1, 0, 1), aspect="auto")
    axes.set_xticks(scale.place(np.array(scale.ticks)), scale.labels, fontsize=8.5)
    axes.set_yticks([])
    axes.set_title(title, fontsize=11, loc="left")


def draw_close(axes: Any, outcome: Outcome, skin: Skin, layer: Layer, number: str, words: str) -> None:
    """The report's close view of the hot spot with that number."""
    from critplane.report.close_ups import close_up

    (node,) = (node for node, text in layer.labels.items() if text == number)
    normal = plane_at(outcome.maps[0], node)
    axes.imshow(close_up(skin, close_view(skin, node, normal), [(layer, normal)])[0])
    axes.set_title(f"Hot spot {number}: {words}", fontsize=11, loc="left")
    axes.set(xticks=[], yticks=[])


def draw_explained(
    figure: Any, result: Path, places: dict[str, tuple[float, ...]], legend_columns: int = 1
) -> None:
    """Those plots of `critplane explain` that have these titles."""
    (explanation,) = explain_stored(result, None, None, []).explanations
    for plot in node_plots.plots_of(explanation):
        plot(trial := new_figure(300, 300).add_subplot())
        if place := places.get(trial.get_title()):
            plot(axes := figure.add_axes(place))
            axes.grid(alpha=0.3)
            axes.margins(y=0.2)  # room for the legend
            if len(axes.get_legend_handles_labels()[1]) > 1:
                axes.legend(fontsize=8, ncols=legend_columns)


def save(figure: Any, name: str, colours: int = 256) -> None:
    from PIL import Image

    figure.savefig(content := BytesIO(), format="png", dpi=DPI * OVERSAMPLING)
    pixels = np.asarray(Image.open(content).convert("RGB").reduce(OVERSAMPLING), float)
    palette = palette_for(pixels.reshape(-1, 3), colours)
    indices = vq(pixels.reshape(-1, 3), palette)[0].astype(np.uint8)
    picture = Image.fromarray(indices.reshape(pixels.shape[:2]))
    picture.putpalette(palette.astype(np.uint8).tobytes())
    picture.save(HERE / name, optimize=True)


def palette_for(pixels: np.ndarray, colours: int) -> np.ndarray:
    """Rare colours count for more than their share, since they are those of the hot spots."""
    distinct, counts = np.unique(pixels, axis=0, return_counts=True)
    sample = distinct.repeat(np.sqrt(counts).astype(int), axis=0)
    sample = np.random.RandomState(0).permutation(sample)[:30_000]
    centres, _ = kmeans2(sample, colours - 1, minit="++", seed=0)
    return np.rint(np.r_[[[255, 255, 255]], centres])


def knuckle(folder: Path) -> None:
    outcome, skin, layer = run(folder / "design.toml")
    figure, toward = new_figure(1200, 620), direction(24, 40)
    draw_part(axes := figure.add_axes((0.01, 0.04, 0.73, 0.95)), skin, layer, toward, 1900)
    offsets = {"1": (50, -62), "3": (100, -58), "4": (-135, -62), "S1": (0, -72)}
    for node, number in layer.labels.items():
        if number in offsets:
            at = frame(toward)[:2] @ skin.points[node]
            text = f"{number}: {layer.values[node]:.2f}"
            if hides(skin, node, toward):
                draw_label(axes, f"{text}, underneath", at, offsets[number], ":")
            else:
                draw_label(axes, text, at, offsets[number])
    draw_scale(figure.add_axes((0.44, 0.06, 0.28, 0.022)), layer, "Utilization of the fatigue limit")
    draw_close(figure.add_axes((0.765, 0.52, 0.22, 0.42)), outcome, skin, layer, "1", "a cast fillet")
    draw_close(figure.add_axes((0.765, 0.03, 0.22, 0.42)), outcome, skin, layer, "S1", "a sharp edge")
    save(figure, "knuckle.png", 256)


def notch(folder: Path) -> None:
    _, skin, layer = run(folder / "notch.toml")
    figure = new_figure(840, 340)
    draw_part(figure.add_axes((0.02, 0.22, 0.42, 0.76)), skin, layer, direction(30, 10))
    draw_scale(figure.add_axes((0.06, 0.09, 0.34, 0.035)), layer, "Utilization")
    draw_explained(figure, folder / "notch.vtu", {"Along the bisector": (0.55, 0.15, 0.43, 0.75)})
    save(figure, "gallery-notch.png")


def scan(folder: Path) -> None:
    outcome, skin, _ = run(folder / "scan.toml")
    layer, pores = defect_layer(outcome, outcome.maps[0]), outcome.results["auto"].pores
    figure, toward = new_figure(840, 380), direction(25, 20)
    draw_part(part := figure.add_axes((0.02, 0.2, 0.42, 0.79)), skin, layer, toward)
    draw_scale(figure.add_axes((0.06, 0.08, 0.34, 0.03)), layer, "Allowable defect size, µm")
    seen = pores.position @ frame(toward)[:2].T
    style = {"c": "white", "edgecolors": INK, "linewidths": 0.6, "zorder": 3}
    part.scatter(*seen.T, s=pores.size / 70, **style)
    draw_label(part, f"pore {pores.name[0]}", seen[0], (75, 40))
    axes = figure.add_axes((0.55, 0.14, 0.43, 0.77))
    axes.scatter(pores.size, pores.danger, **style)
    draw_label(axes, f"pore {pores.name[0]}", np.array([pores.size[0], pores.danger[0]]), (45, 25))
    axes.axhline(1, color="#d1001c", linewidth=1)
    axes.set(title="The scanned pores", xlabel="size, µm", ylabel="danger", ylim=(0, 1.25))
    axes.grid(alpha=0.3)
    save(figure, "gallery-pores.png")


def duty(folder: Path) -> None:
    _, skin, layer = run(folder / "duty.toml")
    figure = new_figure(1000, 360)
    draw_part(figure.add_axes((0.01, 0.21, 0.34, 0.78)), skin, layer, direction(25, 20))
    draw_scale(figure.add_axes((0.025, 0.08, 0.32, 0.03)), layer, "Damage")
    places = {"On the worst plane": (0.43, 0.14, 0.39, 0.76), "Events": (0.84, 0.14, 0.15, 0.76)}
    draw_explained(figure, folder / "duty.vtu", places, legend_columns=4)
    save(figure, "gallery-duty.png")


def overload(folder: Path) -> None:
    run(folder / "overload.toml")
    figure = new_figure(840, 320)
    places = {"On the worst plane": (0.09, 0.15, 0.39, 0.75), "The worst loops": (0.59, 0.15, 0.39, 0.75)}
    draw_explained(figure, folder / "overload.vtu", places)
    save(figure, "gallery-loops.png", 48)


def grades(folder: Path) -> None:
    runs = [run(folder / f"grades/{strength}.toml") for strength in TENSILE_STRENGTHS]
    figure, (_, skin, weakest) = new_figure(840, 360), runs[0]
    for place, (strength, (outcome, _, layer)) in enumerate(zip(TENSILE_STRENGTHS, runs, strict=True)):
        axes = figure.add_axes((0.01 + place / 3, 0.21, 0.31, 0.7))
        draw_part(axes, skin, layer._replace(scale=weakest.scale), direction(25, 20))
        axes.set_title(f"{strength} MPa: {outcome.verdict.word}", fontsize=11)
    draw_scale(figure.add_axes((0.3, 0.08, 0.4, 0.03)), weakest, "Utilization")
    save(figure, "gallery-batch.png")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--pictures", action="store_true")
    options = parser.parse_args()
    write_inputs(options.folder)
    print(f"Wrote the gallery's jobs to {options.folder}")
    if not options.pictures:
        return
    for draw in (notch, scan, duty, overload, grades):
        draw(options.folder)
    if (options.folder / "knuckle.frd").exists():
        knuckle(options.folder)
    else:
        print("The knuckle is not drawn, since knuckle.frd is not there.")


if __name__ == "__main__":
    main()
