"""Finite life under variable amplitude: rainflow counting, and damage on the worst plane."""

from .api import damage, damage_mesh
from .lives.counting import rainflow
from .lives.miner import signal_damage
from .loading.duty_cycle import Event
from .result import DamageResult

__all__ = ["DamageResult", "Event", "damage", "damage_mesh", "rainflow", "signal_damage"]
