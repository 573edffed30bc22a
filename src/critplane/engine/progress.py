"""What the user sees while waiting."""

import sys
from typing import Any

from numba.core import event
from tqdm import tqdm


def progress_bar(nodes: int, shown: bool, done: int = 0) -> tqdm:
    on_terminal = shown and sys.stderr.isatty()
    # A batch log gets a line now and then, not ten a second.
    interval = 0.1 if on_terminal else 60
    return tqdm(
        total=nodes,
        initial=done,
        desc="Assessing",
        unit=" nodes",
        unit_scale=nodes >= 1000,
        mininterval=interval,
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
