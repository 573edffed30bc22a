"""The outputs that are for people: the report, and the script for ParaView."""

from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import catch_warnings

import numpy as np

from ..errors import InputError, InputWarning
from ..files import require_writable
from ..formats.registry import writer_for
from ..report.figures import require_matplotlib
from ..report.markup import PAGES

if TYPE_CHECKING:
    from ..report.explanation import Explanation
    from .running import Setup

_SCRIPT = ".py"


def is_view(path: Path) -> bool:
    return path.suffix.lower() in (*PAGES, _SCRIPT)


def check_view(path: Path, outputs: Sequence[Path], inputs: Sequence[Path]) -> None:
    """Raise now the InputError that `write_views` would raise after the long work."""
    require_writable(path, inputs)
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Name a file.")
    if path.suffix.lower() == _SCRIPT:
        _opened_by(path, outputs)
    else:
        require_matplotlib(path)


def _opened_by(script: Path, outputs: Sequence[Path]) -> Path:
    for path in outputs:
        if not is_view(path) and writer_for(path).needs_mesh:
            return path
    raise InputError(
        f"{script}: a script for ParaView opens a map, and the run writes none that ParaView reads. "
        f"Add an output such as {script.with_suffix('.vtu')}."
    )


def write_views(
    outputs: Sequence[Path], setup: "Setup", results: Mapping[str, Any], record: dict[str, Any]
) -> None:
    if any(map(is_view, outputs)):
        with catch_warnings(action="ignore", category=InputWarning):  # the run has given them
            _write(outputs, setup, results, record)


def _write(
    outputs: Sequence[Path], setup: "Setup", results: Mapping[str, Any], record: dict[str, Any]
) -> None:
    # Late, since they need SciPy.
    from ..report.maps import Map
    from ..report.page import write_report
    from ..report.paraview import write_script
    from ..report.skin import Skin
    from .tracing import QUOTED, Tracer

    model, tracer = setup.model, cache(lambda: Tracer(setup))
    maps = [Map.of(model, name, result) for name, result in results.items()]
    skin = None if model.points is None else Skin.of(model)

    def explain(name: str, node: int) -> "Explanation":
        arrays = {key: getattr(results[name], key) for key in QUOTED}
        return tracer().explain(
            name, node, {key: each[node] for key, each in arrays.items() if each is not None}
        )

    def paths(nodes: np.ndarray) -> np.ndarray:
        return tracer().paths(nodes) if setup.notches.method else np.empty((0, 2, 3))

    for path in filter(is_view, outputs):
        if path.suffix.lower() == _SCRIPT:
            assert skin is not None
            write_script(path, _opened_by(path, outputs), model, maps, skin, paths)
        else:
            write_report(path, model, maps, skin, record, explain)
