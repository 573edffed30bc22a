"""The manual's links lead somewhere, and its reference leaves nothing out."""

import re

import pytest

import critplane as cp
from compatibility.interface import card_keys, public_names
from critplane.formats import registry
from critplane.jobs.job import Job
from critplane.notch.calibration.plan import Entry, Plan
from critplane.options import Options, declared
from critplane.options.kinds import as_list
from critplane.result import QUANTITIES
from manual import PAGES, ROOT, commands, flags_of, prose_of, text_of
from option_tables import with_tables


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"\]\(.*?\)", "", prose_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links_of(page):
    return [link for link in re.findall(r"\]\(([^)\s]+)\)", prose_of(page)) if "://" not in link]


def words_in(text):
    """Those written as code."""
    return {word for code in re.findall(r"`([^`]+)`", text) for word in re.findall(r"[\w-]+", code)}


def rows_of(page):
    return [line for line in prose_of(page).splitlines() if line.startswith("| ")]


@pytest.mark.parametrize("page", PAGES)
def test_links_resolve(page):
    broken = []
    for link in links_of(page):
        name, _, anchor = link.partition("#")
        target = PAGES[page].parent / (name or page)
        if not target.exists() or (anchor and anchor not in anchors_of(target.name)):
            broken.append(link)
    assert not broken


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), ["README.md"]
    while waiting:
        if (page := waiting.pop()) in PAGES and page not in reached:
            reached.add(page)
            waiting += [link.partition("#")[0].rpartition("/")[2] for link in links_of(page)]
    assert reached == PAGES.keys()


def test_the_job_keys():
    listed = re.findall(r"^\| `(\w+)`", text_of("running.md"), re.MULTILINE)
    assert sorted(listed) == sorted(Job.model_fields)


def test_the_tables_of_options_are_current():
    assert with_tables(text_of("running.md")) == text_of("running.md"), "run python docs/option_tables.py"


def test_the_help_states_the_declared_default():
    for option in declared(Options).values():
        if option.default:
            (default,) = as_list(option.default)
            assert option.help.endswith(f" Default: {default}.")


def test_each_job_key_is_the_flag_of_its_name():
    keys = Job.model_fields.keys() - {"results", "materials", "sets", "events", "paths"}
    flags = flags_of(commands()["critplane run"]) - {"--set", "--quiet", "-q", "--json", "-o"}
    assert flags == {f"--{key.replace('_', '-')}" for key in keys}


def test_the_card_keys():
    assert cp.Material.model_fields.keys() <= words_in(" ".join(rows_of("materials.md")))
    pages = ("materials.md", "defects.md", "cast-iron.md", "calibration.md")
    assert {key.rpartition(".")[2] for key in card_keys()} <= words_in(" ".join(map(prose_of, pages)))


def test_the_keys_of_a_calibration():
    assert {*Plan.model_fields, *Entry.model_fields} <= words_in(prose_of("calibration.md")) | {
        "format_version"
    }


@pytest.mark.parametrize("name", [name for name, each in commands().items() if not hasattr(each, "commands")])
def test_the_commands_and_their_flags(name):
    (row,) = (row for row in rows_of("commands.md") if row.startswith(f"| `{name}` |"))
    for group in re.findall(r"hose for (\w+)", row):
        row += re.search(f"The flags for {group} are .*", text_of("commands.md"))[0]
    listed = {word for word in words_in(row) if word.startswith("--")}
    flags = {flag for flag in flags_of(commands()[name]) if flag.startswith("--")}
    assert listed == ({"--quiet", "--json"} if name == "critplane run" else flags)


def test_the_public_names():
    listed = []
    for page in (ROOT / "docs/api").glob("*.rst"):
        text = page.read_text(encoding="utf-8")
        prefix = "cp" + re.search(r"currentmodule:: critplane(.*)", text)[1]
        listed += [f"{prefix}.{name}" for name in re.findall(r"(?:auto\w+|data):: (\w+)[(\n]", text)]
    assert sorted(listed) == sorted(public_names())


def test_the_output_fields_and_flags():
    assert set(QUANTITIES) - {"index"} <= words_in(" ".join(rows_of("outputs.md")))
    listed = re.findall(r"^\| (\d+) \| `(\w+)`", text_of("outputs.md"), re.MULTILINE)
    assert listed == [(str(flag.value), flag.name) for flag in cp.Flag]


def test_the_file_endings():
    def endings(*pages):
        return {
            ending
            for name in re.findall(r"`[^`]*?(\.[\w.]+)`", " ".join(map(prose_of, pages)))
            for ending in (name, name[name.rindex(".") :])
        }

    assert registry._WRITERS.keys() <= endings("outputs.md")
    assert registry._READERS.keys() <= endings("input-formats.md", "solver-formats.md", "abaqus.md")
