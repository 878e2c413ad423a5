"""The search's random numbers, and the odds by which it draws moves."""

from enum import IntEnum
from math import log, log2
from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.jit.registry import inlined
from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.shop import Records

FAR = 1 << 30  # the search's `Shop.never`
MISFIT_CLASSES = 20  # each holds misfits √2 times as large as the one before
DRAWS = 256  # the length of the tables from which moves and their cut-offs are drawn
TALLY = np.dtype([("tried", np.float64), ("gain", np.float64)])
KIND = np.dtype([("drawn", np.float64), ("work", np.float64)])
_MULTIPLIER, _INCREMENT = np.uint64(6364136223846793005), np.uint64(1442695040888963407)  # Knuth's, for MMIX
_BITS = 31
_UNUSED_BITS = np.uint64(64 - _BITS)


class Move(IntEnum):
    """The kinds of change to the queues."""

    SHIFT_STEP = 0  # to another place or machine nearby
    SWAP_STEPS = 1  # two neighbours at one station
    SWAP_PARTS = 2  # two jobs, for a part of their routes
    SWAP_NEAR = 3  # two jobs, for all their steps
    SWAP_FAR = 4
    REFIT_REST = 5  # a job goes where it fits best, from one step on
    REFIT_JOB = 6  # the same, from a new entry
    SWAP_RUNS = 7  # two machines exchange a stretch of their queues
    SHIFT_JOB = 8  # beside another job, on its own machines
    SHIFT_BLOCK = 9  # the same for a few neighbours or a whole batch; with routes, for a part of one job


class MoveOdds(NamedTuple):
    """Which moves a worker draws and times, and what they have brought."""

    moves: Records  # [draw]: a Move
    cutoffs: Records  # [Move, draw]: the greatest misfit with which it is still timed
    tallies: Records  # [Move, class of misfit] of TALLY
    kinds: Records  # [Move] of KIND


def even_odds(kinds: int = len(Move)) -> MoveOdds:
    """All kinds alike, all moves timed, and nothing tallied."""
    moves, cutoffs = np.arange(DRAWS, dtype=np.int64) % kinds, np.full((kinds, DRAWS), NEVER, np.int64)
    return MoveOdds(moves, cutoffs, np.zeros((kinds, MISFIT_CLASSES), TALLY), np.zeros(kinds, KIND))


@inlined
def below(walk: Any, count: int) -> int:
    """A random number from 0 to `count` - 1."""
    state = np.uint64(walk.random) * _MULTIPLIER + _INCREMENT
    walk.random = state
    return int((np.int64(state >> _UNUSED_BITS) * count) >> _BITS)


@inlined
def nearby(walk: Any, place: int, first: int, stop: int, reach: int) -> int:
    """A place within `reach`, the nearer the likelier. Past either end, any place."""
    distance = 1 + below(walk, 1 + below(walk, reach))
    other = place + distance * (2 * below(walk, 2) - 1)
    return other if first <= other < stop else first + below(walk, stop - first)


@inlined
def threshold_of(walk: Any) -> float:
    """How far uphill the next move may go, by Metropolis's rule."""
    return float(-walk.temperature * log((1 + below(walk, FAR)) / FAR))


@inlined
def tally_of(odds: MoveOdds, kind: int, misfit: int, mean_step: int) -> Any:
    return odds.tallies[kind, min(int(2 * log2(1 + 64 * misfit / mean_step)), MISFIT_CLASSES - 1)]
