"""How the scatter of the tested strengths carries over to a calibration, by Monte Carlo."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .problem import Problem
from .specimen import Specimen

_BATCH = 1000  # draws solved at once


class Deviation(NamedTuple):
    """A specimen's standard deviations."""

    strength: float
    threshold_range: float = 0.0


class Scatter(NamedTuple):
    draws: int
    seed: int
    values: dict[str, np.ndarray]
    """By the keys of a card, over the draws that have a solution."""

    @property
    def unsolved(self) -> float:
        """The share of draws that have none."""
        return 1 - len(next(iter(self.values.values()))) / self.draws


def scatter(problem: Problem, deviations: Mapping[str, Deviation], draws: int, seed: int) -> Scatter:
    """From independent normal distributions. `deviations` are by the specimens' names."""
    batches = []
    generator = np.random.default_rng(seed)
    for start in range(0, draws, _BATCH):
        # By name, so that the order of a file's tables makes no difference.
        noise = {
            name: generator.standard_normal((2, min(_BATCH, draws - start), 1)) for name in sorted(deviations)
        }

        def drawn(specimen: Specimen, noise: Mapping[str, np.ndarray] = noise) -> Specimen:
            means = specimen.strength, specimen.threshold_range
            strength, threshold = (
                None if mean is None else _positive(mean + deviation * normal)
                for mean, deviation, normal in zip(
                    means, deviations[specimen.name], noise[specimen.name], strict=True
                )
            )
            return replace(specimen, strength=strength, threshold_range=threshold)

        with np.errstate(invalid="ignore"):
            batches.append(problem.changed(drawn).solve().values)
    values = {key: np.concatenate([batch[key][:, 0] for batch in batches]) for key in batches[0]}
    is_solved = np.isfinite(list(values.values())).all(axis=0)
    return Scatter(draws, seed, {key: column[is_solved] for key, column in values.items()})


def _positive(values: np.ndarray) -> np.ndarray:
    return np.where(values > 0, values, np.nan)
