"""Static strength: the greatest stress of each node's history, beside what the material bears once."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..criteria.measures.peaks import PeakFinder
from ..lives.plane_damage import Yielding
from ..loading.signal import AS_TENSOR_STRAIN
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
    loads: np.ndarray
    """Its own rows of the load table, since counted damage keeps them all."""
    material: Material
    yielding: list[Yielding]
    strain: str | None

    name = _NAME

    def __post_init__(self) -> None:
        self._peaks = PeakFinder(self.loads)

    def __call__(self, block: Block) -> Arrays:
        stress = block.histories.stress
        if self.strain:
            stress = stress * AS_TENSOR_STRAIN[self.strain]
        principal, mises = found = self._peaks(stress)
        if self.yielding:
            principal, mises = self._after_yielding(stress)
        if tensile := self.material.ultimate_strength:
            severity = np.maximum(
                principal / tensile, mises / (self.material.compressive_strength or tensile)
            )
        else:
            severity = np.full(len(mises), _NOT_CHECKED)
        as_given = np.abs(found).max(axis=0)
        return {"principal": principal, "mises": mises, "as_given": as_given, "severity": severity}

    def _after_yielding(self, stress: np.ndarray) -> np.ndarray:
        """Instant by instant, since what yields at one relieves no other."""
        history = self.loads @ stress if len(self.loads) else stress
        elastic = PeakFinder(np.empty((0, 0)))(history.reshape(-1, 1, 6))
        local = np.max([yielding(*elastic) for yielding in self.yielding], axis=0)
        return local.reshape(2, *history.shape[:2]).max(axis=2)


@dataclass
class StaticAssessment(Assessment):
    yielding: dict[str, list[Yielding]] = field(default_factory=dict)
    """By region, if every method models it, so that the elastic stress is not that of the part."""

    def evaluations(self, study: Study, region: MaterialRegion) -> list[PeakStress]:
        loads = study.outermost_loads(DEFAULT_TOLERANCE / 10)
        if loads is None:
            loads = np.empty((0, 0))
        elif study.static is not None:
            loads = np.column_stack([loads, np.ones(len(loads))])
        return [PeakStress(loads, region.material, self.yielding.get(region.name, []), study.options.strain)]

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        arrays = worst_at_nodes(study, found, _NAME)
        findings.peaks = Peaks(arrays["principal"], arrays["mises"], arrays["as_given"])
        if any(region.material.ultimate_strength for region in study.regions):
            utilization = np.where(arrays["severity"] == _NOT_CHECKED, np.nan, arrays["severity"])
            for name, result in findings.results.items():
                findings.results[name] = replace(result, static_utilization=utilization)
