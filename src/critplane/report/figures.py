"""Matplotlib figures as images inside a page. Matplotlib is imported only when one is wanted."""

from base64 import b64encode
from collections.abc import Callable, Sequence
from importlib.util import find_spec
from io import BytesIO
from pathlib import Path
from typing import Any

from ..errors import InputError
from .markup import Markup, tag

_COLUMNS = 3


def require_matplotlib(page: Path) -> None:
    if find_spec("matplotlib") is None:
        raise InputError(f"{page}: its pictures need Matplotlib. Install it with: pip install matplotlib")


def new_figure(width: float, height: float) -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def panels(plots: Sequence[Callable[[Any], None]]) -> Any:
    rows = -(-len(plots) // _COLUMNS)
    figure = new_figure(3.7 * _COLUMNS, 3.9 * rows)
    for place, draw in enumerate(plots, 1):
        draw(axes := figure.add_subplot(rows, _COLUMNS, place))
        axes.grid(alpha=0.3)
        labels = axes.get_legend_handles_labels()[1]
        columns = 1 if max(map(len, labels)) > 21 else 2 if max(map(len, labels)) > 4 else 3
        below = -0.3 if "\n" in axes.get_xlabel() else -0.2 if axes.axison else 0
        axes.legend(loc="upper center", bbox_to_anchor=(0.5, below), ncols=columns, frameon=False, fontsize=9)
    return figure


def image(draw: Callable[[], Any], description: str) -> Markup:
    """The figure that `draw` returns, in Matplotlib's own style whatever the user's settings are."""
    import matplotlib.style

    # A name may hold a $. Text as text keeps the file small.
    style = {"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "critplane"}
    with matplotlib.style.context(["default", style]):
        draw().savefig(
            content := BytesIO(), format="svg", dpi=150, metadata=dict.fromkeys(("Creator", "Date"))
        )
    return tag(
        "img", src=f"data:image/svg+xml;base64,{b64encode(content.getvalue()).decode()}", alt=description
    )
