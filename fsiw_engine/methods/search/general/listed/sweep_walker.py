"""One worker's sweeps against lateness, as Python sees them."""

import numpy as np

from fsiw_engine.kernels.arrays import Ints
from fsiw_engine.kernels.general.search.chance import MoveOdds
from fsiw_engine.kernels.steplist.records import CHANGES, CLOSES, RESTS, TAKES_PARTS, StepList
from fsiw_engine.kernels.steplist.sweeping import BUCKETS_PER_STEP, CURVES, FINENESS, PRICED, REACH, Sweep, sweep_list
from fsiw_engine.methods.search.general.cooling import Temperatures
from fsiw_engine.methods.search.general.listed.list_walker import ListWalker
from fsiw_engine.methods.search.general.listed.listing import Listing

# How soft each curve is as a cycle begins and as it ends, in mean steps.
_SOFTNESS = np.array([(0.8, 0.3), (0.6, 0.2), (8, 0.8)])
_STEEPENING = 0.3  # a long delay reaches steps that had slack, so it costs more for each tick than a short one
_POINTS = np.arange(-REACH, REACH + 1) / FINENESS
_NOISE = -np.log((np.arange(len(_POINTS)) + 0.5) / len(_POINTS))


def can_be_swept(shop: StepList) -> bool:
    """Whether no step shares its machine or its people, or has a time to keep."""
    rules = np.bitwise_or.reduce(shop.steps["rules"]) | np.bitwise_or.reduce(shop.machines["rules"])
    return not (rules & ~(CHANGES | CLOSES | RESTS | TAKES_PARTS) or shop.steps["overlap"].any())


class SweepWalker(ListWalker):
    """On a step list that `can_be_swept`. Its score has the lateness alone."""

    def __init__(self, listing: Listing, shop: StepList, seed: int) -> None:
        super().__init__(listing, shop, seed)
        count = len(shop.order)
        own, steps, entries = np.zeros(count + 1, PRICED), shop.steps[:-1], shop.entries[: count + 1]
        own["before"], own["after"] = steps["before"], steps["after"] % (count + 1)
        own["lag"], own["family"], own["setups"] = steps["rest"][steps["before"]], entries["family"], entries["setups"]
        own["earliest"][1:] = np.maximum(entries["earliest"], shop.jobs["ready"][entries["job"]])[1:]
        own["is_tied"] = (steps["first_part"] < steps["stop_part"]) | (steps["first_use"] < steps["stop_use"])
        curves = np.zeros((len(CURVES), len(_POINTS)), np.float32)
        self._sweep = Sweep(own, np.zeros(BUCKETS_PER_STEP * count, np.int32), curves)

    def take(self, decision: Ints) -> None:
        shop, count = self.shop, len(self.shop.order)
        shop.best[:], shop.entries["duration"][1 : count + 1] = (
            decision,
            shop.time[shop.steps["modes"][1:-1] + decision[1]],
        )
        super().take(decision)

    def follow(self, other: ListWalker) -> None:
        """Each keeps to its own, since the two would soon part again."""

    def heat(self, temperatures: Temperatures) -> None:
        binds, delays, is_late = _SOFTNESS[:, 0] * (_SOFTNESS[:, 1] / _SOFTNESS[:, 0]) ** temperatures.share
        delay = delays * np.logaddexp(0, _POINTS / delays)
        self._sweep.curves[:] = (
            _sigmoid(_POINTS / binds),
            self.shop.mean_step * delay * (1 + _STEEPENING * delay) + 1e-12,
            _sigmoid(_POINTS / is_late),
            _NOISE * temperatures.temperature / temperatures.lateness_weight,
        )

    def walk(self, work: int, stop: Ints, odds: MoveOdds) -> int:
        sweep_list(self.shop, self._sweep, work, stop)
        return int(self.shop.walk["work"][0])


def _sigmoid(values: np.ndarray) -> np.ndarray:
    return np.asarray((1 + np.tanh(values / 2)) / 2)
