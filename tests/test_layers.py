"""What import-linter cannot check of the layers. Its contracts are in pyproject.toml."""

import subprocess
import sys
from graphlib import TopologicalSorter

import grimp


def test_no_files_import_each_other():
    """Also inside functions, and for types alone."""
    graph = grimp.build_graph("critplane", "critplane_kernels", cache_dir=None)
    needs = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert "critplane.study.paths" in needs["critplane.assessments.tracing"]
    TopologicalSorter(needs).prepare()


def test_help_and_reading_do_not_wait_for_numba():
    code = (
        "import sys, critplane.cli as c, critplane.formats; c.invoke(['run', '-h']); print('numba' in "
        "sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split()[-1] == "False"
