"""Runs other projects' readers in a process of its own, since they may abort or hang on a damaged file.

It is run as a script, and imports nothing of critplane's. It writes records to standard output: the mesh,
and then one for each step. A record is its length in 8 bytes, and an .npz archive with JSON in `about`.
"""

import importlib
import io
import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

Record = tuple[dict[str, Any], dict[str, np.ndarray]]
REFUSED, UNSUPPORTED = 3, 4
_ANSYS_CONTACT = range(169, 178)
_ANSYS_STRESS, _ANSYS_ANGLES, _ANSYS_NO_VALUE = 2, 9, 2.0**100  # the records ENS and EUL
# What the library says of files that are sound, and the cure.
_CURES = {
    r"zlib-compressed|sparse record .* has size": "Its compression cannot be read: solve with /FCOMP,RST,0",
    r"(distributed|same) solve": "Give the combined file",
    r"no GEOM1": "Put its deck beside it, under the same name and ending in .bdf",
}
_GEOMETRY_CURE = "Solve with PARAM,POST,-1 and PARAM,OGEOM,YES, so that the .op2 file holds the mesh"
_NASTRAN_STRESS = [
    f"STRESS:{name}{place}"
    for name in "X Y Z TXY TYZ TZX X1 Y1 TXY1 X2 Y2 TXY2 T1 L1 L2".split()  # noqa: SIM905
    for place in ("", "@corner", "@ply")
]


class UnsupportedError(Exception):
    """The file is sound, but cannot be read. The message has the cause and the cure."""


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
    about, arrays = _mesh_record(model.mesh, ["ansys:element", "ansys:type", "ansys:mat", "ansys:secnum"])
    # It adds the mid-side nodes that an element was meshed without. They are numbered after the others.
    labels = np.array(model.deck["node_ids"], np.int64)
    about["added_nodes"] = len(model.mesh.points) - len(labels)
    labels = np.append(labels, labels.max(initial=0) + 1 + np.arange(about["added_nodes"]))
    about |= {"analysis": main.kan, "sectors": main.n_sectors}
    about |= {"steps": [(time, *numbers) for _, time, numbers in main.sets]}
    elements, routines = model.deck["elements"], model.deck["routine"]
    about["membranes"] = [slot for slot, options in model.deck["keyopt"].items() if options[1] == 1]
    about["left_out"] = sum(
        place is None and routines[element["slot"]] not in _ANSYS_CONTACT
        for element, place in zip(elements, model.locs, strict=True)
    )
    yield about, arrays | {"labels": labels}

    for index in range(len(main.sets)):
        # Its quick reader knows only the plainest layouts, so try one element of each type and section.
        tried = list(_ansys_elements(model, index, one_of_each=True))
        step = {"has_turned_layers": any(layer_angles.any() for _, _, layer_angles in tried)}
        record = None
        if all(len(stress) == model.deck["layout"][elements[n]["slot"]][2] for n, stress, _ in tried):
            with suppress(Exception):  # since 2025, displacements are compressed in a way that stops it
                mesh = ansys_rst.read(path, arrays=["S", "S@top"], time_step=index, lenient=True)
                record = _step_record(mesh, model.mesh, ["S", "S@top"], step)
        if record is None:
            surfaces = _ansys_surfaces(model, index)
            record = step | {"cell_data": list(surfaces)}, _numbered("cell_data", surfaces)
        yield record


def _ansys_surfaces(model: Any, index: int) -> dict[str, np.ndarray]:
    """(cells, 8, 6) for each surface of a shell, or layer of a solid. NaN where there is none."""
    starts = np.cumsum([0, *(len(block.data) for block in model.mesh.cells)])
    surfaces: list[np.ndarray] = []
    for number, stress, _ in _ansys_elements(model, index, one_of_each=False):
        block, row, slots = model.locs[number]
        corners = [slot for slot in slots if slot < stress.shape[1]]
        while len(surfaces) < len(stress):
            surfaces.append(np.full((starts[-1], 8, 6), np.nan))
        for surface, values in zip(surfaces, stress, strict=False):
            surface[starts[block] + row, : len(corners)] = values[corners]
    return {f"S{number}": surface for number, surface in enumerate(surfaces)}


def _ansys_elements(model: Any, index: int, *, one_of_each: bool) -> Iterator[tuple[int, Any, Any]]:
    """For each element with stress: its number, that as (surfaces, corners, 6), and its layers' angles."""
    from meshioplusplus.ansys_rst._ansys_rst import _euler_to_global

    seen = set()
    for file, first in zip(model.files, model.offsets, strict=True):
        base, offsets = file.element_tables(index) or (0, ())
        for number, offset in zip(range(first, len(model.locs)), offsets, strict=False):
            place, element = model.locs[number], model.deck["elements"][number]
            kind = element["slot"], element["secnum"]
            if place is None or not offset or (one_of_each and kind in seen):
                continue
            table, corners = base + int(offset), model.deck["layout"][element["slot"]][1]
            width = 6 if file.sparse_ens else 11
            stored = file.element_record(table, _ANSYS_STRESS)
            if model.mesh.cells[place[0]].dim < 2 or stored is None or not 0 < corners * width <= len(stored):
                continue
            stored = stored[: len(stored) - len(stored) % (corners * width)].reshape(-1, corners, width)
            stress = np.where(np.abs(stored) == _ANSYS_NO_VALUE, np.nan, stored)[..., :6]
            # Three angles for each corner, or for the whole element, and then one for each layer.
            angles = file.element_record(table, _ANSYS_ANGLES)
            angles = np.zeros(3) if angles is None or len(angles) < 3 else angles
            count = 3 * corners if len(angles) >= 3 * corners else 3
            if angles[:count].any():
                turn = np.reshape(list(map(_euler_to_global, angles[:count].reshape(-1, 3))), (-1, 3, 3))
                matrices = turn @ stress[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ turn.swapaxes(1, 2)
                stress = matrices[..., [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]]
            seen.add(kind)
            yield number, stress, angles[count:]


def nastran_deck_records(path: str) -> Iterator[Record]:
    deck = _nastran_deck(path)
    about, arrays = _mesh_record(deck, [])
    yield about, arrays | {"labels": deck.points_id}


def _nastran_deck(path: str) -> Any:
    from meshioplusplus.nastran._nastran import read

    try:
        deck = read(path)
    except Exception as error:
        raise UnsupportedError(
            f"cannot read {Path(path).name} ({error}). An INCLUDE is not followed. {_GEOMETRY_CURE}"
        ) from None
    has_default_system = re.search(rb"(?im)^GRDSET(,[^,]*, *| {10,17})[1-9]", Path(path).read_bytes())
    if has_default_system or np.any(deck.point_data.get("nastran:ref", 0)):
        raise UnsupportedError(f"{Path(path).name} has GRIDs in local coordinate systems. {_GEOMETRY_CURE}")
    return deck


def nastran_records(path: str) -> Iterator[Record]:
    from meshioplusplus import nastran_op2
    from meshioplusplus.nastran_op2 import _op2 as details

    file = details._File(path)
    deck_path = None if details._read_grids(file.stream, file.tables)[0] else details._sibling_deck(path)[0]
    deck = deck_path and _nastran_deck(deck_path)
    first = nastran_op2.read(path)
    if deck:  # an element's property is its own number, unless it names one
        named = deck.cell_data.get("nastran:ref", deck.cells_id)
        by_element = dict(zip(np.concatenate(deck.cells_id), np.concatenate(named), strict=True))
        blocks = first.cell_data["nastran:eid"]
        first.cell_data["nastran:pid"] = [[by_element[each] or each for each in block] for block in blocks]
    about, arrays = _mesh_record(first, ["nastran:eid", "nastran:pid"])
    about["deck"] = deck_path and Path(deck_path).name
    about["properties"] = {
        name.removeprefix("nastran:"): float(values[0])
        for name, values in first.field_data.items()
        if name.endswith((":MID", ":MID1", ":T")) and len(values)
    }
    # Its public reader leaves out the system that each solid's stress is in: the second word of its row.
    systems = [np.empty((0, 2), np.int64)]
    for _, info, raw, extra in file.blocks:
        if info[:2] == ("element", "STRESS") and not extra["complex"] and not extra["suffix"]:
            rows = details._ints(file.stream, raw).reshape(-1, info[3])[:, :2].copy()
            if "sort2" in extra:
                rows[:, 0] = details._ints(file.stream, extra["sort2"][2])[0]
            systems.append(np.column_stack([rows[:, 0] // 10, rows[:, 1]]))
            # Rods, springs and the like have short rows, and some of their cards are not read.
            if deck and info[3] > 10 and (lacking := set(systems[-1][:, 0]) - by_element.keys()):
                raise UnsupportedError(
                    f"element {min(lacking)} is not in {about['deck']}, which stands in for its mesh. That "
                    f"is another deck, or has an INCLUDE, which is not followed. {_GEOMETRY_CURE}"
                )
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
    readers = {"ansys": ansys_records, "nastran": nastran_records, "nastran_deck": nastran_deck_records}
    try:
        for about, arrays in readers[reader](path) if reader in readers else meshio_records(path, reader):
            archive = io.BytesIO()
            np.savez(archive, about=json.dumps(about, default=lambda number: number.item()), **arrays)  # type: ignore[arg-type]
            output.writelines([archive.tell().to_bytes(8, "little"), archive.getvalue()])
            output.flush()
    except Exception as error:
        said = " ".join(str(error).split()) or type(error).__name__
        cures = [cure for sign, cure in _CURES.items() if re.search(sign, said)]
        print(f"\n{said.partition('; looked for')[0]}", *cures, sep=". ", file=sys.stderr)
        return UNSUPPORTED if cures or isinstance(error, UnsupportedError) else REFUSED
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
