"""`critplane explain`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def explain(
    result: Annotated[Path, Argument(metavar="RESULT", help="A map that `critplane run` wrote.")],
    node: Annotated[int | None, Option(metavar="LABEL", help="Default: each criterion's worst.")] = None,
    instance: Annotated[str | None, Option(metavar="NAME", help="Of the node, in an assembly.")] = None,
    criterion: Annotated[
        list[str] | None, Option(metavar="A,B", help="Default: all of the run. For your own, its FILE.py.")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="FILE.html", help="A page with the pictures too.")
    ] = None,
) -> None:
    """Show how one node's utilization comes about, from the inputs of its run."""
    from ..pipeline.reopening import explain_stored
    from ..report.explanation import explanation_lines
    from ..report.node_page import check_page, write_node_page

    if output:
        check_page(output, [result])
    names = [name for entry in criterion or [] for name in entry.split(",")]
    model, explanations, inputs, remarks = explain_stored(result, node, instance, names)
    for explanation in explanations:
        print(*explanation_lines(model, explanation), "", sep="\n")
    print(*remarks, f"The inputs are unchanged, and give the numbers stored in {result}.", sep="\n")
    if output:
        write_node_page(output, model, explanations, result, inputs)
    print(f"Wrote {output}" if output else "For the pictures, add -o node.html.")
