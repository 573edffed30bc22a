"""Counting at a single point: one signal, or a history of stress tensors."""

from typing import Any, NamedTuple

import numpy as np

from .. import cast_iron
from ..cast_iron.hysteresis import Response
from ..cast_iron.lives import Life, missing_life_keys
from ..errors import InputError
from ..lives.damage_result import DamageResult
from ..lives.miner import SignalDamage, signal_damage
from ..loading.signal_table import Signal
from ..material import Material
from ..schema import as_key
from .damage_maps import damage


class Counted(NamedTuple):
    signal: Signal | None
    """What was counted, unless that was shear."""
    found: SignalDamage | Life | Response | None
    on_plane: DamageResult | None = None


def count_signal(
    signal: Signal, material: Material, method: str | None, miner: str | None, mean_stress_rule: str | None
) -> Counted:
    """Without a method it is Downing's, and an iron without life constants still gets its loops."""
    name = as_key(method or "downing")
    if name != "downing" and signal.kind == "strain":
        raise InputError(f"{method} cannot count strain. Give stress, or use --damage downing.")
    if name == "tension":
        return Counted(
            signal, signal_damage(signal.values, material, miner=miner, mean_stress_rule=mean_stress_rule)
        )
    if name != "downing" or miner or mean_stress_rule:
        history = np.zeros((1, len(signal.values), 6))
        history[0, :, 0] = signal.values
        return count_history(history, material, name, miner, mean_stress_rule)
    given: dict[str, Any] = {signal.kind: signal.values}
    if method is None and missing_life_keys(material):
        return Counted(signal, cast_iron.response(material, **given))
    return Counted(signal, cast_iron.life(material, **given))


def count_history(
    history: np.ndarray, material: Material, method: str, miner: str | None, mean_stress_rule: str | None
) -> Counted:
    """Elastic stress shaped (1, steps, 6): its worst plane, and the cycles of the normal stress there."""
    result = damage(history, material, method, miner=miner, mean_stress_rule=mean_stress_rule, threads=1)
    if result.method == "shear":
        return Counted(None, None, result)
    x, y, z = result.normal[0]
    across = history[0] @ [x * x, y * y, z * z, 2 * x * y, 2 * y * z, 2 * x * z]
    counted = count_signal(Signal("elastic_stress", across, []), material, method, miner, mean_stress_rule)
    return counted._replace(on_plane=result)
