"""The cycles of one signal, each with its damage or its loop."""

from typing import NamedTuple

from ..cast_iron.hysteresis import Response
from ..cast_iron.lives import Life
from ..loading.signal_table import Signal
from ..result import DamageResult
from ..result.counted import CountedPlane
from .miner import SignalDamage


class Counted(NamedTuple):
    signal: Signal | None
    """What was counted, unless that was more than a normal stress or a strain."""
    found: SignalDamage | Life | Response | None
    on_plane: DamageResult | None = None
    cycles: CountedPlane | None = None
    """Of that plane."""
