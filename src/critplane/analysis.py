"""The one way from a question to its answer, which every entry point takes.

options -> study -> engine(assessments) -> results -> verdict
"""

from typing import Any

import numpy as np

from .assessments.choosing import assessments_for
from .criteria.explanation import Explanation
from .engine.checkpoint import Checkpoint
from .engine.cluster import Cluster
from .engine.engine import Engine
from .errors import collected_doubts, warn
from .model import Model
from .options import Options
from .result import Flag
from .study.strengths import materials_of
from .study.study import Study
from .verdict.judging import judge
from .verdict.outcome import Outcome


class Analysis:
    """Making one checks all that can be checked, and reads the files. `run` does the long work."""

    def __init__(self, options: Options, model: Model | None = None) -> None:
        with collected_doubts() as self._doubts:
            materials = materials_of(options)
            self.assessments = assessments_for(options, materials)
            self.study = Study(options, materials, model)

    @property
    def names(self) -> list[str]:
        """Of the maps that it will make."""
        return list(dict.fromkeys(name for each in self.assessments for name in each.names))

    def run(
        self, progress: bool = False, checkpoint: Checkpoint | None = None, cluster: Cluster | None = None
    ) -> Outcome:
        with collected_doubts() as doubts:
            findings = Engine(self.study, progress, checkpoint, cluster).run(self.assessments)
        flags = next(iter(findings.results.values())).flags
        if invalid := np.count_nonzero(flags & Flag.INVALID_STRESS):
            warn(
                f"{invalid} of {len(flags)} nodes have missing, NaN or infinite stress. "
                "Their results are NaN, and they are flagged INVALID_STRESS."
            )
        return judge(self.study, findings, [*self._doubts, *doubts])

    def explain(self, name: str, node: int, stored: dict[str, Any]) -> Explanation | None:
        """`stored` holds the map's values at the node. None if they cannot be traced."""
        explanations = (each.explain(self.study, name, node, stored) for each in self.assessments)
        return next(filter(None, explanations), None)
