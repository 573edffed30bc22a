"""The fatigue limit: each criterion's utilization and safety factor."""

from collections.abc import Sequence
from typing import Any

from ..criteria.choosing import criteria_named
from ..criteria.criterion import find
from ..criteria.custom import Custom
from ..criteria.explanation import Explanation
from ..errors import InputError, located, warn
from ..material import Material, called
from ..notch.calibration.usage import warn_of_other_criteria
from ..options import Options
from ..result import QUANTITIES, Result
from ..study.study import MaterialRegion, Study
from .assessment import Assessment, Findings, Found, Sweep, settings_of
from .limit_evaluation import LimitEvaluation
from .merging import worst_at_nodes
from .tracing import explain_node


class LimitAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material]) -> None:
        self.kinds = criteria_named(options.criterion)
        self.names = [kind.name for kind in self.kinds]
        self.by_region = {name: self._evaluations(material, options) for name, material in materials.items()}

    def _evaluations(self, material: Material, options: Options) -> dict[str, LimitEvaluation]:
        _check_constants(material, self.names)
        evaluations = {kind.name: LimitEvaluation.for_card(kind, material, options) for kind in self.kinds}
        warn_of_other_criteria(material, [each.choice.kind.name for each in evaluations.values()])
        return evaluations

    def evaluations(self, study: Study, region: MaterialRegion) -> list[LimitEvaluation]:
        return list(self.by_region[region.name].values())

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        if study.geometry.has_mesh:
            for evaluation in self.evaluations(study, region):
                for message in evaluation.applied.criterion.surface_notes():
                    warn(message)

    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        for name in self.names:
            arrays = worst_at_nodes(study, found, name)
            quantities: dict[str, Any] = {
                key: arrays[key] for key in (*QUANTITIES, "source") if key in arrays
            }
            findings.results[name] = Result(
                utilization=arrays["severity"],
                **quantities,
                criterion=name,
                settings=self._settings(study, name),
            )

    def own_code(self, study: Study) -> list[str]:
        return [
            each.applied.criterion.digest(region.material)
            for region in study.regions
            for each in self.evaluations(study, region)
            if isinstance(each.applied.criterion, Custom)
        ]

    def explain(self, study: Study, name: str, node: int, stored: dict[str, Any]) -> Explanation:
        return explain_node(study, self.by_region, name, node, stored)

    def _settings(self, study: Study, name: str) -> dict[str, Any]:
        cycles = {"cycles": study.options.cycles} if study.options.cycles else {}
        first = self.by_region[study.regions[0].name][name].applied.options
        return settings_of(
            study,
            lambda region: cycles | self.by_region[region.name][name].settings,
            {"amplitude": first.amplitude, "hold": first.hold},
        )


def _check_constants(material: Material, names: Sequence[str]) -> None:
    """A misspelt table would otherwise leave its criterion with derived constants, silently."""
    for name in material.constants.keys() - set(names):
        try:
            with located(f"{called(material)}, [constants]"):
                find(name)
        except InputError as error:
            warn(f"{error} The table is not used.")
