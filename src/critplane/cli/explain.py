"""`critplane explain`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import InputError
from ..files import require_writable


def explain(
    result: Annotated[Path, Argument(metavar="RESULT", help="A map that `critplane run` wrote.")],
    node: Annotated[int | None, Option(metavar="LABEL", help="Default: each criterion's worst.")] = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="Of the node, in an assembly.")] = None,
    criterion: Annotated[
        list[str] | None,
        Option(metavar="A,B", help="Or damage method. Default: all of the run. For your own, its FILE.py."),
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.html", help="A page with the pictures too.")
    ] = None,
) -> None:
    """Show how one node's utilization or damage comes about, from the inputs of its run."""
    from ..jobs.reopening import explain_stored
    from ..report.explanation import explanation_lines
    from ..report.figures import PAGES, check_page

    if output:
        if output.suffix.lower() not in PAGES or output.is_dir():
            raise InputError(f"{output}: the pictures go into a page. Name a file that ends in .html.")
        check_page(output)
        require_writable(output, [result])
    names = [name for entry in criterion or [] for name in entry.split(",")]
    model, explanations, inputs, remarks = explain_stored(result, node, instance, names)
    for explanation in explanations:
        print(*explanation_lines(model, explanation), "", sep="\n")
    print(*remarks, f"The inputs are unchanged, and give the numbers stored in {result}.", sep="\n")
    if output:
        from ..report.pages import write_node_page

        require_writable(output, inputs)
        write_node_page(output, model, explanations, result)
    print(f"Wrote {output}" if output else "For the pictures, add -o node.html.")
