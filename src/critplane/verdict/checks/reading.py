"""What the readers have found amiss with the stress, where this run uses it."""

from collections.abc import Iterator

from ...errors import Doubt, warn
from ..evidence import Evidence


def check(evidence: Evidence) -> Iterator[Doubt]:
    study = evidence.study
    for model in study.models:
        are_unit_cases = model is study.model and study.loading.loads is not None
        for caveat in model._caveats:
            if caveat.only_as_history and are_unit_cases:
                continue
            if caveat.nodes is None or evidence.judged[caveat.nodes].any():
                warn(caveat.message)
                yield Doubt(caveat.kind, caveat.message)
