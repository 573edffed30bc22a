"""Which files are meant, and in what order."""

import glob
import os
import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from ..errors import InputError, warn

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_WHOLE_NUMBER = re.compile(r"(\d+)")
_DECIMAL_NUMBER = re.compile(r"(\d+(?:\.\d+)?)")


def ordered_files(paths: Paths) -> tuple[list[Path], str]:
    """The files in the order of their steps, and in words what decided that order."""
    names = [Path(name) for name in ([paths] if isinstance(paths, str | os.PathLike) else paths)]
    if not names:
        raise InputError("no result file was given. Name at least one.")
    given = [file for name in names for file in matching_files(name)]
    _refuse_repeats(given)
    if len(given) == 1 or len({_template(file) for file in given}) > 1:
        if given == names:
            _warn_of_shell_order(given)
        return (
            given,
            "the order given" if given == names else "the order given, each pattern in natural order",
        )
    files = _in_natural_order(given)
    if given != files and not _is_alphabetical(given):
        warn(
            f"the names of the files differ only in their numbers, so they were sorted: {files[0]} is first "
            f"and {files[-1]} is last. To keep the order that you gave, rename them."
        )
    _warn_of_gaps(files)
    return files, "the order of their numbers"


def _template(file: Path) -> str:
    return _DECIMAL_NUMBER.sub("0", str(file))


def _warn_of_shell_order(files: list[Path]) -> None:
    """Files of several names keep their order, even if a shell has put a_10 before a_2."""
    if not _is_alphabetical(files):
        return
    rank = {file: place for place, file in enumerate(_in_natural_order(files))}
    for earlier, later in pairwise(files):
        if _template(earlier) == _template(later) and rank[earlier] > rank[later]:
            warn(
                f"the files are read in the order given, with {earlier} before {later}. If a shell "
                "made that order, put the pattern in quotes."
            )
            return


def matching_files(name: Path) -> list[Path]:
    """Windows shells and job files leave patterns to the program."""
    if os.path.lexists(name) or not re.search(r"[*?[]", str(name)):
        return [name]
    # A folder that exists is meant literally, though it be called "run [2]".
    folder = next((parent for parent in name.parents if os.path.lexists(parent)), Path())
    matches = glob.glob(str(name.relative_to(folder)), root_dir=folder)  # noqa: PTH207 (skips hidden files)
    if not matches:
        raise InputError(f"{name}: no file matches this pattern. Check the name and the folder.")
    return _in_natural_order([folder / match for match in matches])


def _refuse_repeats(files: list[Path]) -> None:
    seen = set()
    for file in files:
        identity = os.path.realpath(file)
        if identity in seen:
            raise InputError(f"{file}: this file is given twice. Name each file once.")
        seen.add(identity)


def _in_natural_order(files: list[Path]) -> list[Path]:
    number = _WHOLE_NUMBER if _counts_after_a_point(files) else _DECIMAL_NUMBER
    return sorted(files, key=lambda file: (_sort_key(file, number), file))


def _counts_after_a_point(files: list[Path]) -> bool:
    """0.25 comes before 0.5, but 1.10 after 1.9: a decimal is padded with zeros only to a common width."""
    fractions = (re.findall(r"(?<=\d\.)\d+", str(file)) for file in files)
    return any(
        len(set(map(len, column))) > 1 and any(len(digits) > 1 and digits.endswith("0") for digits in column)
        for column in zip(*fractions, strict=False)
    )


def _sort_key(file: Path, number: re.Pattern[str]) -> tuple[str | float, ...]:
    parts = number.split(str(file).casefold())
    return tuple(float(part) if index % 2 else part for index, part in enumerate(parts))


def _is_alphabetical(files: list[Path]) -> bool:
    """Whether a shell may have made this order. In most languages, shells pass over punctuation."""
    names = [str(file) for file in files]
    return names in (sorted(names), sorted(names, key=lambda name: re.sub(r"[\W_]", "", name)))


def _warn_of_gaps(files: list[Path]) -> None:
    """Point out a few holes in an evenly numbered series. Wider spacing is taken to be meant."""
    columns = zip(*(_DECIMAL_NUMBER.findall(str(file)) for file in files), strict=True)
    varying = [column for column in columns if len(set(column)) > 1]
    if len(varying) != 1 or not all(map(str.isdecimal, varying[0])):
        return
    numbers = [int(digits) for digits in varying[0]]
    gaps = [later - earlier for earlier, later in pairwise(numbers)]
    stride = min(gaps)
    if stride > 0 and all(gap % stride == 0 for gap in gaps):
        missing = sum(gaps) // stride - len(gaps)
        if 0 < 2 * missing < len(files):
            before = next(index for index, gap in enumerate(gaps) if gap > stride)
            warn(
                f"the series jumps from {files[before]} to {files[before + 1]}. "
                "Check that no step is missing."
            )
