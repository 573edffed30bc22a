"""A method that counts the normal stress takes the strength in torsion to be that in tension."""

from collections.abc import Iterator

import numpy as np

from ...errors import Doubt
from ...loading.extremes import means_and_amplitudes
from ...model import AS_MATRIX
from ..evidence import Evidence

_BLIND = {"tension", "strain_life"}


def check(evidence: Evidence) -> Iterator[Doubt]:
    names = [shown.name for shown in evidence.maps]
    if not set(names) <= _BLIND or evidence.is_over_limit:
        return
    ratios = np.nan_to_num(evidence.card_value("axial_limit") / evidence.card_value("torsion_limit"), nan=1)
    shares = evidence.measured_in_parts(evidence.load_level * ratios > 1, _torsion_shares)
    could_be = evidence.load_level * np.hypot(np.sqrt(1 - shares), ratios * np.sqrt(shares))
    if (could_be > 1).any():
        node = evidence.worst(evidence.judged, could_be)
        yield evidence.remark(
            "torsion",
            f"At {evidence.place(node)}, with {evidence.value_at(node)}, much of the stress is shear. The "
            f"card's torsion limit is {1 / ratios[node]:.2f} of its axial one, which {' and '.join(names)} "
            "cannot see. Count by shear or findley too, and judge by the worse.",
            node,
            could_hide_failure=True,
        )


def _torsion_shares(histories: np.ndarray) -> np.ndarray:
    """The principal amplitude of the other sign over the greatest: 0 in tension, and 1 in torsion."""
    least, _, greatest = np.linalg.eigvalsh(means_and_amplitudes(histories)[1][:, AS_MATRIX]).T
    size = np.maximum(greatest, -least)
    return np.maximum(np.minimum(greatest, -least), 0) / np.where(size, size, np.inf)
