"""How a beam leans under asap timing, where a prefix's own cost says little about the queue that it leaves behind.

Idle time weighs more than its cost, because the jobs still to come wait for it. Jobs that are long on the first
machines hold the others back and so drain the queue; they get a price. How much of each suits an instance is found
by a small evolution strategy on narrow beams.
"""

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.permutation.instance import Instance

Floats = NDArray[np.float64]

_GENERATION, _PARENTS = 12, 3
_HEAVIEST = 40


class IdleWeights:
    """A setting is: log of the extra weight of idle time, its tilt to the first machines, and three price factors."""

    def __init__(self, line: Instance) -> None:
        n, m = line.times.shape
        self._line, long = line, min(1.0, n / 500)
        self._mean = np.array([np.log(min(2.0, 0.1 + n / 200)), 0.35, 0.2 * long, 0.08 * long, 0.3])
        self._spread = np.array([0.8, 0.35, 0.1, 0.08, 0.3])
        self._tried: list[tuple[int, Floats]] = []
        unusual = line.times - line.times.mean(axis=0)
        usual = unusual.mean(axis=1)
        traits = (unusual[:, 0] - usual, unusual[:, :4].mean(axis=1) - usual, np.abs(unusual).mean(axis=1))
        self._traits = np.stack(traits, axis=1) * m * line.wait_cost / 4

    def draw(self, random: np.random.Generator, boldness: float) -> Floats:
        return random.normal(self._mean, boldness * self._spread)

    def tell(self, setting: Floats, cost: int) -> None:
        """Costs must come from beams of one width."""
        self._tried.append((cost, setting))
        if len(self._tried) == _GENERATION:
            self._tried.sort(key=lambda tried: tried[0])
            self._mean = np.mean([setting for _, setting in self._tried[:_PARENTS]], axis=0)
            self._spread, self._tried = 0.88 * self._spread, []

    def prices(self, setting: Floats) -> Floats:
        return np.asarray(self._traits @ setting[2:] * (1 + np.exp(setting[0])))

    def weights(self, setting: Floats) -> Ints:
        """[position, machine]"""
        line = self._line
        tilt = np.maximum(np.arange(line.machines), 1.0) ** -setting[1]
        extra = np.outer(np.linspace(1.7, 0.3, line.jobs), np.exp(setting[0]) * tilt / tilt.mean())
        weights = line.idle_cost + np.round(np.minimum(extra, _HEAVIEST) * line.wait_cost).astype(np.int64)
        weights[:, 0] = line.idle_cost[0] - line.wait_cost  # a job that can't enter yet doesn't wait
        return np.asarray(weights)
