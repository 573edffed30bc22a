"""The fatigue limit from an up-and-down sequence of tests."""

from dataclasses import dataclass

import numpy as np

from ..errors import InputError

FEWEST_TESTS = 5
_ROUNDING = 0.05  # of a step
_LEAST_SPREAD = 0.3  # below it, Dixon and Mood's deviation does not hold


@dataclass(frozen=True, eq=False)
class Staircase:
    """Amplitudes, in the order of testing."""

    levels: np.ndarray
    failed: np.ndarray
    step: float

    @property
    def next_level(self) -> float:
        return float(self.levels[-1] + (-self.step if self.failed[-1] else self.step))

    @property
    def hodge_rosenblatt(self) -> float:
        """The mean of the levels and of the one that would come next (Cengiz 2012, Eq. 4.1.1)."""
        return float(np.mean([*self.levels, self.next_level]))

    @property
    def dixon_mood(self) -> float:
        """The mean level of the rarer outcome, moved half a step towards the other."""
        return float(self._rarer.mean() + self.step * (-0.5 if self._failures_are_rarer else 0.5))

    @property
    def deviation(self) -> float | None:
        """Dixon and Mood's, or None where the step is too coarse to show it."""
        spread = np.var(self._rarer / self.step)
        return float(1.62 * self.step * (spread + 0.029)) if spread >= _LEAST_SPREAD else None

    @property
    def breaks(self) -> np.ndarray:
        """The indices of the tests that are not one step below a failure, or one above a run-out."""
        moves = np.rint(np.diff(self.levels) / self.step)
        return np.flatnonzero(moves != np.where(self.failed[:-1], -1, 1)) + 1

    @property
    def _failures_are_rarer(self) -> bool:
        return bool(2 * self.failed.sum() <= len(self.failed))

    @property
    def _rarer(self) -> np.ndarray:
        return self.levels[self.failed == self._failures_are_rarer]


def fit_staircase(levels: np.ndarray, failed: np.ndarray) -> Staircase:
    """
    >>> fit_staircase(np.array([190, 165, 190, 165, 190]), np.array([1, 0, 1, 0, 1], bool)).hodge_rosenblatt
    177.5
    """
    if len(levels) < FEWEST_TESTS:
        raise InputError(f"there are {len(levels)} tests. A staircase needs {FEWEST_TESTS} or more.")
    if not failed.any():
        raise InputError("no specimen failed, so the limit is above these levels. Test at higher ones.")
    if failed.all():
        raise InputError("there is no run-out, so the limit is below these levels. Test at lower ones.")
    distinct = np.unique(levels)
    if len(distinct) == 1:
        raise InputError("all tests are at one level, so they are no staircase. Check the column.")
    step = np.ptp(distinct) / np.rint(
        np.ptp(distinct) / np.median(np.abs(np.diff(levels))[np.diff(levels) != 0])
    )
    rungs = (distinct - distinct[0]) / step
    if np.abs(rungs - np.rint(rungs)).max() > _ROUNDING:
        raise InputError(
            f"the levels {', '.join(f'{level:g}' for level in distinct)} are not evenly spaced. "
            "Give the nominal levels, and leave out trial tests with a column `used`."
        )
    return Staircase(levels, failed, float(step))
