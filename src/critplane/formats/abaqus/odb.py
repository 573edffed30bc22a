"""Abaqus's output database (.odb), which only Abaqus can open. A script exports it, and that is read."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from ...errors import InputError
from ..contents import Contents
from ..damage import inside
from ..registry import reads
from . import export

SCRIPT = Path(__file__).parent / "scripts" / "export_odb.py"

Launcher = str | os.PathLike[str] | None
"""The name or path of the program that starts Abaqus. None for `abaqus`."""


@reads(".odb")
def read(path: Path) -> Contents:
    """The export is no input of a run: the database decides its contents, and the run itself may write it."""
    exported = require_export(path, None)
    with inside(exported.name):
        return export.read(exported)


def require_export(path: Path, abaqus: Launcher) -> Path:
    exported = path.with_name(f"{path.name}.npz")
    if not export.is_export_of(exported, path):
        _export(path, exported, os.fspath(abaqus or "abaqus"))
    return exported


def _export(path: Path, exported: Path, launcher: str) -> None:
    program = shutil.which(launcher)
    # Windows runs a batch file through its shell, which would act on these characters in a name.
    is_batch = program is not None and program.lower().endswith((".bat", ".cmd"))
    if program is None or (is_batch and re.search(r"[&|<>^%!]", str(path.absolute()))):
        stale = (
            f", and {exported.name} is not an export of the file as it is now" if exported.exists() else ""
        )
        raise InputError(
            f"only Abaqus can open an .odb file. `{launcher}` cannot be started from here{stale}. "
            "If its launcher has another name, such as abq2024, give that with --abaqus. "
            f'Or, where Abaqus is installed, run\n\n    {launcher} python "{SCRIPT}" "{path}"\n\n'
            f"and then name {exported.name} in place of the .odb file. The script needs nothing else, "
            "so it can be copied to that machine."
        )
    try:
        finished = subprocess.run(
            [program, "python", str(SCRIPT), str(path.absolute()), str(exported.absolute())],
            env={
                name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")
            },
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
    except OSError as error:
        raise InputError(
            f"{program} cannot be started: {error.strerror}. Name Abaqus's launcher with --abaqus."
        ) from None
    if not export.is_export_of(exported, path):  # the launcher's exit status does not tell
        said = finished.stdout.decode(errors="replace").strip()[-1000:]
        raise InputError(f"Abaqus could not export it. It said:\n\n{said or '(nothing)'}")
