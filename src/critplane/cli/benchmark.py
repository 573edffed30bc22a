"""`critplane benchmark`."""

from typing import Annotated, Any

from typer import Option

from ..options import Options
from .flags import given, with_flags


@with_flags("criterion", "threads")
def benchmark(
    seconds: Annotated[float, Option(metavar="S", help="The least time for each measurement.")] = 0.5,
    **flags: Any,
) -> None:
    """Measure how many nodes a second this machine assesses."""
    from ..criteria.choosing import criteria_named
    from ..report.tables import aligned
    from ..study.study import thread_count
    from .speed import CHANNELS, nodes_per_second

    options = Options(**given(flags))
    kinds, threads = criteria_named(options.criterion), thread_count(options.threads)
    rows = [["criterion", "load", "nodes/s, 1 thread", f"nodes/s, {threads}", "gain", "s per million nodes"]]
    for kind in kinds:
        for load, channels in CHANNELS.items():
            one, every = (nodes_per_second(kind, channels, count, seconds) for count in (1, threads))
            rows.append(
                [kind.name, load, f"{one:,.0f}", f"{every:,.0f}", f"{every / one:.2f}", f"{1e6 / every:.1f}"]
            )
    print("The search alone, for a cycle of 64 steps:")
    print(*aligned(rows, left=[0, 1]), sep="\n")
