"""The script that opens a result in ParaView: a fixed program, and the scene as plain data."""

import json
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..files import replacing
from ..mesh.vectors import unit
from ..model import Model
from ..result import FatigueMap, Flag, flag_counts
from ..verdict.outcome import HotSpot, Outcome
from ..verdict.places import node_name
from .colours import NO_RESULT, Scale, rgb
from .skin import Skin, frame

Paths = Callable[[np.ndarray], np.ndarray]
"""For some nodes, the ends of their averaging paths, shaped (paths, 2, 3)."""

_PROGRAM = Path(__file__).parent / "scripts" / "view.py"
_PLACEHOLDER = "SCENE: Entry = {}\n"
_MOST_NEAR_A_SPOT = 60
_WORTH_A_LABEL = 0.3  # of the peak, or of the limit if that is less
_HOT = 0.7  # of a hot spot's own value


def write_script(path: Path, result: Path, outcome: Outcome, paths: Paths) -> None:
    model, maps, spots = outcome.model, outcome.worst_first, outcome.hot_spots
    skin, scale = Skin.from_model(model), Scale.for_maps(maps)
    focus = next((spot.node for spot in spots[maps[0].name]), 0)
    toward, to_file = skin.viewpoint(focus), 1 / model.length_scale
    seen = skin.points @ frame(toward).T * to_file
    scene = {
        "result": _relative(result, path.parent),
        "written_in": str(path.parent.resolve()),
        "nodes": len(model.node_labels),
        "size": skin.size * to_file,
        "axes": _rounded(frame(toward)),
        "middle": _rounded((seen.min(axis=0) + seen.max(axis=0)) / 2 @ frame(toward)),
        "extent": _rounded(np.ptp(seen[:, :2], axis=0) if np.ptp(seen) else np.ones(2)),
        "colours": [number for value, colour in scale.stops for number in (value, *rgb(colour))],
        "no_result": rgb(NO_RESULT),
        "ticks": scale.ticks,
        "is_logarithmic": int(scale.is_logarithmic),
        "scale_remark": scale.remark or "red is above the limit, 1",
        "close_up": _close_up(skin, focus, toward, paths(np.array([focus])), to_file),
        "maps": [
            _map(model, each, spots[each.name], paths, partial(skin.hides, toward=toward)) for each in maps
        ],
    }
    # Literals in ASCII, so that no name can become code.
    lines = "".join(f"    {_literal(key)}: {_literal(value)},\n" for key, value in scene.items())
    program = _PROGRAM.read_text(encoding="utf-8").replace(_PLACEHOLDER, f"SCENE = {{\n{lines}}}\n")
    with replacing(path) as scratch:
        scratch.write_text(program, encoding="ascii")


def _literal(value: Any) -> str:
    """By way of JSON, which lets only plain and finite values through."""
    return ascii(json.loads(json.dumps(value, allow_nan=False)))


def _relative(result: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(result.resolve(), folder.resolve())).as_posix()
    except ValueError:  # on another drive
        return str(result.resolve())


def _rounded(values: np.ndarray) -> Any:
    return np.vectorize(lambda value: float(f"{value:.9g}"), otypes=[float])(values).tolist()


def _close_up(skin: Skin, node: int, toward: np.ndarray, paths: np.ndarray, to_file: float) -> dict[str, Any]:
    """With a path, the part is cut open along it. Otherwise the surface is seen from close by."""
    width, cut = 0.25 * skin.size, []
    if len(paths):
        along = paths[0, 1] - paths[0, 0]
        width, inward = min(width, 7 * float(np.linalg.norm(along))), unit(along)
        # The notch's profile: the plane in which the surface near the node bends most.
        normals = unit(skin.normals())
        is_near = (
            np.linalg.norm(skin.points[skin.triangles] - skin.points[node], axis=2).min(axis=1) < width / 2
        )
        across = np.cross(normals[is_near], inward)
        root = np.linalg.eigh(across.T @ across + 1e-9 * (np.eye(3) - np.outer(inward, inward)))[1][:, -1]
        if abs(toward[2]) < 1:  # a flat model shows its section already
            root *= np.sign(root @ toward) or 1
            cut, toward = _rounded(root), unit(root - 0.3 * inward + 0.15 * np.cross(root, inward))
    return {
        "at": _rounded(skin.points[node] * to_file),
        "width": width * to_file,
        "axes": _rounded(frame(toward)),
        "cut": cut,
    }


def _map(
    model: Model, shown: FatigueMap, hot_spots: list[HotSpot], paths: Paths, is_hidden: Callable[[int], bool]
) -> dict[str, Any]:
    assert model.points is not None
    to_file = 1 / model.length_scale
    nodes = [spot.node for spot in hot_spots]
    normals, near = shown.normal, _near_spots(model.points, shown, nodes)
    hottest = min(shown.values[nodes].max(initial=0), 1)
    spots = [
        {
            "node": node,
            "value": repr(float(shown.values[node])),
            "at": _rounded(model.points[node] * to_file),
            "label": f"{shown.values[node]:#.4g}",
            "is_hidden": int(is_hidden(node)),
            "name": node_name(model, node),
            "normal": [] if normals is None else _rounded(np.nan_to_num(normals[node])),
        }
        for node in nodes
        if shown.values[node] >= _WORTH_A_LABEL**shown.exponent * hottest
    ]
    flags = [
        {"name": flag.name, "count": count, "values": _sums_with(flag, shown.flags)}
        for flag, count in flag_counts(shown.flags).items()
        if flag != Flag.SCREENED  # its marks would cover the part
    ]
    return {
        "name": shown.name,
        "quantity": shown.quantity,
        "spots": spots,
        "flags": flags,
        "hot": _HOT * float(hottest),
        "has_planes": int(normals is not None),
        "paths": _rounded(paths(near) * to_file),
    }


def _sums_with(flag: Flag, flags: np.ndarray) -> list[int]:
    return np.unique(flags[flags & flag != 0]).tolist()


def _near_spots(points: np.ndarray, shown: FatigueMap, spots: list[int]) -> np.ndarray:
    """The hot nodes nearest to each hot spot that hold their own result."""
    nodes, found = np.arange(len(points)), [np.empty(0, np.int64)]
    for spot in spots:
        hot = nodes[shown.holds_own_result & (shown.values >= _HOT * shown.values[spot])]
        found.append(hot[np.argsort(np.linalg.norm(points[hot] - points[spot], axis=1))[:_MOST_NEAR_A_SPOT]])
    return np.unique(np.concatenate(found))
