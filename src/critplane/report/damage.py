"""The lines that a damage run ends with."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ..life.damage_result import DamageResult
from ..model import Model
from ..result import Flag
from .maps import Map
from .summary import flag_counts, hot_spot_lines, place_cells, place_header


def choices_of(settings: Mapping[str, Any]) -> str:
    """The options behind a damage, in a few words."""
    zones = settings["sets"].values() if "sets" in settings else [settings]
    said = (
        f"continuum damage from {zone['input']}"
        if "input" in zone
        else f"Miner's rule: {zone['miner']}; mean stress: {zone['mean_stress_rule']}"
        for zone in zones
    )
    return ", or ".join(dict.fromkeys(said))


def damage_summary(model: Model, result: DamageResult, count: int = 5) -> Iterator[str]:
    """One method's verdict, hot spots and flag counts."""
    assessed, repeats = np.count_nonzero(~np.isnan(result.damage)), result.settings["repeats"]
    among = f"{assessed} nodes" if assessed == len(result.damage) else f"the {assessed} nodes with a result"
    yield (
        f"{result.method} ({choices_of(result.settings)}): {np.count_nonzero(result.damage >= 1)} of {among} "
        f"fail within {repeats:g} repeat{'s' * (repeats != 1)}"
    )
    if spots := Map.of(model, result.method, result).spots[:count]:
        yield from hot_spot_lines(damage_rows(model, result, spots))
    yield from flag_counts(result.flags)


def damage_rows(model: Model, result: DamageResult, spots: list[int]) -> list[list[str]]:
    """The header first. The last column holds the flags."""
    columns = {"damage": result.damage, "repeats to failure": result.repeats_to_failure}
    if result.miner_damage is not None:
        columns["Miner's sum"] = result.miner_damage
    rows = [["hot spot", *place_header(model), *columns, *result.shares, ""]]
    for place, node in enumerate(spots, 1):
        numbers = [f"{values[node]:.4g}" for values in columns.values()]
        shares = [f"{share[node]:.0%}" for share in result.shares.values()]
        flags = Flag(int(result.flags[node])).name or ""
        rows.append([str(place), *place_cells(model, node), *numbers, *shares, flags])
    return rows
