"""Static strength: the greatest stress of each node's history, beside what the material bears once."""

from dataclasses import dataclass, replace

import numpy as np

from critplane_kernels.peaks import peak_stresses

from ..material import Material
from ..model import Block
from ..options import DEFAULT_TOLERANCE
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Evaluation, Findings, Found, Peaks
from .merging import worst_at_nodes

_NAME = "static strength"  # no criterion can have a space in its name
_NOT_CHECKED = -1.0  # and not NaN, which would hide the result of the node's other side


@dataclass
class PeakStress(Evaluation):
    channels: np.ndarray
    """(cases, steps) its own rows of the load table, since counted damage keeps them all."""
    material: Material

    name = _NAME

    def __call__(self, block: Block) -> Arrays:
        found = np.empty((len(block.histories), 2))
        peak_stresses(block.histories.stress, self.channels, found)
        principal, mises = found.T
        if tensile := self.material.ultimate_strength:
            severity = np.maximum(
                principal / tensile, mises / (self.material.compressive_strength or tensile)
            )
        else:
            severity = np.full(len(mises), _NOT_CHECKED)
        return {"principal": principal, "mises": mises, "severity": severity}


class StaticAssessment(Assessment):
    def evaluations(self, study: Study, region: MaterialRegion) -> list[PeakStress]:
        loads = study.outermost_loads(DEFAULT_TOLERANCE / 10)
        if loads is None:
            loads = np.empty((0, 0))
        elif study.static is not None:
            loads = np.column_stack([loads, np.ones(len(loads))])
        return [PeakStress(np.ascontiguousarray(loads.T), region.material)]

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        arrays = worst_at_nodes(study, found, _NAME)
        findings.peaks = Peaks(arrays["principal"], arrays["mises"])
        if any(region.material.ultimate_strength for region in study.regions):
            utilization = np.where(arrays["severity"] == _NOT_CHECKED, np.nan, arrays["severity"])
            for name, result in findings.results.items():
                findings.results[name] = replace(result, static_utilization=utilization)
