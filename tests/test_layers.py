"""Imports point down only, as docs/architecture.md describes."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
KERNELS, TYPES, SUBJECTS, RUNS, COMMANDS = range(5)
LAYERS = {
    "critplane_kernels": KERNELS,
    **{path.stem: TYPES for path in (ROOT / "src/critplane").glob("*.py")},
    **dict.fromkeys(["cast_iron", "criteria", "defects", "fitting", "formats"], SUBJECTS),
    **dict.fromkeys(["life", "loading", "mesh", "notch", "tables"], SUBJECTS),
    **dict.fromkeys(["pipeline", "report", "validation", "__init__"], RUNS),
    **dict.fromkeys(["cli", "__main__"], COMMANDS),
}
GATHERS_PUBLIC_NAMES = "critplane.life.__init__"


def part_of(name):
    """The package or top-level module of ours that a dotted name lies in, if any."""
    package, *inner = name.split(".")
    if package != "critplane":
        return package if package == "critplane_kernels" else None
    is_part = inner and (inner[0] in LAYERS or (ROOT / "src/critplane" / inner[0]).is_dir())
    return inner[0] if is_part else "__init__"


def names_imported(source, package):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@pytest.fixture(scope="module")
def imports():
    """Pairs of a module, and a part of ours that it imports from."""
    pairs = set()
    for folder in (ROOT / "src", ROOT / "kernels"):
        for path in folder.rglob("*.py"):
            module = ".".join(path.relative_to(folder).with_suffix("").parts)
            names = names_imported(path.read_bytes(), module.rpartition(".")[0])
            pairs |= {(module, part) for part in map(part_of, names) if part}
    assert ("critplane.criteria.findley", "model") in pairs
    return pairs


def reachable(imports, start):
    found, waiting = set(), [start]
    while waiting:
        if (part := waiting.pop()) not in found:
            found.add(part)
            waiting += [
                used for module, used in imports if part_of(module) == part and module != GATHERS_PUBLIC_NAMES
            ]
    return found


def test_every_package_has_a_layer(imports):
    assert {part_of(module) for module, _ in imports} <= LAYERS.keys()


def test_no_import_points_up(imports):
    upward = {(module, used) for module, used in imports if LAYERS[used] > LAYERS[part_of(module)]}
    assert upward == {(GATHERS_PUBLIC_NAMES, "pipeline")}


def test_the_subjects_form_no_cycle(imports):
    needs = defaultdict(set)
    for module, used in imports:
        if LAYERS[used] == SUBJECTS and used != part_of(module):
            needs[part_of(module)].add(used)
    try:
        TopologicalSorter(needs).prepare()
    except CycleError as error:
        pytest.fail(f"these import each other: {error.args[1]}")


def test_criteria_and_files_never_meet(imports):
    assert not reachable(imports, "criteria") & {"formats", "tables"}
    assert "criteria" not in reachable(imports, "formats")


def test_scripts_for_other_programs_stand_alone(imports):
    assert not {module for module, _ in imports if ".scripts." in module}


def test_help_and_reading_do_not_wait_for_numba():
    code = "import sys, critplane.cli, critplane.formats; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
