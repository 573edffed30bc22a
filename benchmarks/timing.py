"""Timing engines side by side."""

from collections.abc import Callable, Sequence
from statistics import median
from time import perf_counter
from typing import Any

Engine = Callable[[Any], object]


def seconds_for(engine: Engine, stress: Any) -> float:
    start = perf_counter()
    engine(stress)
    return perf_counter() - start


def rates(
    engines: Sequence[Engine], stress_of: Callable[[int], Any], seconds: float, rounds: int
) -> list[float]:
    """Each engine's median nodes per second. They take turns, so that all meet the same machine."""
    inputs = []
    for engine in engines:
        nodes = 16
        engine(stress_of(nodes))  # compiles
        while (taken := seconds_for(engine, stress_of(nodes))) < seconds / 10:
            nodes *= 4
        inputs.append(stress_of(max(16, int(nodes * seconds / taken))))
    timed = [
        [
            stress.shape[0] / seconds_for(engine, stress)
            for engine, stress in zip(engines, inputs, strict=True)
        ]
        for _ in range(rounds)
    ]
    return [median(column) for column in zip(*timed, strict=True)]


def print_table(*header: str) -> Callable[..., None]:
    """Print a Markdown table's head, and return a function that prints a row."""

    def row(*cells: object) -> None:
        print("|", " | ".join(map(str, cells)), "|", flush=True)

    print()
    row(*header)
    print("|" + "---|" * len(header))
    return row
