"""An explanation in HTML: as a section of the report, or as a page of its own."""

from collections.abc import Sequence
from pathlib import Path

from .._version import __version__
from ..errors import InputError
from ..files import require_writable
from ..model import Model
from .explanation import Explanation, arithmetic, circumstances, heading
from .figures import image, panels, require_matplotlib
from .markup import PAGES, Markup, bullets, tag, write_page
from .node_plots import plots_of


def check_page(path: Path, inputs: Sequence[Path]) -> None:
    if path.suffix.lower() not in PAGES or path.is_dir():
        raise InputError(f"{path}: the pictures go into a page. Name a file that ends in .html.")
    require_matplotlib(path)
    require_writable(path, inputs)


def anchor(criterion: str, node: int) -> str:
    return f"{criterion}-{node}"


def explanation_section(model: Model, explanation: Explanation) -> Markup:
    title = heading(model, explanation)
    parts = [tag("h3", title), bullets(circumstances(explanation))]
    if explanation.working is not None:
        parts.append(tag("pre", "\n".join(arithmetic(explanation.working))))
        parts.append(tag("figure", image(lambda: panels(plots_of(explanation)), f"Plots for {title}")))
    return tag("section", *parts, kind="explanation", id=anchor(explanation.criterion, explanation.node))


def write_node_page(
    path: Path, model: Model, explanations: Sequence[Explanation], result: Path, inputs: Sequence[Path]
) -> None:
    check_page(path, inputs)
    title = f"Explanation of {result.name}"
    origin = f"critplane {__version__}. The inputs have the recorded checksums, and give the stored numbers."
    sections = (explanation_section(model, each) for each in explanations)
    write_page(path, title, [tag("h1", title), tag("p", origin, kind="quiet"), *sections])
