"""The plane of greatest damage: a coarse grid, and then a climb from each of its best separate planes.

Counted damage is not smooth, so this search has no error bound. benchmarks/damage_accuracy.py measures it.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from critplane_kernels.counting import search
from critplane_kernels.counting.signals import DAMAGE, SIZE, TALLY

Count = Callable[[np.ndarray, np.ndarray, np.ndarray], None]
"""Takes planes and the node of each, and fills a row for each."""
Levels = Callable[[np.ndarray, np.ndarray], np.ndarray]

GRID = 6
_DIRECTIONS = 6  # of the second axis about the first
_STARTING_SHARE = 1 / 5  # of the first axes in the grid
_APART = np.cos(np.radians(16))
_MOST_ROUNDS, _POLISHING_STEP = 24, np.radians(2)
_LOOKING_ROUNDS = (0, 2, 5, 9, 14)  # most climbs have settled by the second of these
_NO_DAMAGE = -1e4


class Stage(NamedTuple):
    """One search. It starts from the surviving peaks of the stage before."""

    damage: Count
    divisions: int = GRID
    """Of a right angle in the grid. With 0 there is no grid, and the peaks are only polished."""
    slack: float = 0.0
    """In stress: how far a peak may lag the best, and still be handed on."""
    last_step: float = 0.4
    """In degrees."""
    look_round: Callable[[np.ndarray, np.ndarray, np.ndarray], None] | None = None
    """Takes planes, their nodes and their steps, and makes `damage` more exact near them."""


def counted(count: Count, planes: np.ndarray, passes: int, nodes: np.ndarray | None = None) -> np.ndarray:
    """A row for each plane. By default each node has one."""
    nodes = np.arange(len(planes)) if nodes is None else nodes
    found = np.zeros((len(nodes), TALLY + passes))
    count(planes.reshape(-1, 6), nodes, found)
    return found


def worst_planes(stages: Sequence[Stage], count: int, passes: int, slope: float, twists: bool) -> np.ndarray:
    """The plane of each of `count` nodes. `twists` turns both axes."""

    def levels_of(stage: Count, planes: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        """(rows, trials), for planes shaped (rows, trials, 6) and the node of each row."""
        found = counted(stage, planes, passes, nodes.repeat(planes.shape[1]))
        logs = np.log(np.minimum(found[:, : DAMAGE + 1], 1e300) + 1e-300)
        levels = np.where(found[:, DAMAGE] > 0, logs[:, DAMAGE] / slope, _NO_DAMAGE + logs[:, SIZE])
        return levels.reshape(planes.shape[:2])

    planes, nodes = np.empty((0, 6)), np.empty(0, np.intp)
    for stage in stages:
        measure = partial(levels_of, stage.damage)
        levels = measure(planes[:, None], nodes)[:, 0]
        if stage.divisions:
            planes, nodes, levels = _with_grid(measure, count, stage.divisions, twists, planes, nodes, levels)
        survives = _climb(measure, planes, nodes, levels, stage, slope, twists)
        planes, nodes, levels = planes[survives], nodes[survives], levels[survives]
    searched, firsts = np.unique(nodes, return_index=True)
    assert len(searched) == count, "a node has lost all its planes"
    return planes[np.lexsort((-levels, nodes))[firsts]]


@cache
def _grid(divisions: int, twists: bool) -> np.ndarray:
    """First axes that are about evenly spaced, and include the coordinate axes."""
    planes = []
    for corner in product(range(-divisions, divisions + 1), repeat=3):
        if sum(map(abs, corner)) == divisions and corner > (0, 0, 0):
            normal = np.sin(np.array(corner) * np.pi / (2 * divisions))
            normal /= np.linalg.norm(normal)
            first = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
            first /= np.linalg.norm(first)
            for turn in np.arange(_DIRECTIONS if twists else 1) * np.pi / _DIRECTIONS:
                planes.append([*normal, *(np.cos(turn) * first + np.sin(turn) * np.cross(normal, first))])
    return np.array(planes)


@cache
def _crowding(divisions: int, twists: bool) -> np.ndarray:
    """(grid, grid): the planes that a start rules out. Twisted near copies would crowd out other peaks."""
    first, second = np.split(_grid(divisions, twists), 2, axis=1)
    if not twists:
        return np.eye(len(first), dtype=bool)
    return (np.abs(first @ first.T) > _APART) & (np.abs(second @ second.T) > _APART)


def _with_grid(
    levels_of: Levels,
    count: int,
    divisions: int,
    twists: bool,
    earlier: np.ndarray,
    earlier_nodes: np.ndarray,
    earlier_levels: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Planes, with their ascending nodes and their levels: the grid's best, and the `earlier` ones."""
    grid = _grid(divisions, twists)
    on_grid = levels_of(np.tile(grid, (count, 1, 1)), np.arange(count))
    chosen, left, nodes = np.zeros(on_grid.shape, bool), on_grid.copy(), np.arange(count)
    floors = (
        on_grid.max(axis=1) - (search.CURVATURE * search.FIRST_STEP + search.ROUGHNESS) * search.FIRST_STEP
    )
    for _ in range(round(_STARTING_SHARE * (2 * divisions**2 + 1)) * (2 if twists else 1)):
        best = left.argmax(axis=1)
        if not (is_high := left[nodes, best] >= floors).any():
            break
        chosen[nodes, best] |= is_high
        left[_crowding(divisions, twists)[best]] = -np.inf
    nodes, rows = np.nonzero(chosen)
    nodes = np.concatenate([nodes, earlier_nodes])
    levels = np.concatenate([on_grid[chosen], earlier_levels])
    order = np.argsort(nodes, kind="stable")
    return np.concatenate([grid[rows], earlier])[order], nodes[order], levels[order]


def _climb(
    levels_of: Levels,
    planes: np.ndarray,
    nodes: np.ndarray,
    levels: np.ndarray,
    stage: Stage,
    slope: float,
    twists: bool,
) -> np.ndarray:
    """Move the starts in place, and return which survive. A round tries a stencil, then its summit."""
    steps = np.full(len(planes), search.FIRST_STEP if stage.divisions else _POLISHING_STEP)
    stencil = search.STENCIL if twists else search.STENCIL[: search.TILTS]

    def tried(rows: np.ndarray, moves: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        trials = np.empty((*moves.shape[:2], 6))
        search.turn(planes[rows], steps[rows], moves, trials)
        return trials, levels_of(trials, nodes[rows])

    for done in range(_MOST_ROUNDS):
        if not len(rows := np.flatnonzero(steps >= np.radians(stage.last_step))):
            break
        if stage.look_round and done in _LOOKING_ROUNDS:
            stage.look_round(planes[rows], nodes[rows], steps[rows])
            rivals = np.flatnonzero((steps > 0) & np.isin(nodes, nodes[rows]))
            levels[rivals] = levels_of(planes[rivals, None], nodes[rivals])[:, 0]
            # Levels may have fallen, and a start that was given up must not now beat all that are left.
            levels[steps == 0] = -np.inf
        around, around_levels = tried(rows, np.tile(stencil, (len(rows), 1, 1)))
        moves = np.empty((len(rows), 1, 3))
        search.summits(around_levels - levels[rows, None], moves)
        top, top_levels = tried(rows, moves)
        trials, trial_levels = np.hstack([around, top]), np.hstack([around_levels, top_levels])
        search.advance(planes, levels, steps, nodes, rows, trials, trial_levels, slope, stage.slack, twists)
    return steps > 0
