"""Runs other projects' readers in a process of its own, since they may abort or hang on a damaged file.

It is run as a script, and imports nothing of critplane's. It writes records to standard output: the mesh,
and then one for each step. A record is its length in 8 bytes, and an .npz archive with JSON in `about`.
"""

import importlib
import io
import json
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

Record = tuple[dict[str, Any], dict[str, np.ndarray]]
REFUSED = 3
_ANSYS_SHELLS = (181, 281)
_NASTRAN_STRESS = [
    f"STRESS:{name}{place}"
    for name in "X Y Z TXY TYZ TZX X1 Y1 TXY1 X2 Y2 TXY2 T1 L1 L2".split()  # noqa: SIM905
    for place in ("", "@corner", "@ply")
]


class _Ending(io.FileIO):
    """Some of meshio's readers wait for ever for a line that a cut file lacks."""

    ends = 0

    def readinto(self, buffer: Any, /) -> int | None:
        size = super().readinto(buffer)
        self.ends = 0 if size else self.ends + 1
        if self.ends > 100:
            raise EOFError("it ends too soon")
        return size


def meshio_records(path: str, module: str) -> Iterator[Record]:
    read = importlib.import_module(f"meshio.{module}").read
    is_text = module in ("avsucd", "tecplot")
    mesh = read(io.TextIOWrapper(io.BufferedReader(_Ending(path)), errors="replace") if is_text else path)
    about, arrays = _mesh_record(mesh, list(mesh.cell_data))
    fields = {name: values for name, values in mesh.point_data.items() if values.dtype.kind in "fiu"}
    yield about | {"point_data": list(fields)}, arrays | _numbered("point_data", fields)


def ansys_records(path: str) -> Iterator[Record]:
    from meshioplusplus import ansys_rst
    from meshioplusplus.ansys_rst import _ansys_rst as details

    # Its public reader gives neither the node numbers nor the kind of analysis.
    files = details._open(path)
    model, main = details._Model(files, True), files[0]
    about, arrays = _mesh_record(model.mesh, ["ansys:element", "ansys:mat", "ansys:secnum"])
    labels = np.empty(len(model.mesh.points), np.int64)
    labels[list(model.node_index.values())] = list(model.node_index)
    # Unless KEYOPT(8) is 0, it takes only a shell's first surface, though the second follows it.
    layout, routines = model.deck["layout"], model.deck["routine"]
    layered = [
        slot for slot, routine in routines.items() if routine in _ANSYS_SHELLS and layout[slot][2] == 1
    ]
    layout.update({slot: (*layout[slot][:2], 2) for slot in layered})
    about |= {"analysis": main.kan, "sectors": main.n_sectors, "is_layered": bool(layered)}
    about |= {"steps": [(time, *numbers) for _, time, numbers in main.sets]}
    about["left_out"] = sum(place is None for place in model.locs)
    yield about, arrays | {"labels": labels}
    names = ["S", "S@top"]
    for index in range(len(main.sets)):
        if layered:
            mesh = model.mesh
            for name in names:
                mesh.cell_data.pop(name, None)
            model.elements(index, set(names))
        else:
            mesh = ansys_rst.read(path, arrays=names, time_step=index, lenient=True)
        yield _step_record(mesh, model.mesh, names, {})


def nastran_records(path: str) -> Iterator[Record]:
    from meshioplusplus import nastran_op2
    from meshioplusplus.nastran_op2 import _op2 as details

    first = nastran_op2.read(path)
    about, arrays = _mesh_record(first, ["nastran:eid", "nastran:pid"])
    about["properties"] = {
        name.removeprefix("nastran:"): float(values[0])
        for name, values in first.field_data.items()
        if name.endswith((":MID", ":MID1", ":T")) and len(values)
    }
    # Its public reader leaves out the system that each solid's stress is in: the second word of its row.
    file, systems = details._File(path), [np.empty((0, 2), np.int64)]
    for _, info, raw, extra in file.blocks:
        if info[:2] == ("element", "STRESS") and not extra["complex"] and not extra["suffix"]:
            rows = details._ints(file.stream, raw).reshape(-1, info[3])[:, :2].copy()
            if "sort2" in extra:
                rows[:, 0] = details._ints(file.stream, extra["sort2"][2])[0]
            systems.append(np.column_stack([rows[:, 0] // 10, rows[:, 1]]))
    about["unread"] = [name for name in file.skipped if name.startswith("OES")]
    labels = first.point_data.get("nastran:nid", np.arange(1, len(first.points) + 1))
    yield about, arrays | {"labels": labels, "systems": np.unique(np.concatenate(systems), axis=0)}
    for index, step in enumerate(file.steps):
        mesh = nastran_op2.read(path, arrays=_NASTRAN_STRESS, time_step=index)
        yield _step_record(
            mesh, first, _NASTRAN_STRESS, {key: step[key] for key in ("subcase", "analysis", "mode", "time")}
        )


def _mesh_record(mesh: Any, cell_data: list[str]) -> Record:
    starts = np.cumsum([0, *(len(block.data) for block in mesh.cells)])
    element_sets = {
        name: np.concatenate(
            [
                start + np.asarray(() if rows is None else rows, int)
                for start, rows in zip(starts, blocks, strict=False)
            ]
        )
        for name, blocks in mesh.cell_sets.items()
    }
    fields = {name: np.concatenate(mesh.cell_data[name]) for name in cell_data if mesh.cells}
    about = {
        "cells": [block.type for block in mesh.cells],
        "cell_data": list(fields),
        "node_sets": list(mesh.point_sets),
        "element_sets": list(element_sets),
    }
    arrays = {"points": mesh.points} | {
        f"cells/{number}": block.data for number, block in enumerate(mesh.cells)
    }
    for group, values in {
        "cell_data": fields,
        "node_sets": mesh.point_sets,
        "element_sets": element_sets,
    }.items():
        arrays |= _numbered(group, values)
    return about, arrays


def _step_record(mesh: Any, first: Any, names: list[str], about: dict[str, Any]) -> Record:
    is_same = len(mesh.cells) == len(first.cells) and all(
        np.array_equal(one.data, other.data) for one, other in zip(mesh.cells, first.cells, strict=True)
    )
    if not is_same:
        raise ValueError("its steps are not on one mesh")
    fields = {name: np.concatenate(mesh.cell_data[name]) for name in names if name in mesh.cell_data}
    return about | {"cell_data": list(fields)}, _numbered("cell_data", fields)


def _numbered(group: str, arrays: dict[str, Any]) -> dict[str, np.ndarray]:
    return {f"{group}/{number}": np.asarray(values) for number, values in enumerate(arrays.values())}


def _limit_memory(path: str) -> None:
    if sys.platform == "linux":
        import resource

        limit, hard = (4 << 30) + 200 * Path(path).stat().st_size, resource.getrlimit(resource.RLIMIT_DATA)[1]
        resource.setrlimit(resource.RLIMIT_DATA, (limit if hard < 0 else min(limit, hard), hard))


def main(path: str, reader: str) -> int:
    _limit_memory(path)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints gets among the records
    readers = {"ansys": ansys_records, "nastran": nastran_records}
    try:
        for about, arrays in readers[reader](path) if reader in readers else meshio_records(path, reader):
            archive = io.BytesIO()
            np.savez(archive, about=json.dumps(about, default=lambda number: number.item()), **arrays)  # type: ignore[arg-type]
            output.writelines([archive.tell().to_bytes(8, "little"), archive.getvalue()])
            output.flush()
    except Exception as error:
        print(f"\n{' '.join(str(error).split()) or type(error).__name__}", file=sys.stderr)
        return REFUSED
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
