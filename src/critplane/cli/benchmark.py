"""`critplane benchmark`."""

from typing import Annotated

from typer import Option


def benchmark(
    criterion: Annotated[list[str] | None, Option(metavar="A,B", help="Default: findley.")] = None,
    threads: Annotated[int | None, Option(metavar="N", help="Default: all cores.")] = None,
    seconds: Annotated[float, Option(metavar="S", help="The least time for each measurement.")] = 0.5,
) -> None:
    """Measure how many nodes a second this machine assesses."""
    from ..pipeline.assessor import criteria_named
    from ..pipeline.benchmark import CHANNELS, nodes_per_second
    from ..pipeline.chunks import thread_count
    from ..report.summary import aligned

    kinds, threads = criteria_named(criterion or "findley"), thread_count(threads)
    rows = [["criterion", "load", "nodes/s, 1 thread", f"nodes/s, {threads}", "gain", "s per million nodes"]]
    for kind in kinds:
        for load, channels in CHANNELS.items():
            one, every = (nodes_per_second(kind, channels, count, seconds) for count in (1, threads))
            rows.append(
                [kind.name, load, f"{one:,.0f}", f"{every:,.0f}", f"{every / one:.2f}", f"{1e6 / every:.1f}"]
            )
    print("The search alone, for a cycle of 64 steps:")
    print(*aligned(rows, left=[0, 1]), sep="\n")
