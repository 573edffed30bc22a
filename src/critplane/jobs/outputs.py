"""The files that a job writes: maps, the table of pores, a report, and a script for ParaView."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from hashlib import sha256
from pathlib import Path
from tempfile import gettempdir
from typing import Any

from filelock import FileLock, Timeout

from .. import formats
from ..analysis import Analysis
from ..criteria.explanation import Explanation
from ..engine.progress import say
from ..errors import InputError, silenced
from ..files import replacing_together, require_own_file, require_writable
from ..formats.registry import writer_for
from ..options import Options
from ..report.defects import write_pores
from ..report.figures import PAGES, check_page
from ..verdict.outcome import Outcome
from .record import output_fields

_SCRIPT = ".py"
_EXPLAINED = 3  # of the worst map's hot spots; of the others', the first
_SLOW_TO_WRITE = 200_000  # nodes


def named_outputs(options: Options) -> list[Path]:
    return [*options.output, _pore_table(options)] if options.pores else options.output


def written_files(options: Options) -> list[Path]:
    """With the second file that some formats have."""
    files = []
    for output in named_outputs(options):
        if output.suffix.lower() == ".pdf":
            raise InputError(f"{output}: write the report as .html, and print that from a browser.")
        is_map = output in options.output and not _is_view(output)
        files += formats.output_files(output) if is_map else [output]
    return files


def check_outputs(options: Options, inputs: list[Path], has_mesh: bool) -> None:
    """Raise now the InputError that writing would raise after the long work."""
    if options.pores and _pore_table(options).resolve() in map(Path.resolve, options.output):
        raise InputError(
            f"{_pore_table(options)}: the ranked pores go into this file. Choose another output name."
        )
    for path in written_files(options):
        require_writable(path, inputs)
    for path in options.output:
        if not _is_view(path):
            formats.check_output(path, has_mesh=has_mesh)
        elif path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file.")
        elif path.suffix.lower() == _SCRIPT:
            _opened_by(path, options.output)
            require_own_file(path, b"\nSCENE = {")
        else:
            check_page(path)


@contextmanager
def claimed(options: Options) -> Iterator[None]:
    """Keep other runs on this machine from the outputs. The system frees a lock however its run ends."""
    with ExitStack() as locks:
        for path in written_files(options):
            name = sha256(os.fsencode(os.path.normcase(os.path.realpath(path)))).hexdigest()[:24]
            try:
                locks.enter_context(
                    FileLock(Path(gettempdir(), f"critplane-{name}.lock"), timeout=0, mode=0o666)
                )
            except Timeout:
                raise InputError(
                    f"{path}: another run is writing this file. Wait for it, or choose another name."
                ) from None
            except (OSError, NotImplementedError):  # no reason to lose the run
                continue
        yield


def write_outputs(analysis: Analysis, outcome: Outcome, record: dict[str, Any], progress: bool) -> None:
    options, fields = analysis.study.options, output_fields(outcome.model, outcome.results)
    with replacing_together():
        for path in options.output:
            if progress and (path.suffix.lower() in PAGES or len(outcome.excluded) > _SLOW_TO_WRITE):
                say(f"Writing {path}")
            if _is_view(path):
                with silenced():  # the run has given its warnings
                    _write_view(path, analysis, outcome, record)
            else:
                formats.write_result(path, outcome.model, fields, record)
        if options.pores:
            write_pores(_pore_table(options), outcome)


def _write_view(path: Path, analysis: Analysis, outcome: Outcome, record: dict[str, Any]) -> None:
    # Late, since they need SciPy and Jinja.
    from ..report.pages import write_report
    from ..report.paraview import write_script
    from ..study.paths import averaging_paths

    if path.suffix.lower() == _SCRIPT:
        opened = _opened_by(path, analysis.study.options.output)
        write_script(path, opened, outcome, partial(averaging_paths, analysis.study))
    else:
        write_report(path, outcome, record, _explanations(analysis, outcome))


def _explanations(analysis: Analysis, outcome: Outcome) -> list[Explanation]:
    explanations = []
    for rank, shown in enumerate(outcome.worst_first):
        nodes = [spot.node for spot in outcome.hot_spots[shown.name]]
        worst = sorted(nodes, key=lambda node: -shown.values[node])[:1]  # it may be a singular one
        for node in dict.fromkeys(worst + nodes[: 1 if rank else _EXPLAINED]):
            stored = {name: values[node] for name, values in shown.fields.items()}
            if explanation := analysis.explain(shown.name, node, stored):
                explanations.append(explanation)
    return explanations


def _is_view(path: Path) -> bool:
    return path.suffix.lower() in (*PAGES, _SCRIPT)


def _pore_table(options: Options) -> Path:
    return options.output[0].with_name(f"{options.output[0].stem}_pores.csv")


def _opened_by(script: Path, outputs: Sequence[Path]) -> Path:
    for path in outputs:
        if not _is_view(path) and writer_for(path).needs_mesh:
            return path
    raise InputError(
        f"{script}: a script for ParaView opens a map, and the run writes none that ParaView reads. "
        f"Add an output such as {script.with_suffix('.vtu')}."
    )
