"""The material of each set, and the fields that change its fatigue limits from node to node."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ..defects.scaled_limits import LEAST_SCALE
from ..defects.size_law import SizeLaw, hardness_scale
from ..errors import InputError, located, note, warn
from ..formats.scalars import nodal_scalars, split_source
from ..loading.stress import real_array
from ..material import Material, as_material, called
from ..material.defect_limits import SMALLEST
from ..model import Model
from ..options import Options
from ..tables.cells import words
from .geometry import Geometry
from .sets import REST

_WORSE = {"defect_size": np.fmax, "hardness": np.fmin}
_UNITS: dict[str, dict[str, float]] = {
    "defect_size": {"": 1, "um": 1, "µm": 1, "μm": 1, "mm": 1e3, "m": 1e6},
    "hardness": {"": 1, "hv": 1},
}


def materials_of(options: Options) -> dict[str, Material]:
    """By the name of a set, or REST."""
    given = dict(options.materials)
    if isinstance(options.material, Mapping):
        given |= options.material
    elif options.material is not None:
        given[REST] = options.material
    if not given:
        raise InputError("no material is given. Name one, such as EN-GJS-700-2.")
    return {name: as_material(each) for name, each in given.items()}


def size_law(material: Material) -> SizeLaw:
    return SizeLaw.of(material, "an assessment of defects")


class StrengthFields:
    """Defect size and hardness over the sides of nodes. None where the card's own value holds."""

    def __init__(self, options: Options, geometry: Geometry) -> None:
        self._labels = geometry.labels
        self.defect_size = _field("defect_size", options.defect_size, geometry)
        self.hardness = _field("hardness", options.hardness, geometry)

    def limit_scale(self, material: Material, sides: np.ndarray) -> np.ndarray | None:
        """The factor on the card's fatigue limits. It is 1 beyond the given sides."""
        if self.defect_size is None and self.hardness is None:
            return None
        scale, labels = np.ones(len(self._labels)), self._labels[sides]
        if self.hardness is not None:
            hardness = self.hardness[sides]
            _require((hardness > 0) & (hardness < np.inf), "hardness", hardness, labels, "Give it in HV.")
            scale[sides] *= hardness_scale(material, hardness)
        if self.defect_size is not None:
            scale[sides] *= _size_scale(material, self.defect_size[sides], labels)
        return np.maximum(scale, LEAST_SCALE)


def _field(key: str, given: Any, geometry: Geometry) -> np.ndarray | None:
    if given is None:
        return None
    if isinstance(given, str):
        given = _read_field(key, given, geometry.model)
    values, count = np.asarray(real_array(given, key), float), len(geometry.model.node_labels)
    if values.shape not in ((), (count,)):
        raise InputError(f"{key} is shaped {values.shape}. Give one number, or {count}.")
    if not values.shape:
        note(f"Field {key}: {values:g} at every node")
    return np.broadcast_to(values, count)[geometry.node_of]


def _read_field(key: str, source: str, model: Model) -> np.ndarray:
    """A field that names no file is in the first file of the results."""
    file, name = split_source(source)
    with located(key):
        if not (file or model.files):
            raise InputError(f"there is no file to take the field {name!r} from. Give numbers.")
        values, unit = nodal_scalars(Path(file or model.files[0]), name, model, _WORSE[key])
        if words(unit) not in _UNITS[key]:
            raise InputError(f"{source} is in {unit}. Give sizes in µm, and hardness in HV.")
    values = values * _UNITS[key][words(unit)]
    note(f"Field {key}: {source}, from {np.fmin.reduce(values):.4g} to {np.fmax.reduce(values):.4g}")
    return values


def _size_scale(material: Material, sizes: np.ndarray, labels: np.ndarray) -> np.ndarray:
    law = size_law(material)
    _require(sizes >= 0, "defect_size", sizes, labels, "Give a size in µm at every node that is assessed.")
    cure = "Without a defect there is no limit: add intrinsic_defect_size to the card."
    _require(np.maximum(sizes, law.intrinsic) > 0, "defect_size", sizes, labels, cure)
    if 0 < sizes.max(initial=0) < SMALLEST:
        warn(
            f"defect_size is at most {sizes.max():.3g}, which looks like mm or a porosity. It is taken as µm."
        )
    scale = law.scale(sizes)
    if not law.intrinsic and scale.max(initial=0) > 1.001:
        warn(
            f"defects as small as {sizes.min():.4g} µm raise the limits of {called(material)} by up to "
            f"{100 * (scale.max() - 1):.0f} %. To bound that, add intrinsic_defect_size to the card."
        )
    return scale


def _require(valid: np.ndarray, key: str, values: np.ndarray, labels: np.ndarray, cure: str) -> None:
    if not valid.all():
        first = values[~valid][0]
        raise InputError(
            f"{key} is {'missing' if np.isnan(first) else format(first, 'g')} at node {labels[~valid][0]}, "
            f"and unusable at {np.count_nonzero(~valid)} nodes in all. {cure}"
        )
