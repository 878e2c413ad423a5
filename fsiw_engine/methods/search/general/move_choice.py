"""Learns which kinds of move pay, and how badly a move may fit and still be worth timing."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from fsiw_engine.kernels.arrays import NEVER
from fsiw_engine.kernels.general.search.chance import DRAWS, KIND, MISFIT_CLASSES, TALLY, MoveOdds

_QUANTILES = (np.arange(DRAWS) + 0.5) / DRAWS


@dataclass(frozen=True)
class MoveChoiceParameters:
    """A class is a kind of move together with how badly it fits."""

    memory: float = 0.85  # the share of the tallies that outlasts a round
    prior_trials: int = 3  # a class begins as if so many of its moves had brought the mean gain
    worthwhile: float = 0.4  # a class whose moves bring this share of the mean gain is always timed
    sharpness: float = 0.5  # a kind gets time by this power of its yield,
    least_share: float = 0.05  # and at least this share of an average kind's


PARAMETERS = MoveChoiceParameters()


def learnt(odds: MoveOdds, rounds: Iterable[MoveOdds], mean_step: int) -> MoveOdds:
    """`odds` after the workers' tallies, which are cleared. `mean_step` is the mean time of a step."""
    tallies, kinds = odds.tallies.view(np.float64) * PARAMETERS.memory, odds.kinds.view(np.float64) * PARAMETERS.memory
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
    chance = (
        (gain + PARAMETERS.prior_trials * mean) / (tried + PARAMETERS.prior_trials) / (PARAMETERS.worthwhile * mean)
    ) ** 2
    seen = np.where(tried > PARAMETERS.prior_trials, chance, 0)
    chance = np.maximum(np.minimum.accumulate(chance, axis=1), np.maximum.accumulate(seen[:, ::-1], axis=1)[:, ::-1])
    upper_ends = np.append((2 ** (np.arange(MISFIT_CLASSES) / 2) - 1) * mean_step / 64, NEVER).astype(np.int64)
    cutoffs = upper_ends[(chance[:, None, :] > _QUANTILES[:, None]).sum(axis=2)]
    cutoffs[:, 0] = NEVER  # so that no class is given up for good

    per_trial = work.sum() / tried.sum()
    yields = (gain.sum(axis=1) + PARAMETERS.prior_trials * mean) / (work / per_trial + PARAMETERS.prior_trials) / mean
    draws = (yields**PARAMETERS.sharpness + PARAMETERS.least_share) * (drawn + 1) / (work + per_trial)
    moves = np.searchsorted(np.cumsum(draws / draws.sum() + 1 / DRAWS) / (1 + len(draws) / DRAWS), _QUANTILES)
    return odds._replace(moves=moves.astype(np.int64), cutoffs=cutoffs)
