"""Starting the worker, and reading what it found."""

import io
import json
import os
import subprocess
import sys
import tempfile
import weakref
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any

import numpy as np

from ...errors import InputError
from ...mesh.samples import rows_by_kind
from ..cells import CELL_TYPES, Block, joined_blocks
from ..contents import Mesh
from ..damage import damaged
from . import worker

PATIENCE = 60.0
"""Seconds for each record, and as many more as the file has megabytes."""


class Record:
    def __init__(self, content: bytes) -> None:
        self.arrays = np.load(io.BytesIO(content), allow_pickle=False)
        self.about: dict[str, Any] = json.loads(self.arrays["about"].item())

    def group(self, name: str) -> dict[str, np.ndarray]:
        return {key: self.arrays[f"{name}/{number}"] for number, key in enumerate(self.about[name])}

    def mesh(self) -> Mesh:
        blocks, first, left_out = [], 0, Counter[str]()
        for number, kind in enumerate(self.about["cells"]):
            nodes = self.arrays[f"cells/{number}"]
            rows = np.arange(first, first := first + len(nodes))
            if kind in CELL_TYPES:
                blocks.append(Block(kind, nodes, rows))
            else:
                left_out[kind] += len(nodes)
        mesh = joined_blocks(blocks)
        assert mesh.cell_order is not None
        element_sets = {
            name: rows_by_kind(mesh.cells, np.flatnonzero(np.isin(mesh.cell_order, rows)))
            for name, rows in self.group("element_sets").items()
        }
        return replace(
            mesh,
            points=self.arrays["points"],
            node_labels=self.arrays.get("labels"),
            left_out=left_out,
            node_sets={name: nodes for name, nodes in self.group("node_sets").items() if len(nodes)},
            element_sets={name: rows for name, rows in element_sets.items() if rows},
        )


class Records:
    """They stay in a temporary file until they are asked for."""

    def __init__(self, path: Path, reader: str, package: str, install: str) -> None:
        if find_spec(package) is None:
            raise InputError(f"reading {path.suffix} files needs {package}. Run: pip install '{install}'")
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)
        _run(path, reader, self._file)
        self._spans: list[tuple[int, int]] = []
        self._file.seek(0)
        while size := int.from_bytes(self._file.read(8), "little"):
            self._spans.append((self._file.tell(), size))
            self._file.seek(size, os.SEEK_CUR)

    def __len__(self) -> int:
        return len(self._spans)

    def __getitem__(self, index: int) -> Record:
        start, size = self._spans[index]
        self._file.seek(start)
        return Record(self._file.read(size))


def _run(path: Path, reader: str, output: IO[bytes]) -> None:
    command = [sys.executable, "-P", worker.__file__, str(path.absolute()), reader]
    patience, written = PATIENCE + path.stat().st_size / 1e6, 0
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=log) as process,
    ):
        try:
            while process.poll() is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(patience)
                if process.poll() is None and written == (written := os.fstat(output.fileno()).st_size):
                    raise damaged(f"its reader made no progress in {patience:.0f} s")
        finally:
            process.kill()
        if process.returncode:
            log.seek(max(log.seek(0, os.SEEK_END) - 400, 0))
            said = log.read().decode(errors="replace").strip().rpartition("\n")[2].rstrip(".")
            if process.returncode == worker.UNSUPPORTED:
                raise InputError(f"{said}.")
            reason = said if process.returncode == worker.REFUSED else f"status {process.returncode}"
            raise InputError(
                f"its reader stopped: {reason}. The file is damaged, or of a kind that the reader does not "
                "know. Write it again, or export the stress as .vtu."
            )
