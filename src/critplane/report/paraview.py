"""The script that opens a result in ParaView: a fixed program, and the scene as plain data."""

import json
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from ..files import replacing
from ..mesh.vectors import unit
from ..model import Model
from ..result import FatigueMap, Flag, flag_counts
from ..verdict.outcome import Outcome
from ..verdict.places import node_name
from .colours import NO_RESULT, STEPS, rgb
from .labels import placed
from .layers import Layer, defect_layer, map_layer
from .skin import Skin
from .views import CloseView, close_view, frame, plane_at, viewpoint

Paths = Callable[[np.ndarray], np.ndarray]
"""For some nodes, the ends of their averaging paths, shaped (paths, 2, 3)."""

_PROGRAM = Path(__file__).parent / "scripts" / "view.py"
_PLACEHOLDER = "SCENE: Entry = {}\n"
_MOST_NEAR_A_SPOT = 60
_WORTH_A_LABEL = 0.3  # of the peak, or of the limit if that is less
_HOT = 0.7  # of a hot spot's own value
# Of each view of the whole part in a picture: its pixels, and the share of its height that the part may fill.
_ROOM = (960, 900, 0.62), (640, 450, 0.76)
_LETTER = 10  # pixels wide


def write_script(path: Path, result: Path, outcome: Outcome, paths: Paths) -> None:
    skin, entries = Skin.from_model(outcome.model), []
    for shown in outcome.worst_first:
        entries.append(_map(outcome, skin, shown, paths))
        if sizes := defect_layer(outcome, shown):
            text = f"{sizes.values[sizes.focus]:.5g} µm"
            entry = _entry(outcome.model, skin, shown, sizes, {sizes.focus: text}, paths)
            caption = [f"smallest {text}, at {node_name(outcome.model, sizes.focus)}"]
            entries.append(
                entry | {"name": sizes.field, "caption": caption, "legend": "µm (dark bears the least)"}
            )
    scene = {
        "result": _relative(result, path.parent),
        "written_in": str(path.parent.resolve()),
        "nodes": len(skin.points),
        "size": skin.size / outcome.model.length_scale,
        "no_result": rgb(NO_RESULT),
        "colour_steps": STEPS,
        "maps": entries,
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


def _map(outcome: Outcome, skin: Skin, shown: FatigueMap, paths: Paths) -> dict[str, Any]:
    model, layer = outcome.model, map_layer(outcome, shown)
    nodes = list(layer.labels)
    hottest = min(shown.values[nodes].max(initial=0), 1)
    texts = {
        node: f"{number}: {shown.values[node]:#.4g}"
        for node, number in layer.labels.items()
        if shown.values[node] >= _WORTH_A_LABEL**shown.exponent * hottest
    }
    entry = _entry(model, skin, shown, layer, texts, paths)
    if (worst := shown.worst_node(~outcome.excluded)) is not None:
        entry["caption"] = [f"greatest {shown.values[worst]:#.4g}, at {node_name(model, worst)}"]
    if any(text.startswith("S") for text in texts.values()):
        entry["caption"].append("S: singular, and so set by the mesh")
    for spot in entry["spots"]:
        if (normal := plane_at(shown, spot["node"])) is not None:
            spot["plane"] = _rounded(frame(normal))
    return entry | {
        "name": shown.name,
        "legend": f"{shown.quantity} ({layer.scale.remark or 'red is above the limit, 1'})",
        "hot": _HOT * float(hottest),
        "paths": _rounded(paths(_near_spots(skin.points, shown, nodes)) / model.length_scale),
    }


def _entry(
    model: Model, skin: Skin, shown: FatigueMap, layer: Layer, texts: dict[int, str], paths: Paths
) -> dict[str, Any]:
    """What a map and its allowable defects both need. `texts` are the labels, by node."""
    to_file, scale, toward = 1 / model.length_scale, layer.scale, viewpoint(skin, layer.focus, list(texts))
    sides = [toward] if skin.is_flat else [toward, -toward]
    return {
        "of": shown.name,
        "field": layer.field,
        "title": layer.title,
        "caption": [],
        "colours": [number for value, colour in scale.stops for number in (value, *rgb(colour))],
        "ticks": scale.ticks,
        "is_logarithmic": int(scale.is_logarithmic),
        "sides": [_side(skin, each, texts, room, to_file) for each, room in zip(sides, _ROOM, strict=False)],
        "close_up": _close_up(
            skin,
            close_view(skin, layer.focus, plane_at(shown, layer.focus)),
            paths(np.array([layer.focus])),
            to_file,
        ),
        "close_title": texts.get(layer.focus, ""),
        "spots": [
            {
                "node": node,
                "value": repr(float(layer.values[node])),
                "at": _rounded(skin.points[node] * to_file),
            }
            for node in texts
        ],
        "flags": [
            {"name": flag.name, "count": count, "values": _sums_with(flag, shown.flags)}
            for flag, count in flag_counts(shown.flags).items()
            if flag != Flag.SCREENED  # its marks would cover the part
        ],
        "paths": [],
    }


def _side(
    skin: Skin, toward: np.ndarray, texts: dict[int, str], room: tuple[int, int, float], to_file: float
) -> dict[str, Any]:
    """A view of the whole part. A leader comes out towards the eye, and then runs before the part."""
    axes, (wide, high, filled) = frame(toward), room
    seen = skin.points @ axes.T
    pixel = (np.ptp(seen[:, :2], axis=0) / [0.76 * wide, filled * high]).max() or 1 / high
    box = pixel * _LETTER * (1 + max(map(len, texts.values()), default=0)), pixel * 3 * _LETTER
    front, labels = seen[:, 2].max() + 0.01 * skin.size, []
    for text, node, place, is_hidden in placed(skin, toward, texts, box):
        back = seen[node, :2] - place
        rim = place + back / np.abs(2.2 * back / box).max()  # the line stops short of the text
        foot = place - [0, pixel * _LETTER]
        line = np.array([seen[node], [*seen[node, :2], front], [*rim, front], [*foot, front]]) @ axes
        *leader, at = _rounded(line * to_file)
        labels.append({"text": text, "is_hidden": int(is_hidden), "leader": leader, "at": at})
    return {
        "at": _rounded((seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes * to_file),
        "height": float(pixel * high * to_file),
        "axes": _rounded(axes),
        "labels": labels,
    }


def _close_up(skin: Skin, view: CloseView, paths: np.ndarray, to_file: float) -> dict[str, Any]:
    """With a path, the part is cut open along it. Otherwise the view is that of the report."""
    node, toward, width, distance = view
    across = toward
    if len(paths):
        along = paths[0, 1] - paths[0, 0]
        width, inward = min(0.25 * skin.size, 7 * float(np.linalg.norm(along))), unit(along)
        if not skin.is_flat:  # which shows its section already
            # The notch's profile: the plane in which the surface near the node bends most.
            is_near = np.linalg.norm(skin.points - skin.points[node], axis=1) < width / 2
            bends = np.cross(unit(skin.normals[is_near[skin.triangles].any(axis=1)]), inward)
            across = np.linalg.eigh(bends.T @ bends + 1e-9 * (np.eye(3) - np.outer(inward, inward)))[1][:, -1]
            across *= np.sign(across @ toward) or 1
            toward = unit(across - 0.3 * inward + 0.15 * np.cross(across, inward))
            distance = -0.004 * width  # a hair behind the path, which would otherwise be half buried
    at = skin.points[node]
    return {
        "at": _rounded(at * to_file),
        "height": width * to_file,
        "axes": _rounded(frame(toward)),
        "cut": _rounded(np.array([(at + distance * across) * to_file, across])) if distance < np.inf else [],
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
