"""Finite life under variable amplitude: rainflow counting, and damage on the worst plane."""

from typing import TYPE_CHECKING

from .._lazy import lazy_names

if TYPE_CHECKING:
    from ..loading.duty_cycle import Event
    from ..pipeline.damage_maps import damage, damage_mesh
    from .counting import rainflow
    from .damage_result import DamageResult
    from .miner import signal_damage

__all__ = ["DamageResult", "Event", "damage", "damage_mesh", "rainflow", "signal_damage"]

# Imported on first use, since the pipeline in turn imports this package's modules.
_HOMES = {
    "DamageResult": "damage_result",
    "Event": ".loading.duty_cycle",
    "damage": ".pipeline.damage_maps",
    "damage_mesh": ".pipeline.damage_maps",
    "rainflow": "counting",
    "signal_damage": "miner",
}
__getattr__ = lazy_names(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__
