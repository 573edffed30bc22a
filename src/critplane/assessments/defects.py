"""What a run does about defects at each node: fields of size and hardness, and the allowable size."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import numpy as np

from ..options import CriterionOptions
from ..material.defect_limits import HARDNESS_RANGE, SMALLEST, TRANSITION
from ..defects.scaled_limits import LEAST_SCALE, ScaledLimits
from ..defects.size_law import SizeLaw, hardness_scale
from ..errors import InputError, warn
from ..formats.lazy import LazyArray
from ..loading.stress import real_array
from ..material import Material, called
from ..model import StressArray
from ..result import Flag
from .chunks import Loading
from .defect_evaluation import NEEDED, DefectEvaluation
from .zone import Found, Zone

FIELDS = ("defect_size", "hardness")


class Need(NamedTuple):
    """Of one material."""

    material: Material
    nodes: np.ndarray
    scales: dict[str, np.ndarray]
    """By criterion, the scale that its limits need at those nodes."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Defects:
    """The arguments of `assess_mesh` by the same names. `on_nodes` makes arrays of the first two."""

    defect_size: Any = None
    hardness: Any = None
    allowable_defect: bool = False
    pores: Any = None
    failure_probability: bool = False

    @property
    def has_field(self) -> bool:
        return self.defect_size is not None or self.hardness is not None

    @property
    def needs_body(self) -> bool:
        return self.pores is not None or bool(self.failure_probability)

    @property
    def finds_needed(self) -> bool:
        return bool(self.allowable_defect) or self.needs_body

    def applied(self, zone: Zone, options: CriterionOptions) -> Zone:
        """The zone with criteria that do what is asked, or an InputError if its card cannot serve."""
        if not (self.has_field or self.finds_needed):
            return zone
        material = zone.material
        if self.has_field and options.wants_life:
            raise InputError(
                "S-N curves hold only for the card's own defects and hardness, so a field of either gives "
                "no life. Leave out life and cycles."
            )
        if self.hardness is not None:
            hardness_scale(material, np.ones(1))
        if self.defect_size is not None or self.finds_needed:
            law_of(material)
        if self.failure_probability and not material.defects:
            raise InputError(
                f"the failure probability needs a table [defects.NAME], which {called(material)} lacks. "
                "`critplane fit defects` writes one."
            )
        criteria = {
            name: DefectEvaluation(
                plain.criterion,
                plain.options,
                plain.life,
                ScaledLimits.if_needed(plain.criterion, material),
                self.finds_needed,
            )
            for name, plain in zone.criteria.items()
        }
        return replace(zone, criteria=dict(criteria))

    def on_nodes(self, count: int, node_of: np.ndarray | slice = slice(None)) -> Self:
        fields: dict[str, Any] = {}
        for key in FIELDS:
            if (given := getattr(self, key)) is not None:
                values = np.asarray(real_array(given, key), float)
                if values.shape not in ((), (count,)):
                    raise InputError(f"{key} is shaped {values.shape}. Give one number, or {count}.")
                fields[key] = np.broadcast_to(values, count)[node_of]
        return replace(self, **fields)

    def scaled(self, loading: Loading, material: Material, nodes: np.ndarray, labels: np.ndarray) -> Loading:
        """With the scale of the limits at `nodes`."""
        if not self.has_field:
            return loading
        scale = np.ones(len(labels))
        if self.hardness is not None:
            hardness = self.hardness[nodes]
            _require(
                (hardness > 0) & (hardness < np.inf), "hardness", hardness, labels[nodes], "Give it in HV."
            )
            scale[nodes] *= hardness_scale(material, hardness)
        if self.defect_size is not None:
            scale[nodes] *= _size_scale(material, self.defect_size[nodes], labels[nodes])
        return replace(loading, scale=np.maximum(scale, LEAST_SCALE))

    def finish(self, found: Found, material: Material, nodes: np.ndarray) -> dict[str, np.ndarray]:
        """Add the allowable size and flags. Returns by criterion the scale needed at the card's hardness."""
        needed = {}
        for name, arrays in found.items() if self.has_field or self.finds_needed else ():
            doubtful = np.zeros(len(nodes), bool)
            if self.defect_size is not None:
                doubtful |= law_of(material).is_out_of_range(self.defect_size[nodes])
            if self.finds_needed:
                needed[name] = arrays.pop(NEEDED)
            if self.hardness is not None:
                hardness = self.hardness[nodes]
                doubtful |= (hardness < HARDNESS_RANGE[0]) | (hardness > HARDNESS_RANGE[1])
                if self.finds_needed:
                    needed[name] = needed[name] / hardness_scale(material, hardness)
            if self.allowable_defect:
                arrays["allowable_defect_size"] = law_of(material).allowable(needed[name])
                doubtful |= law_of(material).is_out_of_range(arrays["allowable_defect_size"])
            arrays["flags"] = arrays["flags"] | doubtful * np.uint16(Flag.DEFECT_OUT_OF_RANGE)
        return needed

    def settings(self, material: Material) -> dict[str, Any]:
        settings: dict[str, Any] = {key: "a field" for key in FIELDS if getattr(self, key) is not None}
        if self.defect_size is not None or self.finds_needed:
            settings["defect_transition"] = material.defect_transition or TRANSITION
        return settings


def law_of(material: Material) -> SizeLaw:
    return SizeLaw.of(material, "an assessment of defects")


def assess_at_own_scale(
    found: Found, nodes: np.ndarray, averaged: Loading, assess: Callable[[Loading, np.ndarray], Found]
) -> None:
    """A node that takes a surface node's averaged stress must still meet its own defect and hardness."""
    if averaged.scale is None:
        return
    source = np.arange(len(averaged.scale))
    source[nodes] = next(iter(found.values()))["source"]
    rows = np.flatnonzero(averaged.scale[nodes] != averaged.scale[source[nodes]])
    if not len(rows):
        return
    redirected = replace(
        averaged,
        stress=_taken_from(averaged.stress, source),
        static=None if averaged.static is None else _taken_from(averaged.static, source),
        surface_normals=None if averaged.surface_normals is None else averaged.surface_normals[source],
    )
    for name, arrays in assess(redirected, nodes[rows]).items():
        arrays["flags"] |= found[name]["flags"][rows] & np.uint16(Flag.PATH_LEAVES_BODY)
        for key, values in arrays.items():
            found[name][key][rows] = values


def _taken_from(stress: StressArray, source: np.ndarray) -> StressArray:
    def read_rows(rows: np.ndarray) -> np.ndarray:
        distinct, places = np.unique(source[rows], return_inverse=True)
        return np.asarray(stress[distinct], float)[places]

    return LazyArray((len(source), stress.shape[1], 6), np.dtype(float), read_rows)


def _size_scale(material: Material, sizes: np.ndarray, labels: np.ndarray) -> np.ndarray:
    law = law_of(material)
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
