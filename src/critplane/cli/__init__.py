"""The `critplane` command. Each command imports its machinery late, so that --help is instant."""

import gc
import os
import signal
import sys
from types import FrameType
from typing import Annotated

import typer

from .._version import __version__
from ..errors import InputError
from ..files import discard_unfinished
from .benchmark import benchmark
from .calibrate import calibrate
from .convert import convert
from .criteria import criteria
from .example import example
from .explain import explain
from .fit import fit
from .info import info
from .materials import materials
from .path import path
from .point import point
from .printing import printed_warnings
from .run import run
from .validate import validate

BAD_INPUT = 2

app = typer.Typer(
    help="Multiaxial fatigue maps from finite-element stress results. Start with `critplane example --run`.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)
_COMMANDS = (
    run,
    explain,
    info,
    convert,
    point,
    path,
    criteria,
    materials,
    example,
    calibrate,
    validate,
    benchmark,
)
for _command in _COMMANDS:
    app.command()(_command)
app.add_typer(fit, name="fit")


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"critplane {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Holds the options that come before a command."""


def invoke(arguments: list[str]) -> int:
    """Run one command line, and return its exit status."""
    with printed_warnings():
        try:
            app(arguments, prog_name="critplane")
        except InputError as error:
            print(f"Error: {error}", file=sys.stderr)
            return BAD_INPUT
        except SystemExit as stop:
            return int(stop.code or 0)
    return 0


def _stop(number: int, _: FrameType | None) -> None:
    # An exception would wait for the compiler and the kernels, which cannot be interrupted.
    discard_unfinished()
    os.write(2, b"\nInterrupted.\n")
    os._exit(128 + number)


def main() -> None:
    for number in signal.SIGINT, signal.SIGTERM:  # a queue ends a job with the second
        signal.signal(number, _stop)
    # Keep lines in order in a batch log, and survive a console that lacks a file name's letters.
    sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")  # type: ignore[union-attr]
    # Importing Numba makes very many objects and no garbage, so frequent collection only costs time.
    gc.set_threshold(100_000)
    status = invoke(sys.argv[1:])
    gc.freeze()  # nor need they be searched for cycles on the way out
    sys.exit(status)
