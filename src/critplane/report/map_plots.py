"""Pictures of maps on the part, as Matplotlib figures."""

from functools import cached_property
from typing import Any

import numpy as np

from ..result import FatigueMap
from ..verdict.outcome import Outcome
from .colours import Scale
from .figures import new_figure
from .raster import Raster
from .skin import Skin, frame

_SHAPE = (840, 840)
_CLOSE = 0.3  # of the part's size
_PER_ROW = 4


class MapPictures:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome, self._maps = outcome, outcome.worst_first
        self._skin, self._scale = Skin.from_model(outcome.model), Scale.for_maps(outcome.maps)
        self._spots = outcome.hot_spots[self._maps[0].name]
        failing = [spot for spot in self._spots if self._maps[0].values[spot.node] > 1]
        self._featured = next(iter(failing or self._spots), None)  # a singular one only if it alone fails
        self._toward = self._skin.viewpoint(self._featured.node if self._featured else 0)

    @cached_property
    def _front(self) -> Raster:
        return Raster.of(self._skin, self._toward, _SHAPE)

    def of_worst(self) -> Any:
        """The whole part, its worst spot from close by, and the part from behind."""
        skin, toward, worst, figure = self._skin, self._toward, self._maps[0], new_figure(9.6, 5.8)
        behind, grid = toward * [-1, -1, 1], figure.add_gridspec(2, 2, width_ratios=[2.1, 1])
        small = _SHAPE[0] // 2, _SHAPE[1] // 2
        self._draw(figure.add_subplot(grid[:, 0]), worst, self._front, toward, "")
        if self._featured:
            close = Raster.of(skin, toward, small, (self._featured.node, _CLOSE * skin.size))
            self._draw(
                figure.add_subplot(grid[0, 1]), worst, close, toward, f"Hot spot {self._featured.number}"
            )
        if np.ptp(skin.points[:, 2]):
            self._draw(
                figure.add_subplot(grid[1, 1]), worst, Raster.of(skin, behind, small), behind, "From behind"
            )
        _triad(figure.axes[0], toward)
        self._legend(figure, f"{worst.name}: {worst.quantity}", 40)
        return figure

    def of_each(self) -> Any:
        maps = self._maps
        columns = min(len(maps), _PER_ROW)
        rows = -(-len(maps) // columns)
        figure = new_figure(9.6, min(9.0 / columns, 3.6) * rows + 0.3)
        raster = self._front if columns < 3 else Raster.of(self._skin, self._toward, (420, 420))
        for place, each in enumerate(maps, 1):
            self._draw(figure.add_subplot(rows, columns, place), each, raster, self._toward, each.name)
        self._legend(figure, maps[0].quantity, 20 * rows)
        return figure

    def _draw(self, axes: Any, shown: FatigueMap, raster: Raster, toward: np.ndarray, title: str) -> None:
        colours = self._scale.colours(raster.sampled(self._scale.place(shown.values)))
        axes.imshow(
            raster.image(colours, raster.sampled(shown.flagged | self._outcome.excluded) >= 0.5),
            interpolation="antialiased",
        )
        for spot in reversed(self._outcome.hot_spots[shown.name]):
            place = raster.places[spot.node, :2]
            if ((place >= 0) & (place < raster.covered.shape[::-1])).all():
                _label(axes, spot.number, place, self._skin.hides(spot.node, toward), raster.covered.shape[1])
        axes.set_title(title, fontsize="medium")
        axes.set_axis_off()

    def _legend(self, figure: Any, title: str, aspect: float) -> None:
        from matplotlib.cm import ScalarMappable
        from matplotlib.colors import ListedColormap

        scale = self._scale
        colours = ScalarMappable(cmap=ListedColormap(scale.colours(np.linspace(0, 1, 1000))))
        label = "; ".join(filter(None, [title, scale.remark]))
        bar = figure.colorbar(colours, ax=figure.axes, label=label, aspect=aspect * 0.7, shrink=0.9, pad=0.02)
        bar.set_ticks(scale.place(np.array(scale.ticks)), labels=scale.labels)
        if not scale.remark:
            bar.ax.axhline(scale.place(1.0), color="black", linewidth=2)


def _label(axes: Any, text: str, place: np.ndarray, is_hidden: bool, width: int) -> None:
    colour, style = ("0.4", ":") if is_hidden else ("black", "-")
    axes.annotate(
        text,
        place,
        (24 if place[0] > width / 2 else -24, -16 if is_hidden else 16),
        textcoords="offset points",
        ha="center",
        va="center",
        color=colour,
        bbox={"boxstyle": "circle,pad=0.25", "facecolor": "white", "edgecolor": colour, "linestyle": style},
        arrowprops={"arrowstyle": "-", "color": colour, "linestyle": style, "shrinkB": 0},
    )


def _triad(axes: Any, toward: np.ndarray) -> None:
    origin = np.array([0.06, 0.06])
    for name, direction in zip("xyz", frame(toward)[:2].T, strict=True):
        if direction.any():
            axes.plot(
                *np.c_[origin, origin + 0.05 * direction], color="0.3", linewidth=1, transform=axes.transAxes
            )
            end = origin + 0.05 * direction + 0.018 * direction / np.linalg.norm(direction)
            axes.text(*end, name, ha="center", va="center", color="0.3", transform=axes.transAxes)
