"""The jobs of the gallery and of the second tutorial run, and give the numbers that those pages quote."""

import csv
import gzip
import re
import runpy
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
import knuckle
from critplane.cli import invoke
from manual import FENCED, ROOT, blocks_of, text_of

SCRIPT = runpy.run_path(str(ROOT / "docs/pictures/gallery.py"))


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gallery")
    SCRIPT["write_inputs"](folder)
    return folder


@pytest.fixture
def gallery(inputs, monkeypatch):
    monkeypatch.chdir(inputs)


@pytest.fixture
def follow(capsys):
    """Does what a section of a page says. Returns what was printed, and the section's prose on one line."""

    def follow(page, heading):
        (section,) = (each for each in text_of(page).split("\n## ") if each.startswith(heading))
        printed = ""
        for language, label, text in FENCED.findall(section):
            if language == "toml":
                Path(label).write_text(text, encoding="utf-8")
            elif label == "output":
                assert set(text.splitlines()) <= set(printed.splitlines()), printed
            elif language == "sh" and text.startswith("critplane "):
                printed += "".join(run_line(line, capsys) for line in text.splitlines())
        return printed, " ".join(FENCED.sub("", section).split())

    return follow


def run_line(line, capsys):
    words = []
    for word in shlex.split(line, comments=True)[1:]:
        words += sorted(map(str, Path().glob(word))) if "*" in word else [word]
    status, (out, err) = invoke(words), capsys.readouterr()
    assert status == int(line.partition("# status")[2] or 0), err
    return out


def first_row(printed, heading):
    """The numbers in the first row of the table whose header begins so."""
    row = re.search(rf"^ +{heading} .*\n(.*)", printed, re.MULTILINE)[1]
    return [float(word.rstrip("%")) for word in row.split()[1:]]


def test_the_notch(gallery, follow, capsys):
    printed, prose = follow("gallery.md", "A notch, by")
    assert "Verdict: pass" in printed
    assert f"passes with a utilization of {first_row(printed, 'hot spot')[4]:.2f}." in prose
    Path("peak.toml").write_text(Path("notch.toml").read_text().replace('tcd = "line"', ""))
    assert f"fail, at {first_row(run_line('critplane run peak.toml', capsys), 'hot spot')[4]:.2f}." in prose


def test_the_pores(gallery, follow):
    printed, prose = follow("gallery.md", "A defect map")
    smallest = float(re.search(r"smallest allowable defect: (\S+)", printed)[1])
    pores = list(csv.DictReader(Path("scan_pores.csv").read_text().splitlines()))
    assert "Verdict: pass" in printed
    assert f"These {len(pores)} pores" in prose
    assert f"bears only {smallest:.0f} µm" in prose
    assert f"the worst, at {float(pores[0]['danger']):.2f}, is a pore of {pores[0]['size_um']} µm" in prose
    assert f"ahead of one of {pores[1]['size_um']} µm" in prose


def test_the_duty_cycle(gallery, follow):
    printed, prose = follow("gallery.md", "A duty cycle")
    damage, passes, load_factor, _, cobbles = first_row(printed, "hot spot")[4:9]
    assert f"it is {damage:.2f}, so the bracket lasts about {round(passes, -1):.0f}." in prose
    assert f"cobbles do {cobbles:.0f} %" in prose
    assert f"{load_factor:.2f} times the varying loads" in prose


def test_the_notch_that_yields(gallery, follow):
    printed, prose = follow("gallery.md", "A notch that yields")
    damage, blocks = first_row(printed, "hot spot")[4:6]
    amplitude, mean, upper_stress, *_, outer_damage = first_row(printed, "cycle")
    assert f"reaches {mean + amplitude:.0f} MPa" in prose
    assert f"only {upper_stress:.0f} MPa" in prose
    assert f"about {round(blocks, -2):.0f} blocks" in prose
    assert f"loop does {100 * outer_damage / damage:.0f} %" in prose


def test_the_batch(gallery, follow):
    printed, prose = follow("gallery.md", "A batch")
    greatest = map(float, re.findall(r"auto_utilization +(\S+)", printed))
    assert "utilization: {:.2f}, {:.2f} and {:.2f}.".format(*greatest) in prose
    assert "Verdict pass: grades/900.toml\n" in printed.replace("\\", "/")


def test_both_pages_show_the_same_knuckle_job():
    (job,) = (block for block in blocks_of("real-part.md") if block.label == "design.toml")
    assert job in blocks_of("gallery.md")


def test_the_script_draws(inputs, tmp_path, monkeypatch):
    """It uses the report's inner functions, which may change."""
    monkeypatch.setitem(SCRIPT["notch"].__globals__, "HERE", tmp_path)
    SCRIPT["notch"](inputs)
    assert 5_000 < (tmp_path / "gallery-notch.png").stat().st_size < 100_000


@pytest.fixture
def solved_knuckle(reference_data, tmp_path, monkeypatch):
    """In place of the tutorial's first commands. A deck without the set BORE gets it as the page says."""
    monkeypatch.chdir(tmp_path)
    Path("knuckle.frd").write_bytes(gzip.decompress((reference_data / "knuckle/knuckle.frd.gz").read_bytes()))
    deck = Path(shutil.copyfile(reference_data / "knuckle/knuckle.inp", "knuckle.inp"))
    knuckle.write_loads()
    if "NSET=BORE" not in deck.read_text():
        model = cp.read("knuckle.frd")
        in_bore = np.abs(np.hypot(*model.points[:, :2].T) - knuckle.BORE) < 0.02
        labels = "".join(f"{label},\n" for label in model.node_labels[in_bore])
        deck.write_text(deck.read_text().replace("*STEP", f"*NSET, NSET=BORE\n{labels}*STEP", 1))


def test_the_real_part(solved_knuckle, follow):
    assert "Steps: 7" in follow("real-part.md", "1.")[0]
    follow("real-part.md", "2.")
    printed, prose = follow("real-part.md", "3.")
    assert f"and reach {first_row(printed, 'hot spot')[4]:.2f}." in prose
    printed, prose = follow("real-part.md", "4.")
    assert f"is now {float(re.search(r'greatest utilization is ([0-9.]+),', printed)[1]):.2f}." in prose

    printed, prose = follow("real-part.md", "5.")
    utilization, safety_factor, roughness, survival, support = first_row(printed, "hot spot")[4:9]
    assert f"{roughness} for roughness, {survival} for survival and {support} for support" in prose
    assert f"rises to {utilization:.2f}." in prose
    assert f"fillet is at {utilization:.2f}," in text_of("gallery.md")

    _, prose = follow("real-part.md", "6.")
    assert f"safety factor of {safety_factor:.2f} " in prose
    assert re.findall(r"Doubt \((\w+)\)", printed) == ["singular_edge"]
    assert "converged at 1," in printed
    assert "a sharp edge at S1, S2, S3;" in printed
    excluded = re.search(r"The worst of them has utilization ([\d.]+),", printed)[1]
    assert f"excluded part is at {excluded}." in prose
    assert "singular_edge" in Path("design.html").read_text(encoding="utf-8")
