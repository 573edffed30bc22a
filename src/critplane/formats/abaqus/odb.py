"""Abaqus's output database (.odb), which only Abaqus can open. A script exports it, and that is read."""

import os
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

from ...errors import InputError
from ..contents import Contents
from ..damage import inside
from ..registry import reads
from . import export

SCRIPT = Path(__file__).parent / "scripts" / "export_odb.py"


@reads(".odb")
def read(path: Path) -> Contents:
    exported = path.with_name(f"{path.name}.npz")
    if not export.is_export_of(exported, path):
        _export(path, exported)
    with inside(exported.name):
        contents = export.read(exported)
    return replace(contents, other_files=(exported,))


def _export(path: Path, exported: Path) -> None:
    program = shutil.which("abaqus")
    # Windows runs a batch file through its shell, which would act on these characters in a name.
    is_batch = program is not None and program.lower().endswith((".bat", ".cmd"))
    if program is None or (is_batch and re.search(r"[&|<>^%!]", str(path.absolute()))):
        stale = (
            f", and {exported.name} is not an export of the file as it is now" if exported.exists() else ""
        )
        raise InputError(
            f"only Abaqus can open an .odb file. `abaqus` cannot be started from here{stale}. "
            f'Where Abaqus is installed, run\n\n    abaqus python "{SCRIPT}" "{path}"\n\n'
            f"and then name {exported.name} in place of the .odb file. The script needs nothing else, "
            "so it can be copied to that machine."
        )
    finished = subprocess.run(
        [program, "python", str(SCRIPT), str(path.absolute()), str(exported.absolute())],
        env={name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "PYTHONHOME")},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        check=False,
    )
    if not export.is_export_of(exported, path):  # the launcher's exit status does not tell
        said = finished.stdout.decode(errors="replace").strip()[-1000:]
        raise InputError(f"Abaqus could not export it. It said:\n\n{said or '(nothing)'}")
