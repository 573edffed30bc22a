"""Where the two fatigue limits are nearly equal, Findley's weight lets a static stress fail."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt, warn
from ...model import normal_stress_factors
from ..evidence import Evidence


def check(evidence: Evidence) -> Iterator[Doubt]:
    findley = next(
        (shown for shown in evidence.maps if shown.name == "findley" and "utilization" in shown.fields), None
    )
    node = None if findley is None else findley.worst_node(evidence.judged)
    if findley is None or findley.normal is None or node is None or findley.values[node] <= evidence.limit:
        return
    region = evidence.region_at(node)
    settings = evidence.findings.results["findley"].settings
    constants = settings.get("sets", {}).get(region.name, settings)["constants"]
    failing_stress = constants["limit"] / max(constants["weight"], 1e-12)
    factors = normal_stress_factors(findley.normal[node])
    always_there = evidence.measured(evidence.only(node), lambda each: (each @ factors).min(axis=1))[node]
    if failing_stress < (region.material.ultimate_strength or np.inf) and always_there > failing_stress / 2:
        message = (
            f"findley's weight of {constants['weight']:.2g} on the normal stress lets a static stress of "
            f"{failing_stress:.3g} MPa fail, and most of its utilization at {evidence.place(node)} is "
            "static. "
            "Compare with modified_swt."
        )
        warn(message)
        yield evidence.remark("findley_weight", message, node, could_hide_failure=False)
