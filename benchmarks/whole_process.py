"""Where the time of `critplane run` goes, from the start of Python to its exit.

    python benchmarks/whole_process.py [--results FILE.frd | --job JOB.toml]

By default it runs the example's job, on its results or on others of the same bar. For 235,000 nodes:

    python data/examples/notched_bar/generate.py --length 4800 --root-size 0.05 --growth 0.25 --far-size 5 \\
        --sectors 12 --output bar.frd.gz
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import defaultdict
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from statistics import median
from time import perf_counter, process_time
from typing import Any

from timing import print_table

# Each phase's functions, as (module, owner in it, name). What none of them holds is the start and exit.
PHASES = {
    "read": [("formats", "", "read")],
    "average": [("study.distances", "CriticalDistances", "averaged")],
    "search": [("engine.engine", "Engine", "run")],
    "verdict": [("analysis", "", "judge")],
    "write": [("jobs.running", "", "write_outputs")],
    "hot spots": [("verdict.judging", "", "hot_spots")],
}
START = "start and exit"


def timed_run(job: str, report: str) -> None:
    """In the child: the real command, with a clock round each phase. An inner phase counts only once."""
    spent: dict[str, list[float]] = defaultdict(lambda: [0.0, 0.0])
    active = [START]

    def timed(phase: str, function: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            active.append(phase)
            before = perf_counter(), process_time()
            try:
                return function(*arguments, **keywords)
            finally:
                active.pop()
                for clock, now in enumerate((perf_counter(), process_time())):
                    spent[phase][clock] += now - before[clock]
                    spent[active[-1]][clock] -= now - before[clock]
                Path(report).write_text(json.dumps(spent))

        return call

    from critplane import cli

    def with_clocks(*arguments: Any, invoke: Callable[..., int] = cli.invoke) -> int:
        for phase, places in PHASES.items():
            for module, owner, name in places:
                holder = import_module(f"critplane.{module}")
                holder = getattr(holder, owner) if owner else holder
                setattr(holder, name, timed(phase, getattr(holder, name)))
        return invoke(*arguments)

    cli.invoke, sys.argv = with_clocks, ["critplane", "run", job]
    cli.main()


def phases_of(job: Path, folder: str) -> dict[str, list[float]]:
    """Seconds on the wall and of the processor."""
    report = Path(folder, "phases.json")
    before = perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, __file__, "--child", job, report], check=True, capture_output=True)
    whole = [perf_counter() - before[0], sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before[1]]
    spent = json.loads(report.read_text())
    spent[START] = [own + total for own, total in zip(spent[START], whole, strict=True)]
    return {**{phase: spent[phase] for phase in (START, *PHASES)}, "whole": whole}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--results", type=Path)
    parser.add_argument("--job", type=Path, help="any other job, whose outputs it writes")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        return timed_run(*options.child)

    from critplane.files import DATA

    with tempfile.TemporaryDirectory() as folder:
        job = shutil.copytree(DATA / "examples" / "notched_bar", Path(folder, "bar")) / "job.toml"
        if options.results:
            results = json.dumps(str(options.results.absolute()))
            job.write_text(job.read_text().replace('"notched_bar.frd.gz"', results))
        _, *rounds = [
            phases_of(options.job or job, folder) for _ in range(1 + options.rounds)
        ]  # the first may compile
    print(f"Medians of {options.rounds} runs, at a load average of {os.getloadavg()[0]:.1f}.")
    row = print_table("Phase", "Seconds", "CPU seconds")
    for phase in rounds[0]:
        row(phase, *(f"{median(spent[phase][clock] for spent in rounds):.2f}" for clock in (0, 1)))


if __name__ == "__main__":
    main()
