import codecs
import gzip

import pytest

from critplane.errors import InputError, InputWarning
from critplane.files.text import read_text, read_toml

SAMPLE = "Prüfstand 时间\n1.5,2\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "typed.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_its_mark(saved, encoding, mark):
    assert read_text(saved((mark + SAMPLE).encode(encoding))) == SAMPLE


def test_line_ends_are_unified(saved):
    assert read_text(saved("a\r\nb\rc\n\x1a")) == "a\nb\nc\n"


def test_a_guessed_letter_draws_a_warning(saved):
    with pytest.warns(InputWarning, match="line 2.*Träger.*UTF-8"):
        assert read_toml(saved('a = 1\nfile = "Träger.frd"'.encode("cp1252")))["file"] == "Träger.frd"


@pytest.mark.parametrize("text", ["a = 1  # Prüfstand", "angle [°],size [µm]"])
def test_a_guess_that_cannot_matter_is_quiet(saved, text):
    assert read_text(saved(text.encode("cp1252"))) == text


def test_a_stray_byte_leaves_the_rest_of_utf8_alone(saved):
    assert read_text(saved("时间 # caf".encode() + b"\xe9")) == "时间 # café"


@pytest.mark.parametrize(
    "content",
    [gzip.compress(b"1,2\n", mtime=0), b"1,2\n3,4\n" + bytes(64), bytes(64), codecs.BOM_UTF16_LE + b"1\x002"],
    ids=["gzip", "lost tail", "zeros", "truncated utf-16"],
)
def test_binary_and_damaged_files_are_refused(saved, content):
    with pytest.raises(InputError, match="not a text file"):
        read_text(saved(content))


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_text(tmp_path / "absent.csv")


@pytest.mark.parametrize(
    ("line", "value"),
    [
        (r"key = 'results\bar.frd'", r"results\bar.frd"),
        (r'key = "results\\bar.frd"', r"results\bar.frd"),
        (r'key = "caf\u00e9 \"x\""', 'café "x"'),
        (r'key = 1  # not "a\new.csv"', 1),
        ('key\u00a0= "a\u00a0b"', "a\u00a0b"),
    ],
)
def test_toml_that_means_what_it_says_is_read(saved, line, value):
    assert read_toml(saved(line)) == {"key": value}


@pytest.mark.parametrize(
    ("line", "cure"),
    [
        (r'key = "results\bar.frd"', "forward slashes"),
        (r'key = ["a.frd", "a\new.csv"]', "forward slashes"),
        (r'key = "C:\Users\me"', "forward slashes"),
        (r'key = "results\"', "forward slashes"),
        ("key = 0,131", "decimal point"),
        ("key = .5", "each side"),
        ("key = −5", "minus sign"),
        ("key = 260 MPa", "without its unit"),
        ("key = “findley”", "curly quotes"),
        ("key = findley", "in quotes"),
        ("key = [findley, matake]", "in quotes"),
        ("key = ../bar.frd", "in quotes"),
        ('key = "findley", "matake"', "square brackets"),
        ("key = True", "lower case"),
        ("key =", "a value"),
        ("key: 1", "equals sign"),
        ("axial limit = 1", "underscores"),
        ("first = 2", "twice"),
        ("key = [1, 2", "brackets"),
    ],
)
def test_a_slip_gets_its_line_and_cure(saved, line, cure):
    with pytest.raises(InputError, match=f"typed.toml, line 2: .*{cure}"):
        read_toml(saved(f"first = 1\n{line}\n"))


def test_a_version_in_quotes_is_a_number(tmp_path):
    (tmp_path / "a.toml").write_text('format_version = "1"')
    assert read_toml(tmp_path / "a.toml") == {"format_version": 1}


@pytest.mark.filterwarnings("ignore:.*not UTF-8:critplane.InputWarning")
def test_a_backslash_within_a_japanese_letter_is_explained(tmp_path):
    (tmp_path / "a.toml").write_bytes('description = "表面"'.encode("cp932"))
    with pytest.raises(ValueError, match="save the file as UTF-8"):
        read_toml(tmp_path / "a.toml")
