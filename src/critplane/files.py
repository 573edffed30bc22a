"""Opening inputs and replacing outputs, with errors that a user can act on."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` once the block has ended without an error."""
    scratch = path.with_name(f".{uuid4().hex[:12]}.partial")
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
        if scratch.exists():
            scratch.unlink()
