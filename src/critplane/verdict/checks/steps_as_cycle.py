"""Unit load cases without their table would pass for a mild cycle."""

from collections.abc import Iterator

from ...errors import Doubt
from ..evidence import Evidence

_LEAST_CASES = 3  # two steps are mostly the extremes of a cycle


def check(evidence: Evidence) -> Iterator[Doubt]:
    names = evidence.model.step_names
    solver_steps = {name.partition(",")[0] for name in names if "increment" in name or "frame" in name}
    if evidence.study.loading.loads is None and len(solver_steps) == len(names) >= _LEAST_CASES:
        message = (
            f"The {len(names)} steps are taken as the instants of one cycle. "
            "If they are unit load cases, give their table with --loads."
        )
        yield evidence.remark("steps_as_cycle", message, could_hide_failure=False)
