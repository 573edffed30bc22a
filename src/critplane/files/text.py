"""Text and TOML files, as people and their editors save them."""

import codecs
import re
import tomllib
from pathlib import Path
from typing import Any

from ..errors import InputError, warn
from . import require_file

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a\x1c-\x1f]")
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
# A byte that is not UTF-8, before any comment. The no-break space, ° and µ are left out: they are
# the same in the European code pages.
_GUESSED_LETTER = re.compile(r"^[^#\n]*(?![\udca0\udcb0\udcb5])[\udc80-\udcff].*", re.MULTILINE)

_TOML_COMMENT_OR_STRING = re.compile(
    "|".join([r"#.*", r"'''[\s\S]*?'''", r'"""[\s\S]*?"""', r"'[^'\n]*'", r'"(?:\\.|[^"\\\n])*"'])
)
_TOML_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)")
_BACKSLASH_CURE = "Write a Windows path with forward slashes, or put it in single quotes."
# Each slip is looked for in the line that the parser refused, with its strings emptied.
_TOML_SLIPS = {
    r"[“”„‘’«»]": "Replace the curly quotes by straight ones.",
    r"\\.*\"|\".*\\": _BACKSLASH_CURE,
    r"=\s*[-+]?[\d.]+,\d": "Write a number with a decimal point and no commas, such as 1260.5.",
    r"=\s*[-+]?(\.\d|\d+\.(?!\d))": "Write a digit on each side of the decimal point, such as 0.5.",
    r"=\s*[−–]": "Replace the dash by a plain minus sign.",
    r"=\s*[-+]?[\d.]+\s*(?![eE][-+]?\d)[^\W\d]+\s*$": "Write a number without its unit, and text in quotes.",
    r"=\s*(?!true|false)(?i:true|false|yes|no)\s*$": "Write true or false, in lower case.",
    r"=\s*$": "Give the key a value, or remove the line.",
    r'=\s*""\s*,': "Put a list in square brackets.",
    r"=\s*\[?\s*(?!true\b|false\b)([^\W\d]|[./\\~])": 'Put text in quotes, such as name = "text".',
    r"^\s*[\w.-]+\s*:": "Write key = value, with an equals sign.",
    r"^\s*\w+ +\w[\w ]*=": "Join the words of a key with underscores.",
    r"^\s*(;|//|%)": "Start a comment with #.",
    r"^\s*```": "Remove the code fence.",
}


def read_text(path: Path) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or a Windows code page, with \\n for every line end."""
    require_file(path)
    content = path.read_bytes()
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding) if encoding else content.decode("utf-8", "surrogateescape")
    except UnicodeDecodeError:
        raise _not_text(path) from None
    # Files that were joined have marks in the middle, and DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if _CONTROL_CHARACTER.search(text):
        raise _not_text(path)
    return text if text.isascii() else _with_code_page(text, path)


def read_toml(path: Path) -> dict[str, Any]:
    """The contents of a TOML file. A slip raises InputError with the line and the cure."""
    text = _with_plain_spaces(read_text(path))
    _refuse_windows_paths(text, path)
    try:
        contents = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain_toml_error(str(error), text, path)) from None
    # Other numbers may be in quotes, but this one is looked at before any is converted.
    if isinstance(version := contents.get("format_version"), str) and version.isdecimal():
        contents["format_version"] = int(version)
    return contents


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by the zero bytes that pad Latin letters and digits."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:4096]
    for encoding in _BYTE_ORDER_MARKS.values() if b"\0" in head else ():
        text = head.decode(encoding, "replace")
        if "\0" not in text and 2 * sum(map(str.isascii, text)) > len(text):
            return encoding
    return None


def _not_text(path: Path) -> InputError:
    return InputError(f"{path}: this is not a text file, or it is damaged. Save it again as UTF-8 text.")


def _with_code_page(text: str, path: Path) -> str:
    """Read the bytes that were not UTF-8 as Windows-1252."""
    if guess := _GUESSED_LETTER.search(text):
        warn(
            f"{path}, line {_line_at(text, guess.start())}: the file is not UTF-8, so this was read as "
            f"Western European text: {guess[0].translate(_WINDOWS_1252)[:80]!r}. "
            "If that is wrong, save the file as UTF-8."
        )
    return text.translate(_WINDOWS_1252)


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _with_plain_spaces(toml: str) -> str:
    """Replace the no-break spaces that come with text copied from a web page, except in strings."""
    pattern = f"({_TOML_COMMENT_OR_STRING.pattern})|[\u00a0\u202f\u3000]"
    return re.sub(pattern, lambda match: match[1] or " ", toml)


def _refuse_windows_paths(toml: str, path: Path) -> None:
    r"""Stop at "results\bar.frd", which is valid TOML for a name with a backspace in it."""
    for token in _TOML_COMMENT_OR_STRING.finditer(toml):
        if not token[0].startswith('"') or token[0].startswith('"""'):
            continue
        for escape in _TOML_ESCAPE.finditer(token[0]):
            if len(escape[1]) == 1 and escape[1] not in '\\"':
                # In East Asian code pages, the second byte of a letter may be that of a backslash.
                in_letter = (
                    ""
                    if token[0][escape.start() - 1].isascii()
                    else " If it is no path, save the file as UTF-8."
                )
                raise InputError(
                    f"{path}, line {_line_at(toml, token.start())}: in {token[0]}, TOML takes "
                    f"{escape[0]} for a special character. {_BACKSLASH_CURE}{in_letter}"
                )


def _explain_toml_error(message: str, toml: str, path: Path) -> str:
    reason, _, place = message.partition(" (at ")
    lines = toml.rstrip().split("\n")
    found = re.match(r"line (\d+)", place)
    number = min(int(found[1]), len(lines)) if found else len(lines)
    line = lines[number - 1].strip()
    bare = _TOML_COMMENT_OR_STRING.sub(lambda token: "" if token[0].startswith("#") else '""', line)
    if "overwrite" in reason or "twice" in reason:
        cure = "This is given twice: remove one."
    else:
        fallback = f"{reason}. Check the quotes, brackets and commas here and just above."
        cure = next((cure for slip, cure in _TOML_SLIPS.items() if re.search(slip, bare)), fallback)
    return f"{path}, line {number}: {cure} The line reads: {line[:100]}"
