"""Opening inputs and replacing outputs, with errors that a user can act on."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

from .errors import InputError

# The wheel holds `data` inside the package; a checkout holds it at the top level.
_PACKAGE = Path(__file__).parent
DATA = _PACKAGE / "data" if (_PACKAGE / "data").is_dir() else _PACKAGE.parents[1] / "data"


def require_file(path: Path) -> None:
    """Raise InputError unless `path` is a readable file with something in it."""
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        with path.open("rb") as stream:
            if not stream.read(1):
                raise InputError(f"{path}: the file is empty. Write or copy it again.")
    except FileNotFoundError:
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the file: {error.strerror}.") from None


def require_writable(output: Path, inputs: Iterable[Path]) -> None:
    """Raise InputError if `output` is one of `inputs`, or plainly cannot be written."""
    try:
        if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
            raise InputError(f"{output}: this file is an input of the run. Choose another output name.")
        folder = next(parent for parent in output.absolute().parents if parent.exists())
    except OSError as error:
        raise InputError(f"{output}: cannot write the file: {error.strerror}. Choose another name.") from None
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{output}: {folder} is not a folder that you can write to. Choose another place.")


_unfinished: set[Path] = set()


def discard_unfinished() -> None:
    """Remove half-written outputs, for a process that is about to stop at once."""
    for scratch in list(_unfinished):
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` once the block has ended without an error."""
    scratch = path.with_name(f".{uuid4().hex[:12]}.partial")
    _unfinished.add(scratch)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        with scratch.open("r+b") as stream:
            os.fsync(stream.fileno())
        scratch.replace(path)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"{path}: cannot write the file: {reason}. Choose another place.") from None
    finally:
        with suppress(OSError):
            scratch.unlink()
        _unfinished.discard(scratch)
