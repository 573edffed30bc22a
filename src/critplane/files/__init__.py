"""Opening inputs and replacing outputs, with errors that a user can act on."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from uuid import uuid4
from zlib import crc32

from ..errors import InputError

# The wheel holds `data` inside the package; a checkout holds it at the top level.
_PACKAGE = Path(__file__).parents[1]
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
        cure = (
            f"Did you mean {path.name}.gz?"
            if Path(f"{path}.gz").exists()
            else "Check the name and the folder."
        )
        raise InputError(f"{path}: no such file. {cure}") from None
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


def require_own_file(output: Path, mark: bytes) -> None:
    """Scripts and pages are also what people write themselves. Ours hold `mark`."""
    with suppress(OSError):
        if (content := output.read_bytes()) and mark not in content:
            raise InputError(
                f"{output}: critplane did not write this file, and leaves it alone. Choose another name."
            )


_unfinished: set[Path] = set()
_waiting: ContextVar[list[tuple[Path, Path]] | None] = ContextVar("waiting", default=None)


def discard_unfinished() -> None:
    """Remove half-written outputs, for a process that is about to stop at once."""
    for scratch in list(_unfinished):
        _discard(scratch)


@contextmanager
def replacing_together() -> Iterator[None]:
    """No `replacing` in the block takes effect until all are written, so old and new outputs never mix."""
    if _waiting.get() is not None:
        yield
        return
    waiting: list[tuple[Path, Path]] = []
    token = _waiting.set(waiting)
    try:
        yield
        _replace_all(waiting)
    finally:
        _waiting.reset(token)
        for scratch, _ in waiting:
            _discard(scratch)
            _discard(_backup_name(scratch))


def _replace_all(waiting: list[tuple[Path, Path]]) -> None:
    """If one output is locked, as ParaView and Excel do on Windows, all keep their old contents."""
    for done, (scratch, path) in enumerate(waiting):
        try:
            if path.exists() and done < len(waiting) - 1:  # after the last, nothing can fail
                _back_up(path, _backup_name(scratch))
            scratch.replace(path)
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno else error
            raise InputError(
                f"{path}: cannot replace the file: {reason}. Close it in any program that has it open. "
                + _set_aside(waiting, done, f"{path.name}.new-{uuid4().hex[:6]}")
            ) from None


def _backup_name(scratch: Path) -> Path:
    return scratch.with_suffix(".old.partial")


def _back_up(path: Path, backup: Path) -> None:
    _unfinished.add(backup)
    try:
        backup.hardlink_to(path)
    except OSError:  # some file systems have no links
        shutil.copy2(path, backup)


def _set_aside(waiting: list[tuple[Path, Path]], done: int, folder_name: str) -> str:
    """Undo the first `done` replacements, and move the new files to a folder, where their names still fit."""
    try:
        for scratch, path in waiting[:done]:
            path.replace(scratch)
            if _backup_name(scratch).exists():
                _backup_name(scratch).replace(path)
    except OSError:
        return "Some outputs are now old and some are new, so run again."
    try:
        for scratch, path in waiting:
            (path.parent / folder_name).mkdir(exist_ok=True)
            scratch.replace(path.parent / folder_name / path.name)
    except OSError:
        return "No output was changed, so run again."
    folders = dict.fromkeys(str(path.parent / folder_name) for _, path in waiting)
    return f"No output was changed, and the new ones are in {' and '.join(folders)}."


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes `path` once the block has ended without an error."""
    prefix = f".{crc32(os.fsencode(path.name)):08x}-"
    scratch = path.with_name(f"{prefix}{uuid4().hex[:12]}.partial")
    _unfinished.add(scratch)
    with replacing_together(), _writing(path):
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            for abandoned in set(path.parent.glob(f"{prefix}*.partial")) - _unfinished:  # by a killed run
                _discard(abandoned)
            yield scratch
            with scratch.open("r+b") as stream:
                os.fsync(stream.fileno())
        except BaseException:
            _discard(scratch)
            raise
        waiting = _waiting.get()
        assert waiting is not None
        waiting.append((scratch, path))


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"{path}: cannot write the file: {reason}. Choose another place.") from None


def _discard(scratch: Path) -> None:
    with suppress(OSError):
        scratch.unlink()
    _unfinished.discard(scratch)
