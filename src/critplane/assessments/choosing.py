"""The assessments that a set of options asks for."""

from ..material import Material
from ..options import Options
from .assessment import Assessment
from .coarse_mesh import CoarseMeshAssessment
from .damage import DamageAssessment
from .defects import DefectAssessment
from .factors import FactorAssessment
from .life import LifeAssessment
from .limit import LimitAssessment
from .static import StaticAssessment


def assessments_for(options: Options, materials: dict[str, Material]) -> list[Assessment]:
    """In the order in which they conclude."""
    if options.damage:
        damage = DamageAssessment(options, materials)
        return [
            CoarseMeshAssessment(damage.names),
            damage,
            FactorAssessment(),
            StaticAssessment(damage.yielding),
        ]
    limit = LimitAssessment(options, materials)
    assessments = [CoarseMeshAssessment(limit.names), limit]
    if options.wants_life:
        assessments.append(LifeAssessment(options, materials, limit))
    if options.has_defect_field or options.needs_allowable_size:
        assessments.append(DefectAssessment(options, materials, limit))
    return [*assessments, FactorAssessment(), StaticAssessment()]
