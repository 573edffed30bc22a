"""The material of each set, and the fields that change its fatigue limits from node to node."""

from collections.abc import Mapping

import numpy as np

from ..defects.scaled_limits import LEAST_SCALE
from ..defects.size_law import SizeLaw, hardness_scale
from ..errors import InputError, warn
from ..material import Material, as_material, called
from ..material.defect_limits import SMALLEST
from ..options import Options
from .fields import over_sides, require_valid
from .geometry import Geometry
from .sets import REST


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


class DefectFields:
    """Defect size and hardness over the sides of nodes. None where the card's own value holds."""

    def __init__(self, options: Options, geometry: Geometry) -> None:
        self._labels = geometry.labels
        self.defect_size = (
            None if options.defect_size is None else over_sides("defect_size", options.defect_size, geometry)
        )
        self.hardness = (
            None if options.hardness is None else over_sides("hardness", options.hardness, geometry)
        )

    def limit_scale(self, material: Material, sides: np.ndarray) -> np.ndarray | None:
        """The factor on the card's fatigue limits. It is 1 beyond the given sides."""
        if self.defect_size is None and self.hardness is None:
            return None
        scale, labels = np.ones(len(self._labels)), self._labels[sides]
        if self.hardness is not None:
            hardness = self.hardness[sides]
            require_valid(
                (hardness > 0) & (hardness < np.inf), "hardness", hardness, labels, "Give it in HV."
            )
            scale[sides] *= hardness_scale(material, hardness)
        if self.defect_size is not None:
            scale[sides] *= _size_scale(material, self.defect_size[sides], labels)
        return np.maximum(scale, LEAST_SCALE)


def _size_scale(material: Material, sizes: np.ndarray, labels: np.ndarray) -> np.ndarray:
    law = size_law(material)
    require_valid(
        sizes >= 0, "defect_size", sizes, labels, "Give a size in µm at every node that is assessed."
    )
    cure = "Without a defect there is no limit: add intrinsic_defect_size to the card."
    require_valid(np.maximum(sizes, law.intrinsic) > 0, "defect_size", sizes, labels, cure)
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
