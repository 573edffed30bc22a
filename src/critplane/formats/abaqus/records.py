"""The records of a results file (.fil), binary or ASCII: a length, a key, and words of eight bytes."""

from array import array
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...errors import InputError
from ..damage import damaged

_BLOCK = np.dtype([("before", "<i4"), ("words", "<i8", 512), ("after", "<i4")])
_LINE = 80
_REAL, _TEXT = 22, 8
_RECORDS_AT_ONCE = 1 << 16
_END_OF_INCREMENT = 2001


@dataclass(frozen=True, eq=False)
class Records:
    """Attributes count from 0, after the length and the key."""

    words: np.ndarray
    keys: np.ndarray
    starts: np.ndarray
    """Where the attributes of each record begin among the words."""
    sizes: np.ndarray

    def with_key(self, *keys: int) -> np.ndarray:
        return np.flatnonzero(np.isin(self.keys, keys))

    def integers(self, records: np.ndarray, first: int, count: int) -> np.ndarray:
        return _as_integers(self.raw(records, first, count))

    def reals(self, records: np.ndarray, first: int, count: int) -> np.ndarray:
        return self.raw(records, first, count).view("<f8")

    def raw(self, records: np.ndarray, first: int, count: int) -> np.ndarray:
        """(records, count) words."""
        if (is_short := self.sizes[records] < first + count).any():
            raise damaged(f"a record with the key {self.keys[records[is_short][0]]} is too short")
        return self.words[self.starts[records, None] + np.arange(first, first + count)]

    def all_integers(self, record: int, first: int) -> np.ndarray:
        return _as_integers(self.words[self.starts[record] :][first : self.sizes[record]])

    def text(self, record: int, first: int, count: int | None = None) -> str:
        return as_text(self.words[self.starts[record] :][first : self.sizes[record]][:count])


def as_text(words: np.ndarray) -> str:
    return words.tobytes().decode("latin-1").strip(" \0")


def _as_integers(words: np.ndarray) -> np.ndarray:
    return words.astype(np.int32).astype(np.int64)  # the upper half of a word may hold anything


def read_records(content: bytes, wanted: Collection[int]) -> Records:
    """Only the records with the `wanted` keys. The file must end with an increment."""
    if content.startswith((4096).to_bytes(4, "little")):
        return _binary(content, wanted)
    content = content.removeprefix(b"\xef\xbb\xbf").lstrip()
    if content.startswith(b"*I"):
        return _ascii(content, wanted)
    raise InputError(
        "this is not an Abaqus results file in ASCII or little-endian binary. Check the name, "
        "or convert it with: abaqus ascfil job=NAME"
    )


def _binary(content: bytes, wanted: Collection[int]) -> Records:
    if len(content) % _BLOCK.itemsize:
        raise _unfinished()
    blocks = np.frombuffer(content, _BLOCK)
    if not (is_whole := (blocks["before"] == 4096) & (blocks["after"] == 4096)).all():
        raise damaged(f"block {is_whole.argmin() + 1} lacks its markers")
    words = np.array(blocks["words"]).ravel()
    halves, found, position = words.view(np.int32).data, array("q"), 0
    while position < len(words):
        found.append(position)
        if (length := halves[2 * position]) < 2:
            raise damaged(f"the record at word {position} has a length of {length}")
        position += length
    starts = np.array(found)
    if position > len(words) or halves[2 * found[-1] + 2] != _END_OF_INCREMENT:
        raise _unfinished()
    starts = starts[np.isin(_as_integers(words[starts + 1]), list(wanted))]
    return Records(words, _as_integers(words[starts + 1]), starts + 2, _as_integers(words[starts]) - 2)


def _ascii(content: bytes, wanted: Collection[int]) -> Records:
    """Lines break anywhere, and words differ in width. So all records are walked together, word by word."""
    text = np.frombuffer(_unbroken(content), np.uint8)
    marks = np.flatnonzero(text == ord("*"))
    # Text may hold a star too, but not this: the I of the length, its width, and the I of the key.
    marks = marks[(text[marks + 1] == ord("I")) & (text[marks + 2] == ord(" "))]
    marks = marks[text[marks + 4 + np.clip(text[marks + 3] - ord("0"), 0, 9)] == ord("I")]
    if not len(marks) or marks[0]:
        raise damaged("it does not begin with a record")
    lengths, after = _integers_at(text, marks + 1)
    keys, after = _integers_at(text, after)
    if keys[-1] != _END_OF_INCREMENT:
        raise _unfinished()
    ends = np.append(marks[1:], len(text))
    sizes = np.where(keys == _END_OF_INCREMENT, 0, lengths - 2)
    room = ends - after
    if (
        is_odd := (sizes < 0)
        | (4 * sizes > room)
        | (room > (_REAL + 1) * sizes) & (keys != _END_OF_INCREMENT)
    ).any():
        raise damaged(f"the record in line {_line(marks[is_odd][0])} does not have its stated length")
    for start, end in zip(after[keys == _END_OF_INCREMENT], ends[keys == _END_OF_INCREMENT], strict=True):
        if text[start:end].tobytes().strip(b" \x1a"):
            raise damaged(f"there is text after the end of an increment in line {_line(start)}")
    keys, sizes, after, ends = (each[np.isin(keys, list(wanted))] for each in (keys, sizes, after, ends))
    starts, words = np.cumsum(sizes) - sizes, np.empty(sizes.sum(), np.int64)
    for first in range(0, len(keys), _RECORDS_AT_ONCE):
        active = np.arange(first, min(first + _RECORDS_AT_ONCE, len(keys)))
        for word in range(sizes[active].max()):
            active = active[sizes[active] > word]
            words[starts[active] + word], after[active] = _words_at(text, after[active])
    if (is_odd := (after != ends) & (keys != _END_OF_INCREMENT)).any():
        raise damaged(f"the record in line {_line(after[is_odd][0])} does not have its stated length")
    return Records(words, keys, starts, sizes)


def _unbroken(content: bytes) -> bytes:
    """The lines joined, with spaces after them so that no word is read beyond the end."""
    content = content.replace(b"\r", b"")
    line_ends = content[_LINE :: _LINE + 1]
    if line_ends.count(b"\n") != len(line_ends):  # an editor has trimmed the lines
        content = b"".join(line.ljust(_LINE) for line in content.split(b"\n"))
    return content.replace(b"\n", b"") + b" " * _LINE


def _words_at(text: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The words that begin at `places`, and where they end."""
    words, after, letters = np.empty(len(places), np.int64), places + 1, text[places]
    is_integer, is_text, is_real = letters == ord("I"), letters == ord("A"), np.isin(letters, tuple(b"DE"))
    if not (is_known := is_integer | is_text | is_real).all():
        raise _unreadable(places[~is_known][0])
    words[is_integer], after[is_integer] = _integers_at(text, places[is_integer])
    words[is_text] = sliding_window_view(text, _TEXT)[after[is_text]].view(np.int64).ravel()
    words[is_real] = _reals_at(text, after[is_real]).view(np.int64)
    return words, after + _TEXT * is_text + _REAL * is_real


def _integers_at(text: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """An I is followed by the number of digits in two columns, and then by the digits."""
    widths = 10 * (text[places + 1] == ord("1")) + text[places + 2].astype(np.int64) - ord("0")
    if (is_odd := (widths < 1) | (widths > 11)).any():
        raise _unreadable(places[is_odd][0])
    is_negative = text[places + 3] == ord("-")
    numbers = np.zeros(len(places), np.int64)
    for column in range(widths.max(initial=0)):
        digits = text[places + 3 + column] - np.uint8(ord("0"))
        counts = (column < widths) & ~(is_negative & (column == 0))
        if (is_odd := counts & (digits > 9)).any():
            raise _unreadable(places[is_odd][0])
        numbers = np.where(counts, 10 * numbers + digits, numbers)
    return np.where(is_negative, -numbers, numbers), places + 3 + widths


def _reals_at(text: np.ndarray, places: np.ndarray) -> np.ndarray:
    characters = sliding_window_view(text, _REAL)[places]
    characters[characters == ord("D")] = ord("E")
    # Fortran leaves out the letter before an exponent of three digits. The last decimal makes room for it.
    characters[np.isin(characters[:, -4], tuple(b"+-")), -5] = ord("E")
    try:
        return characters.view(f"S{_REAL}").ravel().astype(float)
    except ValueError:
        raise damaged(
            f"a number between lines {_line(places[0])} and {_line(places[-1])} cannot be read"
        ) from None


def _line(place: int) -> int:
    return place // _LINE + 1


def _unreadable(place: int) -> InputError:
    return damaged(f"line {_line(place)} cannot be read")


def _unfinished() -> InputError:
    return InputError(
        "the file ends within an increment, so steps are missing. "
        "Check that Abaqus finished without an error, and that the file was copied whole."
    )
