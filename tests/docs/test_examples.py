"""The commands and snippets of the manual run, and print what it shows."""

import os
import re
import shlex
import shutil
import subprocess
import tomllib
import warnings
from glob import glob
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

import numpy as np
import pytest

import critplane as cp
from critplane.cli import invoke
from critplane.criteria.criterion import CRITERIA
from critplane.formats import registry
from critplane.jobs.job import Job
from critplane.notch.calibration.plan import Plan
from manual import PAGES, ROOT, blocks_of, commands, flags_of, prose_of, text_of

RUN_ELSEWHERE = {
    "README.md": "the tutorial",
    "calibration.md": "cli/test_calibrate.py",
    "defects.md": "cli/test_run_defects.py",
    "gallery.md": "docs/test_gallery.py",
    "real-part.md": "docs/test_gallery.py",
}
"""Where the commands of some pages are run instead."""
NOT_RUN = {
    r"^abaqus |\.odb(?!\.npz)": "needs Abaqus",
    r"^(paraview|pvpython|pvbatch|xvfb-run) ": "needs ParaView",
    r"^(dask|srun|sbatch|source) |^address=|--scheduler": "needs a cluster",
    r"^(pip|python3 -m venv) ": "installs packages",
    r"^(\w+=\S+ )*python (benchmarks|data)/": "is a benchmark, or solves an example again",
    r"^(\w+=\S+ )*(pytest|critplane validate)": "is run by other tests",
}


def lines_of(text):
    lines = (line.strip() for line in text.replace("\\\n", " ").splitlines())
    return [line for line in lines if line and not line.startswith("#")]


def reason_not_to_run(line):
    return next((reason for pattern, reason in NOT_RUN.items() if re.search(pattern, line)), None)


def run_line(line, capsys):
    """What a line of shell prints."""
    program, *words = shlex.split(line, comments=True)
    if program == "cd":
        os.chdir(*words)
        return ""
    if program == "ccx":
        if not shutil.which("ccx"):
            pytest.skip("needs CalculiX")
        return subprocess.run([program, *words], capture_output=True, text=True, check=True).stdout
    assert program == "critplane", f"no way to run: {line}"
    *words, target = [*words[:-2], words[-1]] if ">" in words else [*words, None]
    if '"' not in line:
        words = [name for word in words for name in (sorted(glob(word)) if "*" in word else [word])]  # noqa: PTH207
    status, (out, err) = invoke(words), capsys.readouterr()
    expected = re.search(r"# status (\d+)", line)
    assert status == (int(expected[1]) if expected else 0), f"{line}\n{err}"
    if target:
        Path(target).write_text(out, encoding="utf-8")
    return out


def essence(line):
    """Nodes round a notch root tie, so a hot spot is known by its rank and its results."""
    words = line.split()
    is_hot_spot = len(words) == 7 and all(re.fullmatch(r"-?[\d.]+", word) for word in words)
    return [words[0], *(f"{float(word):.2f}" for word in words[-2:])] if is_hot_spot else words


def is_runnable(block, page):
    if block.language == "sh":
        return page not in RUN_ELSEWHERE and not all(map(reason_not_to_run, lines_of(block.text)))
    return block.language == "python" and not block.label


@pytest.mark.parametrize(
    "page", [page for page in PAGES if any(is_runnable(block, page) for block in blocks_of(page))]
)
def test_the_examples_run(page, folder, variables, capsys):
    printed = ""
    for block in blocks_of(page):
        if block.label == "output":
            shown = [essence(line) for line in printed.splitlines()]
            assert not [line for line in lines_of(block.text) if essence(line) not in shown], printed
        elif block.label and "/" not in block.label:
            Path(block.label).write_text(block.text, encoding="utf-8")
        elif not is_runnable(block, page):
            continue
        elif block.language == "sh":
            lines = [line for line in lines_of(block.text) if not reason_not_to_run(line)]
            printed += "".join(run_line(line, capsys) for line in lines)
        else:
            with warnings.catch_warnings(action="ignore", category=cp.InputWarning):
                exec(compile(block.text, page, "exec"), variables)
            printed += capsys.readouterr().out
    if page == "calculix.md":
        assert re.search(r" 0\.5000 +2\.000", printed)


@pytest.mark.parametrize("page", PAGES)
def test_no_command_stands_outside_a_fence(page):
    assert not re.findall(r"^    critplane .*", prose_of(page), re.MULTILINE)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands_that_are_not_run_could_be(page):
    """Their flags and scripts exist. So do those of the commands in the running text."""
    lines = [line for block in blocks_of(page) if block.language == "sh" for line in lines_of(block.text)]
    known = commands()
    for line in [*lines, *re.findall(r"`((?:critplane|python|pytest) [^`]+)`", prose_of(page))]:
        if line.startswith("critplane "):
            name = max((name for name in known if f"{line} ".startswith(f"{name} ")), key=len)
            assert name != "critplane" or not line.split()[1][0].islower(), line
            assert set(re.findall(r" (--?[a-z][a-z-]*)", line)) <= flags_of(known[name]) | {"--help"}, line
        for script in re.findall(r" ((?:benchmarks|tests|data)/\S+\.py)", line):
            assert (ROOT / script).is_file(), line
    if reasons := {reason for reason in map(reason_not_to_run, lines) if reason and "needs" in reason}:
        pytest.skip(f"{page}: the flags exist, but a command {' or '.join(sorted(reasons))}")


def saved(page, label):
    (block,) = (block for block in blocks_of(page) if block.label == label)
    Path(name := Path(label).name).write_text(block.text, encoding="utf-8")
    return Path(name)


def test_the_job_and_the_card_of_the_reference(folder):
    assert Job.gather(saved("running.md", "job.toml"), {}).criterion == ["findley", "carpinteri"]
    assert cp.Material.load(saved("materials.md", "card.toml")).torsion_curve.cycles == 2e6


@pytest.mark.parametrize("page", [page for page in PAGES if "```toml" in text_of(page)])
def test_toml_holds_the_keys_of_one_kind_of_file(page):
    for block in (block for block in blocks_of(page) if block.language == "toml"):
        keys = tomllib.loads(block.text).keys() - {"format_version"}
        assert any(keys <= kind.model_fields.keys() for kind in (Job, cp.Material, Plan)), block.text


def add_module(label):
    name = ".".join(Path(label).with_suffix("").parts[1:])
    spec = spec_from_file_location(name, saved("architecture.md", label))
    spec.loader.exec_module(module_from_spec(spec))


def test_a_criterion_is_one_file(folder, monkeypatch):
    monkeypatch.setitem(CRITERIA, "mean_blind", None)  # so that it is removed afterwards
    add_module("src/critplane/criteria/mean_blind.py")
    load = cp.sinusoid({"xx": 197 / 2}, mean={"xx": 50})
    assert cp.assess(load, "EN-GJS-700-2", "mean_blind").safety_factor == pytest.approx([2])
    assert invoke(["run", "job.toml", "--criterion", "mean_blind"]) == 0
    assert invoke(["explain", "map.vtu"]) == 0


def test_a_format_is_one_file(folder, monkeypatch):
    monkeypatch.setattr(registry, "_READERS", dict(registry._READERS))
    add_module("src/critplane/formats/six.py")
    Path("part.six").write_text("7 11 22 33 12 13 23\n")
    with warnings.catch_warnings(action="ignore", category=cp.InputWarning):
        model = cp.read("part.six")
    assert list(model.node_labels) == [7]
    np.testing.assert_array_equal(model.stress, [[[11, 22, 33, 12, 23, 13]]])
