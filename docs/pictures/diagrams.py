"""Draw the manual's diagrams beside this file. It needs the extras `plot` and `notch`.

python docs/pictures/diagrams.py
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon
from numpy.typing import ArrayLike
from scipy.optimize import minimize

import critplane as cp

INK, GRAY, PALE, BLUE, ORANGE = "#222222", "#777777", "#e6e9ed", "#0b62a4", "#c4510a"
STYLE = {"font.size": 11, "svg.hashsalt": "critplane", "figure.constrained_layout.use": True}


def arrow(axes: Axes, start: ArrayLike, end: ArrayLike, colour: str, style: str = "-|>") -> None:
    look = {"arrowstyle": style, "color": colour, "linewidth": 1.8, "shrinkA": 0, "shrinkB": 0}
    axes.annotate("", end, start, arrowprops=look)


def plane() -> Figure:
    """The traction on a plane, and its parts along the normal and in the plane."""
    figure, axes = plt.subplots(figsize=(6, 3.3))
    view = np.array([[0.98, 0.17], [0.45, 0.42], [-0.17, 0.98]])  # two axes in the plane, and its normal
    corners = np.array([[-1.3, -1.2, 0], [2.3, -1.2, 0], [2.3, 1, 0], [-1.3, 1, 0]]) @ view
    point, normal = np.zeros(2), 2.1 * view[2]
    normal_stress, shear = 1.45 * view[2], np.array([1.8, -0.3, 0]) @ view
    traction = normal_stress + shear

    axes.add_patch(Polygon(corners, facecolor=PALE, edgecolor=GRAY))
    axes.plot(*np.transpose([normal_stress, traction, shear]), color=GRAY, linestyle="--", linewidth=1)
    arrow(axes, normal_stress, normal, GRAY)
    arrow(axes, point, normal_stress, BLUE)
    arrow(axes, point, shear, ORANGE)
    arrow(axes, point, traction, INK)
    axes.plot(*point, "o", color=INK)
    axes.text(*normal + np.array([-0.1, -0.15]), "normal $n$", color=GRAY, ha="right")
    axes.text(*normal_stress + np.array([-0.1, -0.35]), "normal stress $N$", color=BLUE, ha="right")
    axes.text(*traction + np.array([0.05, 0.05]), r"traction $\sigma\,n$", color=INK)
    axes.text(0.3, -0.2, "shear vector $C$", color=ORANGE, rotation=2)
    axes.text(-1.35, -0.5, "plane", color=GRAY, rotation=10)
    axes.set(aspect="equal", xlim=(-2, 2.9), ylim=(-0.8, 2.15))
    axes.set_axis_off()
    return figure


def smallest_circle(path: np.ndarray) -> tuple[np.ndarray, float]:
    """The centre and the radius."""

    def reach(centre: np.ndarray) -> float:
        return np.linalg.norm(path - centre, axis=1).max()

    centre = minimize(reach, path.mean(axis=0) + 1, method="Nelder-Mead").x
    return centre, reach(centre)


def widest_rectangle(path: np.ndarray) -> np.ndarray:
    """The corners of the rectangle round the path that has the longest diagonal."""
    rectangles = []
    for angle in np.radians(np.arange(0, 90, 0.1)):
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        (left, bottom), (right, top) = (path @ turn).min(axis=0), (path @ turn).max(axis=0)
        rectangles.append(np.array([[left, bottom], [right, bottom], [right, top], [left, top]]) @ turn.T)
    return max(rectangles, key=lambda corners: np.linalg.norm(corners[2] - corners[0]))


def shear_path() -> np.ndarray:
    """(steps, 2) in MPa, under loads of two frequencies."""
    time = np.linspace(0, 2 * np.pi, 181)
    first = 95 * np.cos(time) + 18 * np.cos(2 * time + 0.6)
    second = 62 * np.sin(time + 0.35) - 20 * np.sin(2 * time)
    return np.column_stack([first, second])


def shear_amplitudes() -> Figure:
    """One shear path, measured in both ways."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3.5), sharex=True, sharey=True)
    path = shear_path()

    centre, radius = smallest_circle(path)
    left.add_patch(Circle(centre, radius, fill=False, edgecolor=BLUE, linewidth=1.5))
    arrow(left, centre, centre + radius * np.array([0.6, 0.8]), BLUE)
    left.set_title(f"mcc: the radius\n$C_a$ = {radius:.0f} MPa", color=BLUE, fontsize=11)

    corners = widest_rectangle(path)
    middle = corners.mean(axis=0)
    right.add_patch(Polygon(corners, fill=False, edgecolor=BLUE, linewidth=1.5))
    arrow(right, middle, corners[2], BLUE)
    half_diagonal = np.linalg.norm(corners[2] - middle)
    right.set_title(f"mrh: half the diagonal\n$C_a$ = {half_diagonal:.0f} MPa", color=BLUE, fontsize=11)

    for axes, start in ((left, centre), (right, middle)):
        axes.plot(*path.T, color=ORANGE, linewidth=2)
        axes.plot(*start, "o", color=BLUE, markersize=4)
        axes.text(-50, -50, "shear\npath", color=ORANGE, ha="center")
        axes.set_aspect("equal")
        axes.set_axis_off()
    return figure


def notch() -> Figure:
    """The sharp bar of Benedetti et al. (2022) in tension, with the stress that critplane solves for it."""
    radius, distance, deepest = 0.3, 0.13, 0.6
    bar = cp.notch.VNotchBar(
        outer_diameter=20, net_diameter=14, root_radius=radius, angle=60, poisson_ratio=0.27
    )
    bisector = bar.bisector("axial")
    opening = bisector.stress[0].argmax()
    depths = np.linspace(0, deepest, 121)
    stress = np.interp(depths, bisector.depth, bisector.stress[:, opening])
    at_point, on_line = (bisector.averaged(distance, method)[opening] for method in ("point", "line"))

    figure, axes = plt.subplots(figsize=(7, 5.2))
    scale = 0.075  # mm of the drawing for each unit of stress over nominal stress
    angles = np.radians(np.linspace(-60, 60, 41))
    root = radius * np.column_stack([np.cos(angles) - 1, np.sin(angles)])
    flank = root[-1] + 0.2 * np.array([-np.cos(np.pi / 6), np.sin(np.pi / 6)])
    outline = np.vstack([flank * [1, -1], root, flank])
    body = np.vstack([outline, [[flank[0], 0.5], [0.7, 0.5], [0.7, -0.5], [flank[0], -0.5]]])
    axes.add_patch(Polygon(body, facecolor=PALE))
    axes.plot(*outline.T, color=INK)
    axes.text(-0.17, 0.06, "notch", color=INK, ha="center")
    axes.plot([-0.3, 0.68], [0, 0], color=GRAY, linestyle="-.", linewidth=1)
    axes.text(0.68, -0.035, "bisector", color=GRAY, ha="right")

    axes.plot(depths, scale * stress, color=INK, linewidth=2)
    axes.plot([0, 0], [-0.14, scale * stress[0]], color=GRAY, linewidth=0.8)
    axes.text(0.012, scale * stress[0], "peak stress at the root", color=INK)
    axes.text(0.68, scale * stress[-1] + 0.035, "stress along the bisector", color=INK, ha="right")

    within = depths <= 2 * distance + 1e-9
    axes.fill_between(depths[within], scale * stress[within], color=BLUE, alpha=0.15, linewidth=0)
    axes.plot([0, 2 * distance], [scale * on_line] * 2, color=BLUE, linewidth=2)
    axes.plot([2 * distance] * 2, [-0.14, scale * on_line], color=BLUE, linewidth=0.8)
    axes.text(2 * distance + 0.012, scale * on_line, "line method: the mean over $2L$", color=BLUE)
    arrow(axes, (0, -0.125), (2 * distance, -0.125), BLUE, "<|-|>")
    axes.text(2 * distance + 0.012, -0.125, "$2L$", color=BLUE, va="center")

    axes.plot([distance / 2] * 2, [-0.075, scale * at_point], color=ORANGE, linewidth=0.8)
    axes.plot(distance / 2, scale * at_point, "o", color=ORANGE)
    label = "point method: the stress at $L/2$"
    axes.text(distance / 2 + 0.015, scale * at_point + 0.008, label, color=ORANGE)
    arrow(axes, (0, -0.06), (distance / 2, -0.06), ORANGE, "<|-|>")
    axes.text(distance / 2 + 0.012, -0.06, "$L/2$", color=ORANGE, va="center")
    axes.set(aspect="equal", xlim=(-0.3, 0.7), ylim=(-0.36, 0.41))
    axes.set_axis_off()
    return figure


def main() -> None:
    diagrams = {"plane": plane, "shear-amplitudes": shear_amplitudes, "notch": notch}
    with plt.rc_context(STYLE):
        for name, draw in diagrams.items():
            target = Path(__file__).with_name(f"{name}.svg")
            draw().savefig(target, facecolor="white", bbox_inches="tight", metadata={"Date": None})


if __name__ == "__main__":
    main()
