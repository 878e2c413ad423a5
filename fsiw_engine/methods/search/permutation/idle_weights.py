"""A beam's weights under asap timing, where a prefix's own cost says little about the queue that it leaves behind.

Idle time weighs more than its cost, because the jobs still to come wait for it. Jobs that are long on the first
machines hold the others back and so drain the queue; they get a price. How much of each suits an instance is found
by a small evolution strategy on narrow beams.
"""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance
from fsiw_engine.methods.search.permutation.parameters import IDLE_WEIGHTS

Floats = NDArray[np.float64]

_EXTRA, _TILT, _PRICE_FACTORS = range(3)  # places in a setting


class IdleWeights:
    """A setting is: log of the extra weight of idle time, its tilt to the first machines, and three price factors."""

    def __init__(self, line: Instance) -> None:
        n, m = line.times.shape
        self._line, long = line, min(1.0, n / IDLE_WEIGHTS.long_line)
        least, most = IDLE_WEIGHTS.extra_weight
        extra = min(most, least + n / IDLE_WEIGHTS.jobs_per_extra_weight)
        self._mean = np.array(
            [np.log(extra), IDLE_WEIGHTS.tilt, *np.multiply(IDLE_WEIGHTS.price_factors, (long, long, 1))]
        )
        self._spread = np.array(IDLE_WEIGHTS.spread)
        self._tried: list[tuple[int, Floats]] = []
        unusual = line.times - line.times.mean(axis=0)
        usual = unusual.mean(axis=1)
        early = unusual[:, : IDLE_WEIGHTS.early_machines].mean(axis=1)
        traits = (unusual[:, 0] - usual, early - usual, np.abs(unusual).mean(axis=1))
        self._traits = np.stack(traits, axis=1) * m * line.wait_cost / 4

    def draw(self, random: np.random.Generator, boldness: float) -> Floats:
        """A setting to try; `boldness` scales how far it may lie from the best guess."""
        return random.normal(self._mean, boldness * self._spread)

    def tell(self, setting: Floats, cost: int) -> None:
        """Costs must come from beams of one width."""
        self._tried.append((cost, setting))
        if len(self._tried) == IDLE_WEIGHTS.generation:
            self._tried.sort(key=lambda tried: tried[0])
            self._mean = np.mean([setting for _, setting in self._tried[: IDLE_WEIGHTS.parents]], axis=0)
            self._spread, self._tried = IDLE_WEIGHTS.narrowing * self._spread, []

    def prices(self, setting: Floats) -> Floats:
        """[job]"""
        return np.asarray(self._traits @ setting[_PRICE_FACTORS:] * (1 + np.exp(setting[_EXTRA])))

    def weights(self, setting: Floats) -> Ints:
        """[position, machine]"""
        line = self._line
        tilt = np.maximum(np.arange(line.machines), 1.0) ** -setting[_TILT]
        extra = np.outer(
            np.linspace(*IDLE_WEIGHTS.along_sequence, line.jobs), np.exp(setting[_EXTRA]) * tilt / tilt.mean()
        )
        weights = line.idle_cost + np.round(np.minimum(extra, IDLE_WEIGHTS.heaviest) * line.wait_cost).astype(np.int64)
        weights[:, 0] = line.idle_cost[0] - line.wait_cost  # a job that can't enter yet doesn't wait
        return np.asarray(weights)
