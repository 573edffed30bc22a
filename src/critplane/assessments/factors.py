"""The strength factors, as the results show them."""

from dataclasses import replace

import numpy as np

from ..study.study import Study
from .assessment import Assessment, Findings, Found


class FactorAssessment(Assessment):
    def conclude(self, study: Study, found: dict[str, Found], findings: Findings) -> None:
        """A node of several materials or sides shows the factors of the weakest."""
        count, names = len(study.model.node_labels), list(study.regions[0].factors)
        product, factors = np.broadcast_to(1.0, count), {name: np.full(count, np.nan) for name in names}
        if names:
            product = np.full(count, np.nan)
        for region in study.regions if names else ():
            sides = region.sides[np.argsort(-region.strength_factor[region.sides])]  # the last one stays
            sides = sides[~(region.strength_factor[sides] > product[study.geometry.node_of[sides]])]
            product[study.geometry.node_of[sides]] = region.strength_factor[sides]
            for name in names:
                factors[name][study.geometry.node_of[sides]] = region.factors[name][sides]
        for name, result in findings.results.items():
            findings.results[name] = replace(result, strength_factor=product, factors=factors)
