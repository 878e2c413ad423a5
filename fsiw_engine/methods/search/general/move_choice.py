"""Learns which kinds of move pay, and how badly a move may fit and still be worth timing."""

from collections.abc import Iterable

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.search.layout import DRAWS, KIND, MISFIT_CLASSES, TALLY, Move, MoveOdds

_MEMORY = 0.85  # the share of the tallies that outlasts a round
_PRIOR_TRIALS = 3  # a class begins as if so many of its moves had brought the mean gain
WORTHWHILE = 0.5  # a class whose moves bring this share of the mean gain is always timed
_LEAST_SHARE = 0.05  # of the time that an average kind of move gets
SHARPNESS = 0.5
_QUANTILES = (np.arange(DRAWS) + 0.5) / DRAWS


def even_odds() -> MoveOdds:
    """All kinds alike, all moves timed, and nothing tallied."""
    kinds = len(Move)
    cutoffs = np.full((kinds, DRAWS), NEVER, np.int64)
    return MoveOdds(
        np.arange(DRAWS, dtype=np.int64) % kinds,
        cutoffs,
        np.zeros((kinds, MISFIT_CLASSES), TALLY),
        np.zeros(kinds, KIND),
    )


def learnt(odds: MoveOdds, rounds: Iterable[MoveOdds], grain: int) -> MoveOdds:
    """`odds` after the workers' tallies, which are cleared. `grain` is the mean time of a step."""
    tallies, kinds = odds.tallies.view(np.float64) * _MEMORY, odds.kinds.view(np.float64) * _MEMORY
    for own in rounds:
        tallies += own.tallies.view(np.float64)
        kinds += own.kinds.view(np.float64)
        own.tallies.fill(0)
        own.kinds.fill(0)
    odds = odds._replace(tallies=tallies.view(TALLY), kinds=kinds.view(KIND))
    tried, gain, drawn, work = odds.tallies["tried"], odds.tallies["gain"], odds.kinds["drawn"], odds.kinds["work"]
    if not gain.any():
        return odds

    mean = gain.sum() / tried.sum()
    chance = ((gain + _PRIOR_TRIALS * mean) / (tried + _PRIOR_TRIALS) / (WORTHWHILE * mean)) ** 2
    seen = np.where(tried > _PRIOR_TRIALS, chance, 0)
    chance = np.maximum(np.minimum.accumulate(chance, axis=1), np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1])
    upper_ends = np.append((2 ** (np.arange(MISFIT_CLASSES) / 2) - 1) * grain / 64, NEVER).astype(np.int64)
    cutoffs = upper_ends[(chance[:, None, :] > _QUANTILES[:, None]).sum(axis=2)]
    cutoffs[:, 0] = NEVER  # so that no class is given up for good

    per_trial = work.sum() / tried.sum()
    yields = (gain.sum(axis=1) + _PRIOR_TRIALS * mean) / (work / per_trial + _PRIOR_TRIALS) / mean
    draws = (yields**SHARPNESS + _LEAST_SHARE) * (drawn + 1) / (work + per_trial)
    deck = np.searchsorted(np.cumsum(draws / draws.sum() + 1 / DRAWS) / (1 + len(Move) / DRAWS), _QUANTILES)
    return odds._replace(deck=deck.astype(np.int64), cutoffs=cutoffs)
