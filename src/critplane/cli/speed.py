"""How fast this machine assesses nodes."""

from time import perf_counter

import numpy as np

from ..api import CriterionLike, assess
from ..loading.superposition import Superposition
from ..material import Material

CHANNELS = {"proportional": 1, "out of phase": 2, "six channels": 6}
_STEEL = Material(
    axial_limit=300,
    torsion_limit=190,
    ultimate_strength=700,
    pulsating_axial_limit=230,
    pulsating_torsion_limit=165,
)
_MOST_NODES = 1 << 20


def nodes_per_second(criterion: CriterionLike, channels: int, threads: int, seconds: float) -> float:
    """On random unit load cases under sinusoids of 64 steps, from a run of at least `seconds`."""
    angle, channel = np.linspace(0, 2 * np.pi, 64, endpoint=False)[:, None], np.arange(channels)
    loads = np.sin((1 + channel // 2) * angle + channel * np.pi / 2) / (1 + channel // 2)

    def timed(nodes: int) -> float:
        stress = Superposition(np.random.default_rng(0).normal(0, 40, (nodes, channels, 6)), loads)
        start = perf_counter()
        assess(stress, _STEEL, criterion, threads=threads)
        return perf_counter() - start

    nodes = 64
    timed(nodes)  # compiles
    while (taken := timed(nodes)) < seconds and nodes < _MOST_NODES:
        nodes *= 3
    return nodes / taken
