"""Pictures of maps on the whole part, as Matplotlib figures."""

from typing import Any

import numpy as np

from .colours import Scale
from .labels import Label, placed
from .layers import Layer
from .raster import Raster
from .skin import Skin
from .views import frame, viewpoint

_INCHES, _PIXELS = 5.0, 840  # wide
_LEGEND = 0.75  # inches high
_LABEL = 0.06 * _PIXELS


class MapPictures:
    """Pictures from a direction that suits the layer `first`, and from the opposite one."""

    def __init__(self, skin: Skin, first: Layer) -> None:
        self._skin, self._toward = skin, viewpoint(skin, first.focus, list(first.labels))
        self._rasters: dict[bool, Raster] = {}

    def figure(self, layer: Layer, opposite: bool = False) -> Any:
        from matplotlib.figure import Figure

        toward = -self._toward if opposite else self._toward
        if opposite not in self._rasters:
            self._rasters[opposite] = Raster.of_whole(self._skin, toward, _PIXELS)
        raster = self._rasters[opposite]
        high, wide = np.array(raster.covered.shape) / raster.zoom
        height = _INCHES * high / wide + _LEGEND
        figure, (left, top) = Figure(figsize=(_INCHES, height)), raster.corner
        axes = figure.add_axes((0, _LEGEND / height, 1, 1 - _LEGEND / height))
        image = raster.image(
            layer.scale.colours(raster.sampled(layer.scale.place(layer.values))), layer.hatched
        )
        axes.imshow(image, interpolation="none", extent=(left, left + wide, top - high, top))
        axes.set_axis_off()
        for label in placed(self._skin, toward, layer.labels, (_LABEL / raster.zoom,) * 2):
            _label(axes, label, frame(toward)[:2] @ self._skin.points[label.node])
        _triad(figure, toward)
        _legend(figure.add_axes((0.22, 0.5 / height, 0.72, 0.14 / height)), layer.scale, layer.title)
        return figure


def _legend(axes: Any, scale: Scale, title: str) -> None:
    axes.imshow(scale.colours(np.linspace(0, 1, 840))[None], extent=(0, 1, 0, 1), aspect="auto")
    axes.set_xticks(scale.place(np.array(scale.ticks)), scale.labels, fontsize=8.5)
    axes.set_xlabel(title, fontsize=11, fontweight="bold")
    axes.set_title(scale.remark, fontsize=9)
    axes.set_yticks([])


def _label(axes: Any, label: Label, at: np.ndarray) -> None:
    colour, style = ("0.35", ":") if label.is_hidden else ("black", "-")
    axes.plot(
        *np.c_[at, label.place], color=colour, linestyle=style, linewidth=0.8, scalex=False, scaley=False
    )
    circle = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": colour, "ls": style, "lw": 0.8}
    axes.text(*label.place, label.text, ha="center", va="center", color=colour, fontsize=9, bbox=circle)


def _triad(figure: Any, toward: np.ndarray) -> None:
    from matplotlib.lines import Line2D

    origin, style = np.array([0.42, 0.42]), {"color": "0.3", "transform": figure.dpi_scale_trans}
    for name, direction in zip("xyz", frame(toward)[:2].T, strict=True):
        if direction.any():
            end = origin + 0.25 * direction
            figure.add_artist(Line2D(*np.c_[origin, end], linewidth=1, **style))
            figure.text(
                *end + 0.09 * direction / np.linalg.norm(direction), name, ha="center", va="center", **style
            )
