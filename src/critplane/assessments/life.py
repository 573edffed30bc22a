"""Cycles to failure by each criterion: from the S-N curves, or from a card calibrated at several lives."""

from dataclasses import dataclass, replace

from ..errors import located, logged, note, silenced
from ..lives.calibrated_life import life_arrays
from ..lives.stress_life import StressLife
from ..material import Material, at_lives
from ..model import Block
from ..options import Options
from ..study.study import MaterialRegion, Study
from .assessment import Arrays, Assessment, Evaluation, Found, Sweep
from .limit import LimitAssessment
from .limit_evaluation import LimitEvaluation


@dataclass
class CurveLife(Evaluation):
    name: str
    limit: LimitEvaluation

    def __post_init__(self) -> None:
        self._life = StressLife(self.limit.applied.criterion, self.limit.choice.material)

    def __call__(self, block: Block) -> Arrays:
        applied, plain_block, divisor = self.limit.unscaled(block)
        life = self._life
        if block.limit_scale is not None and divisor is None:
            life = replace(life, criterion=applied.criterion, scale=block.limit_scale)
        cycles, flags = life.cycles(plain_block.histories, applied.measured(plain_block), applied.options)
        return {"cycles_to_failure": cycles, "flags": flags}


class LifeAssessment(Assessment):
    def __init__(self, options: Options, materials: dict[str, Material], limit: LimitAssessment) -> None:
        self._from_curves: dict[str, list[CurveLife]] = {}
        self._at_lives: dict[str, dict[float, list[LimitEvaluation]]] = {}
        for region, material in materials.items():
            if at_lives(material):
                self._at_lives[region] = _evaluations_at_lives(material, limit, options)
            else:
                self._from_curves[region] = [
                    CurveLife(name, each) for name, each in limit.by_region[region].items()
                ]
        self.names = limit.names

    def evaluations(self, study: Study, region: MaterialRegion) -> list[CurveLife]:
        return self._from_curves.get(region.name, [])

    def complete(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        if region.name in self._at_lives:
            self._add_calibrated_lives(study, region, found, sweep)
        if study.options.cycles:
            for name in self.names:
                found[name]["damage"] = study.options.cycles / found[name]["cycles_to_failure"]

    def _add_calibrated_lives(self, study: Study, region: MaterialRegion, found: Found, sweep: Sweep) -> None:
        """Each life has its own critical distances, so the whole assessment is repeated at each."""
        materials = at_lives(region.material)
        note(f"Lives: assessed again at each of {', '.join(f'{cycles:g}' for cycles in materials)} cycles")
        by_life: dict[str, dict[float, Arrays]] = {name: {} for name in self.names}
        for cycles, material in materials.items():
            with logged():  # the notes are those of the card's own distances
                aged = replace(region, averaged=study.distances.averaged(study.geometry, material))
            for name, arrays in sweep(aged, self._at_lives[region.name][cycles]).items():
                by_life[name][cycles] = {"index": arrays["index"], "flags": arrays["flags"]}
        for name in self.names:
            found[name] |= life_arrays(found[name]["flags"], by_life[name])


def _evaluations_at_lives(
    material: Material, limit: LimitAssessment, options: Options
) -> dict[float, list[LimitEvaluation]]:
    unheld, evaluations = replace(options, hold=None), {}
    kinds = {kind.name: kind.choice_for(material).kind for kind in limit.kinds}
    for cycles, aged in at_lives(material).items():
        with located(f"at {cycles:g} cycles"), silenced():  # the card's own values draw the same warnings
            evaluations[cycles] = [
                replace(LimitEvaluation.for_card(kind, aged, unheld), name=name)
                for name, kind in kinds.items()
            ]
    return evaluations
