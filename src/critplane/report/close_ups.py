"""Pictures of hot spots from close by, with their critical planes. Pillow draws them far faster than
Matplotlib, which brings it along.
"""

import numpy as np
from matplotlib.font_manager import findfont
from PIL import Image, ImageDraw, ImageFont

from .layers import Layer
from .raster import Raster
from .skin import Skin
from .views import CloseView, frame

PIXELS = 420
_MIDDLE, _RADIUS = PIXELS // 2, 0.24 * PIXELS
_INK, PLANE = (27, 36, 48), (16, 48, 190)


def close_up(skin: Skin, view: CloseView, layers: list[tuple[Layer, np.ndarray | None]]) -> list[Image.Image]:
    """A picture for each layer, with the plane that has the normal beside it."""
    raster, axes = Raster.of_close(skin, view, PIXELS), frame(view.toward) * [[1], [-1], [1]]
    pictures = []
    for layer, normal in layers:
        colours = layer.scale.colours(raster.sampled(layer.scale.place(layer.values)))
        pictures.append(Image.fromarray(raster.image(colours, layer.hatched)))
        pen = ImageDraw.Draw(pictures[-1], "RGBA")
        if normal is not None:
            _plane(pen, raster, axes @ normal)
        for radius, colour, width in (16, "white", 6), (15, _INK, 3):
            pen.ellipse([_MIDDLE - radius] * 2 + [_MIDDLE + radius] * 2, outline=colour, width=width)
        _triad(pen, axes)
    return pictures


def _plane(pen: ImageDraw.ImageDraw, raster: Raster, normal: np.ndarray) -> None:
    """A disc round the node: tinted where it stands out of the part, and with a dashed rim within it."""
    angles = np.linspace(0, 2 * np.pi, 73)
    rim = _RADIUS * np.c_[np.cos(angles), np.sin(angles)] @ frame(normal)[:2]
    columns, rows = np.rint(rim[:, :2] + _MIDDLE).astype(int).T
    is_seen = rim[:, 2] >= raster.nearness[rows, columns] - 1
    for step in range(len(rim) - 1):
        arc = (rim[step : step + 2, :2] + _MIDDLE).ravel().tolist()
        if is_seen[step]:
            pen.polygon([_MIDDLE, _MIDDLE, *arc], fill=(*PLANE, 40))
        if is_seen[step] or step % 2:
            pen.line(arc, PLANE, 4 if is_seen[step] else 2)


def _triad(pen: ImageDraw.ImageDraw, axes: np.ndarray) -> None:
    font, origin = ImageFont.truetype(findfont("DejaVu Sans"), 19), np.array([52, PIXELS - 52])
    pen.ellipse([*origin - 48, *origin + 48], fill=(255, 255, 255, 190))
    for name, direction in zip("xyz", axes[:2].T, strict=True):
        if direction.any():
            end = origin + 26 * direction
            pen.line([*origin, *end], _INK, 2)
            pen.text(tuple(end + 11 * direction / np.linalg.norm(direction)), name, _INK, font, "mm")
