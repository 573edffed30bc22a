"""Which pictures of the part a report shows."""

from typing import Any

import numpy as np

from ..result import FatigueMap
from ..verdict.outcome import Outcome
from .figures import embedded, embedded_photo
from .layers import Layer, defect_layer, map_layer, stress_layer
from .map_plots import MapPictures
from .skin import Skin
from .views import close_view, plane_at

_ON_GREATEST_SHEAR = ("matake", "mcdiarmid", "mwcm", "fatemi_socie")
_PLANE_STRESSES = {"shear_amplitude": "shear amplitude", "normal_stress_max": "greatest normal stress"}


def gallery(outcome: Outcome) -> dict[str, Any]:
    """For the template. The pictures are data URLs, in dictionaries by the name of their map."""
    skin, maps = Skin.from_model(outcome.model), outcome.worst_first
    layers = {shown.name: map_layer(outcome, shown) for shown in maps}
    worst = layers[maps[0].name]
    pictures = MapPictures(skin, worst)
    sides = [False] if skin.is_flat else [False, True]
    defects, ties = {}, {}
    for shown in maps:
        if sizes := defect_layer(outcome, shown):
            facing = MapPictures(skin, sizes)
            defects[shown.name] = [_picture(facing, sizes, side) for side in sides]
        own_plane = outcome.results[shown.name].settings.get("plane")  # of a user's criterion
        if shown.name in _ON_GREATEST_SHEAR or own_plane == "greatest_shear":
            stresses = [stress_layer(outcome, shown, *each) for each in _PLANE_STRESSES.items()]
            facing = MapPictures(skin, layers[shown.name])
            ties[shown.name] = [_picture(facing, each) for each in (layers[shown.name], *stresses)]
    both_sides = [_picture(pictures, worst, side) for side in sides]
    return {
        "worst": both_sides,
        "compared": [both_sides[0], *(_picture(pictures, layers[shown.name]) for shown in maps[1:])],
        "close": _close_ups(skin, outcome, layers),
        "defects": defects,
        "ties": ties,
    }


def _picture(pictures: MapPictures, layer: Layer, opposite: bool = False) -> dict[str, str]:
    return {"title": layer.title, "url": embedded(lambda: pictures.figure(layer, opposite))}


def _close_ups(
    skin: Skin, outcome: Outcome, layers: dict[str, Layer]
) -> dict[tuple[str, int], dict[str, str]]:
    """By map and node. Maps that share a hot spot share its view, so that they compare."""
    from .close_ups import close_up  # late, since it needs Matplotlib

    maps_at: dict[int, list[FatigueMap]] = {}
    for shown in outcome.worst_first:
        for spot in outcome.hot_spots[shown.name]:
            maps_at.setdefault(spot.node, []).append(shown)
    found = {}
    for node, maps in maps_at.items():
        planes = [(layers[each.name], plane_at(each, node)) for each in maps]
        view = close_view(skin, node, next((normal for _, normal in planes if normal is not None), None))
        remarks = [f"{float(f'{view.width:.2g}'):g} mm wide"]
        if view.cut < np.inf:
            remarks.append("cut open")
        if len(skin.triangles) and (above := skin.nearest(node)) != node:
            remarks.append(
                f"{np.linalg.norm(skin.points[above] - skin.points[node]):.3g} mm under this surface"
            )
        for shown, picture in zip(maps, close_up(skin, view, planes), strict=True):
            found[shown.name, node] = {
                "url": embedded_photo(picture),
                "value": f"{shown.values[node]:#.4g}",
                "remarks": ", ".join(remarks),
            }
    return found
