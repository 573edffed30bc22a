"""What `critplane point` prints of a counted signal."""

from collections.abc import Iterator

import numpy as np

from ..cast_iron.hysteresis import Response
from ..cast_iron.lives import Life
from ..lives.miner import SignalDamage
from ..lives.signals import Counted
from ..lives.stress_life import LOW_CYCLE
from ..result import MEANINGS, Flag, damage_choices
from .explanation import counted_lines
from .point import flag_legend
from .tables import Rows, aligned

_SHOWN = 12
_TAKEN_FOR = {
    "strain": "the local strain",
    "stress": "the true stress. For the stress of an elastic analysis, name the column elastic_stress",
    "elastic_stress": "elastic stress, which Neuber's rule turns into stress and strain",
}


def cycle_rows(counted: Counted, most: int | None = None) -> Rows:
    """A row for each cycle, the worst first. One row, if more than a normal stress was counted."""
    found = counted.found
    if found is None:
        assert counted.on_plane is not None
        columns = {
            "damage": counted.on_plane.damage,
            "repeats_to_failure": counted.on_plane.repeats_to_failure,
        }
        order = np.arange(1)
    elif isinstance(found, SignalDamage):
        cycles, amplitudes = found.cycles, found.equivalent_amplitude
        with np.errstate(divide="ignore", over="ignore"):
            lives = 1 / found.cycle_damage
        columns = {"range": cycles.range, "mean": cycles.mean, "equivalent_amplitude": amplitudes}
        columns |= {"cycles_to_failure": lives}
        order = np.argsort(-amplitudes, kind="stable")
    else:
        loops = (found.response if isinstance(found, Life) else found).loops
        columns = loops._asdict() | {"swt": loops.swt}
        if isinstance(found, Life):
            columns |= {"cycles_to_failure": found.cycles_to_failure, "rate": found.rate}
        order = np.argsort(-loops.swt, kind="stable")
    rows = ([str(row + 1), *(f"{values[row]:z.5g}" for values in columns.values())] for row in order[:most])
    return [["cycle", *columns], *rows]


def cycle_report(counted: Counted) -> Iterator[str]:
    signal, found, on_plane, cycles = counted
    if on_plane is not None:
        yield f"Worst plane: normal {' '.join(f'{value:z.3f}' for value in on_plane.normal[0])}"
    if found is None:
        assert on_plane is not None
        yield from counted_lines(cycles) if cycles else ()
        yield _verdict(on_plane.damage[0], on_plane.repeats_to_failure[0], damage_choices(on_plane.settings))
        yield from flag_legend([on_plane.flags])
        return
    if isinstance(found, SignalDamage):
        count = len(found.cycle_damage)
    else:
        assert signal is not None
        yield f"The signal is taken for {_TAKEN_FOR[signal.kind]}."
        count = len((found.response if isinstance(found, Life) else found).loops.swt)
    shown = f", of which the worst {_SHOWN} are shown. -o FILE.csv saves all" if count > _SHOWN else ""
    yield f"{count} closed {'cycle' if count == 1 else 'cycles'} in each repeat{shown}. Stress is in MPa."
    if count:
        yield from ("", *aligned(cycle_rows(counted, _SHOWN)), "")
    if isinstance(found, SignalDamage):
        yield _verdict(found.damage, found.repeats_to_failure, damage_choices(found.settings))
        if (found.cycle_damage > 1 / LOW_CYCLE).any():
            yield f"{Flag.LOW_CYCLE_LIFE.name}: for some cycles, {MEANINGS[Flag.LOW_CYCLE_LIFE]}"
    elif isinstance(found, Response):
        yield "There is no life: the card's [cast_iron] table lacks the life constants."
    else:
        lives = {
            "Miner's rule": found.by_miner,
            "continuum damage, by blocks": found.by_blocks,
            "continuum damage, cycle by cycle": found.by_cycles,
        }
        yield f"Repeats to failure: {found.repeats_to_failure:.5g}"
        rows = [[f"  {name}", f"{life:.5g}"] for name, life in lives.items() if not np.isnan(life)]
        yield from aligned(rows, left=[0])


def _verdict(damage: float, repeats: float, choices: str) -> str:
    return f"Damage of one repeat: {damage:.5g} ({choices})\nRepeats to failure: {repeats:.5g}"
