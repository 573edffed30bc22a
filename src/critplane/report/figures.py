"""Matplotlib figures as images inside a page. Matplotlib is imported only when one is wanted."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..files import require_own_file

PAGES = (".html", ".htm")
_COLUMNS = 3


def check_page(page: Path) -> None:
    require_own_file(page, b'<p class="quiet">critplane ')
    if find_spec("matplotlib") is None:
        raise InputError(f"{page}: its pictures need Matplotlib. Install it with: pip install matplotlib")


def panels(plots: Sequence[Callable[[Any], None]]) -> Any:
    from matplotlib.figure import Figure

    rows = -(-len(plots) // _COLUMNS)
    figure = Figure(figsize=(3.7 * _COLUMNS, 3.9 * rows))
    # Fixed margins, since fitting them to the labels takes longer than the drawing.
    figure.subplots_adjust(0.07, 1.3 / 3.9 / rows, 0.97, 1 - 0.35 / 3.9 / rows, wspace=0.36, hspace=0.72)
    for place, draw in enumerate(plots, 1):
        draw(axes := figure.add_subplot(rows, _COLUMNS, place))
        axes.grid(alpha=0.3)
        longest = max(map(len, axes.get_legend_handles_labels()[1]))
        columns = int(np.select([longest > 21, longest > 4], [1, 2], 3))
        below = -0.2 - 0.1 * axes.get_xlabel().count("\n") if axes.axison else 0
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, below), ncols=columns, frameon=False, fontsize=9)
    return figure


def embedded(draw: Callable[[], Any]) -> str:
    """The figure that `draw` returns as a data URL, in Matplotlib's own style and not the user's."""
    import matplotlib.style

    # A name may hold a $. Text as text keeps the file small.
    style = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "critplane"}
    style |= {"axes.titley": 1.0}  # or else each title is placed by measuring all ticks
    with matplotlib.style.context(["default", style]):
        draw().savefig(
            content := BytesIO(), format="svg", dpi=150, metadata=dict.fromkeys(("Creator", "Date"))
        )
    # Matplotlib asks for square pixels in an image that it has not resampled, which would break thin lines.
    smooth = content.getvalue().replace(b"image-rendering:crisp-edges;image-rendering:pixelated", b"")
    return f"data:image/svg+xml;base64,{b64encode(smooth).decode()}"


def embedded_photo(picture: Any) -> str:
    """A picture of Pillow's as a data URL. As PNG, fifty of them would make a page too large to mail."""
    picture.save(content := BytesIO(), "jpeg", quality=75, optimize=True)
    return f"data:image/jpeg;base64,{b64encode(content.getvalue()).decode()}"
