"""The rainflow example of ASTM E1049-85, as the pyYeti and rainflow packages quote it."""

from collections.abc import Iterator

import critplane as cp

from .check import Check, Kind

_SOURCE = "ASTM E1049 example"
SIGNAL = (-2, 1, -3, 5, -1, 3, -4, 4, -2)
_CYCLES_BY_RANGE = {3: 0.5, 4: 1.5, 6: 0.5, 8: 1.0, 9: 0.5}


def checks() -> Iterator[Check]:
    cycles = cp.life.rainflow(SIGNAL)
    for size, count in _CYCLES_BY_RANGE.items():
        ours = cycles.weight[cycles.range == size].sum()
        yield Check(Kind.PRINTED, _SOURCE, f"cycles of range {size}", count, ours, 0)
    yield Check(Kind.PRINTED, _SOURCE, "all cycles", sum(_CYCLES_BY_RANGE.values()), cycles.weight.sum(), 0)
