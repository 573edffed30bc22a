"""What the user sees while waiting."""

import sys
from contextlib import AbstractContextManager, nullcontext
from time import monotonic
from typing import Any

from numba.core import event
from tqdm import tqdm

_FIRST_LINE, _LONGEST_SILENCE = 10, 300  # seconds


class _LogLines:
    """Whole lines for a log, where a bar would not show. They get rarer as a run goes on."""

    def __init__(self, nodes: int, done: int) -> None:
        self._nodes, self._done = nodes, done
        self._first: tuple[float, int] | None = None
        """The time spent and the nodes done at the first report, which may have waited for the compiler."""
        self._started, self._due = monotonic(), 0.0
        say(f"Assessing {nodes} nodes")

    def update(self, nodes: int) -> None:
        self._done += nodes
        spent = monotonic() - self._started
        if nodes and self._first is None:
            self._first = spent, self._done
            self._due = spent + _FIRST_LINE
        elif nodes and self._first and spent >= self._due:
            self._due = spent + min(max(spent / 4, _FIRST_LINE), _LONGEST_SILENCE)
            left = (spent - self._first[0]) * (self._nodes - self._done) / (self._done - self._first[1])
            times = f"after {tqdm.format_interval(spent)}, about {tqdm.format_interval(left)} left"
            say(f"  {100 * self._done // self._nodes}% {times}")


def say(line: str) -> None:
    sys.stdout.flush()  # so that a log of both streams is in order
    print(line, file=sys.stderr, flush=True)


def progress_bar(nodes: int, shown: bool, done: int = 0) -> AbstractContextManager[Any]:
    """What it yields has `update(nodes)`."""
    if shown and not sys.stderr.isatty():
        return nullcontext(_LogLines(nodes, done))
    return tqdm(
        total=nodes,
        initial=done,
        desc="Assessing",
        unit=" nodes",
        unit_scale=nodes >= 1000,
        disable=not shown,
    )


class _CompileNotice(event.Listener):
    """Explains the wait, once, when Numba finds one of our kernels missing from its cache."""

    said = False

    def on_start(self, started: Any) -> None:
        if not self.said and str(started.data["dispatcher"].py_func.__module__).startswith(
            "critplane_kernels"
        ):
            self.said = True
            message = "Compiling kernels for this processor. Each is compiled once, in up to a minute."
            tqdm.write(message, file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        """Numba requires the method."""


event.register("numba:compile", _CompileNotice())
