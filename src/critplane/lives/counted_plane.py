"""One node counted again, with all that lies on the way."""

import numpy as np

from critplane_kernels.counting.signals import CYCLE_DAMAGE, DETAILS, ENTRIES, FIRST, SECOND, TALLY, WEIGHT

from ..loading.duty_cycle import TRANSITIONS
from ..model import Block
from ..result.counted import CountedPlane
from .damage_counter import DamageCounter, WorstPlanes

_LIVES = np.logspace(0, 12, 121)
_NUDGE = 1e-3


def counted_plane(counter: DamageCounter, block: Block, repeats: float) -> CountedPlane:
    """`block` holds the node."""
    method, duty, nodes = counter.method, counter.duty, counter.valid_stress(block)[1]
    worst = counter.search(nodes)
    ledger = _worst_first(
        worst.signals.ledger[: DETAILS + len(method.details), : int(worst.found[0, ENTRIES])]
    )
    damages, factor = ledger[CYCLE_DAMAGE], 1 / nodes.gains[0]
    signal = nodes.stress[0] @ counter.signal_factors(worst)[0]
    shares = duty.shares(worst.found[:, TALLY:])[0].tolist() if duty.names else []
    with np.errstate(divide="ignore"):
        equivalent = factor * method.amplitude_at(1 / np.where(damages > 0, damages, np.nan))
    return CountedPlane(
        normal=counter.normals(worst)[0],
        signal=signal if counter.loads is None else counter.loads @ signal,
        signal_name=_signal_name(method.ratio, method.strain),
        events=dict(zip(duty.names, duty.bounds.tolist(), strict=False)),
        first=ledger[FIRST],
        second=ledger[SECOND],
        counts=repeats * ledger[WEIGHT],
        damages=damages,
        equivalent=equivalent,
        details=dict(zip(method.details, ledger[DETAILS:], strict=False)),
        curve=(_LIVES, factor * method.amplitude_at(_LIVES)),
        load_factor=float(counter(block, repeats)["load_factor"][0]),
        event_shares=dict(zip([*duty.names, TRANSITIONS], shares, strict=False)),
        channel_shares={} if counter.loads is None else _channel_shares(counter, worst),
        masing=method.masing,
    )


def _worst_first(ledger: np.ndarray) -> np.ndarray:
    """With cycles that are alike as one."""
    ledger = ledger[:, (ledger[WEIGHT] > 0) & (ledger[FIRST] != ledger[SECOND])]
    ledger[[FIRST, SECOND]] = np.sort(ledger[[FIRST, SECOND]], axis=0)
    _, firsts, kinds = np.unique(
        ledger[[FIRST, SECOND, CYCLE_DAMAGE]], axis=1, return_index=True, return_inverse=True
    )
    weights, ledger = np.bincount(kinds.ravel(), ledger[WEIGHT]), ledger[:, firsts]
    ledger[WEIGHT] = weights
    return ledger[:, np.lexsort((ledger[FIRST] - ledger[SECOND], -weights * ledger[CYCLE_DAMAGE]))]


def _signal_name(ratio: float, strain: str | None) -> str:
    if ratio == 1:
        return "normal strain" if strain else "normal stress"
    return f"{2 * (ratio * (1 - ratio)) ** 0.5:.2f} shear + {2 * ratio - 1:.2f} normal stress"


def _channel_shares(counter: DamageCounter, worst: WorstPlanes) -> dict[str, float]:
    """Each one's part in the rise of the damage when all rise alike. One that relieves is negative."""
    stress = worst.nodes.stress
    nudges = _NUDGE * np.eye(stress.shape[1])[:, :, None]
    rows = np.zeros(len(nudges), np.intp)
    with np.errstate(invalid="ignore"):
        rises = counter.recount(worst, rows, stress * (1 + nudges)) - counter.recount(
            worst, rows, stress * (1 - nudges)
        )
    if not 0 < rises.sum() < np.inf:
        return {}
    assert counter.duty.loads is not None
    names = [f"case {case + 1}" for case in range(counter.duty.loads.shape[1])]
    if len(set(counter.duty.channels)) == len(names):
        names = list(counter.duty.channels)
    return dict(zip([*names, "static case"], (rises / rises.sum()).tolist(), strict=False))
