"""Casting defects: the size that each node can bear, and what that means for the whole part."""

from dataclasses import dataclass, replace

import numpy as np

from ..criteria.applied import AppliedCriterion
from ..defects.scaled_limits import ScaledLimits
from ..defects.size_law import hardness_scale
from ..errors import InputError
from ..material import Material, called
from ..material.defect_limits import HARDNESS_RANGE
from ..model import Block
from ..options import Options
from ..result import Flag
from ..study.strengths import size_law
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Evaluation, Findings, Found, Sweep
from .limit import LimitAssessment


@dataclass
class NeededScale(Evaluation):
    """The factor on the card's limits that brings each node to them."""

    name: str
    applied: AppliedCriterion
    limits: ScaledLimits | None

    def __call__(self, block: Block) -> Arrays:
        applied = self.applied
        if self.limits:
            return {
                "needed_scale": self.limits.needed(block.histories, applied.measured(block), applied.options)
            }
        unheld = replace(applied, options=replace(applied.options, hold=None))
        return {"needed_scale": unheld.arrays(block)["utilization"]}


class DefectAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material], limit: LimitAssessment) -> None:
        if options.has_defect_field and options.wants_life:
            raise InputError(
                "S-N curves hold only for the card's own defects and hardness, so a field of either gives "
                "no life. Leave out life and cycles."
            )
        for material in materials.values():
            _check_card(material, options)
        self.names, self._limit = limit.names, limit

    def evaluations(self, study: Study, region: MaterialRegion) -> list[NeededScale]:
        if study.options.asks_of_whole_part and region is study.regions[0]:
            from .whole_part import WholePart  # late, since it needs SciPy

            self._whole_part = WholePart(study)  # before the long work, since it may refuse
        if not study.options.needs_allowable_size:
            return []
        return [
            NeededScale(each.name, each.applied, each.limits)
            for each in self._limit.evaluations(study, region)
        ]

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        material, fields = region.material, study.fields
        out_of_range, from_hardness = np.zeros(len(region.sides), bool), np.ones(1)
        if fields.defect_size is not None:
            out_of_range |= size_law(material).is_out_of_range(fields.defect_size[region.sides])
        if fields.hardness is not None:
            hardness = fields.hardness[region.sides]
            out_of_range |= (hardness < HARDNESS_RANGE[0]) | (hardness > HARDNESS_RANGE[1])
            from_hardness = hardness_scale(material, hardness)
        for name in self.names:
            arrays = found[name]
            arrays["flags"][out_of_range] |= np.uint16(Flag.DEFECT_OUT_OF_RANGE)
            if study.options.needs_allowable_size:
                arrays["needed_scale"] /= from_hardness * region.strength_factor[region.sides]
            if study.options.allowable_defect:
                law = size_law(material)
                sizes = arrays["allowable_defect_size"] = law.allowable(arrays["needed_scale"])
                arrays["flags"][law.is_out_of_range(sizes)] |= np.uint16(Flag.DEFECT_OUT_OF_RANGE)

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        if not study.options.asks_of_whole_part:
            return
        for name in self.names:
            needed = [found[region.name][name]["needed_scale"] for region in study.regions]
            findings.results[name] = replace(
                findings.results[name], **self._whole_part.findings(name, needed)
            )
        if study.options.pores is not None:
            findings.pore_danger = self._whole_part.pore_danger


def _check_card(material: Material, options: Options) -> None:
    if options.hardness is not None:
        hardness_scale(material, np.ones(1))
    if options.defect_size is not None or options.needs_allowable_size:
        size_law(material)
    if options.failure_probability and not material.defects:
        raise InputError(
            f"the failure probability needs a table [defects.NAME], which {called(material)} lacks. "
            "`critplane fit defects` writes one."
        )
