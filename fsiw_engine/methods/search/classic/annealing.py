"""Annealing for lateness, and for a makespan that the faster methods can't state."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fsiw_engine.kernels.classic.annealing import Heat, OrderWalk, anneal
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.neighbours import Neighbours
from fsiw_engine.methods.search.classic.incumbent import Incumbent, time_prices

_NOISE = 8192  # draws


@dataclass(frozen=True)
class HeatBathParameters:
    """The temperature follows the share of moves that go uphill, so that no scale of data needs tuning."""

    hot: float = 0.25  # that share at the start of a run from scratch,
    warm: float = 0.04  # at the start of one that keeps the outline of the best sequence,
    cold: float = 0.004  # and at the end
    moves_per_job: int = 6000  # more than this in one run gains less than another run
    stiffness: float = 0.5  # a position is hotter by this power of the price of time there
    swaps: float = 0.45  # shares of the moves, as in `Heat`
    blocks: float = 0.2
    blocks_with_changeovers: float = 0.5
    batches: float = 0.3
    far: float = 0.35
    longest_block: int = 4
    longest_block_with_changeovers: int = 12
    rounds_between_joins: int = 6  # the worst chain joins the best


PARAMETERS = HeatBathParameters()


class HeatBath:
    """One chain for each worker."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent, line = incumbent, incumbent.line
        self._lane_type, (n, m) = line.lane_type, line.times.shape
        self._noise = incumbent.context.random.gumbel(size=_NOISE)
        self._workers = incumbent.context.workers_for(32 * n * m)
        self._move_seconds = 1e-9 * (250 + (n / 2 + 30) * (8 + m * (1.5 + 3 * line.has_changeovers)))
        self.confirmations = 0  # how many runs from scratch have ended at the incumbent's value since it was found
        self._confirmed_value = incumbent.value
        self._first_temperature = 0.1 * max(1.0, float(line.times.mean()))

    def run(self, until: float, *, from_scratch: bool = True) -> None:
        """Cool once or several times until then; every second time it starts only warm."""
        incumbent, context = self._incumbent, self._incumbent.context
        seconds_per_run = self._move_seconds * PARAMETERS.moves_per_job * incumbent.line.jobs
        while incumbent.goes_on(until):
            runs = max(1, int((until - context.now) / seconds_per_run))
            end = context.now + (until - context.now) / runs
            value = self._cool(end, PARAMETERS.hot if from_scratch else PARAMETERS.warm)
            if self._confirmed_value != incumbent.value:
                self._confirmed_value, self.confirmations = incumbent.value, 0
            self.confirmations += from_scratch and value == incumbent.value
            from_scratch = not from_scratch

    def _cool(self, until: float, first_share: float) -> int:
        """Returns the least value that was met once the chains had left their start."""
        incumbent, line = self._incumbent, self._incumbent.line
        walkers = [
            OrderWalk.at(Neighbours.of(line, incumbent.order, self._lane_type), incumbent.value, seeded(random))
            for random in incumbent.context.random.spawn(self._workers)
        ]
        temperature = self._first_temperature
        heat = self._heat(temperature * self._profile())

        def walk(walker: OrderWalk, moves: int, done: float) -> int:
            return anneal(line, walker, heat, moves, incumbent.context.stop)

        tasks = [partial(walk, walker) for walker in walkers]
        for count, last in enumerate(incumbent.rounds(until, self._move_seconds, tasks), 1):
            incumbent.offer(min(walkers, key=lambda walker: int(walker.values[1])).best)
            if last.done < 1 / 4:
                for walker in walkers:
                    walker.values[1], walker.best[:] = walker.values[0], walker.room.order
            wanted = last.units * len(walkers) * first_share * (PARAMETERS.cold / first_share) ** last.done
            temperature *= min(max(((wanted + 2) / (sum(last.results) + 2)) ** 0.6, 0.5), 2)
            temperature = min(max(temperature, 1e-3), 1e12)
            heat.temperatures[:] = temperature * self._profile()
            if count % PARAMETERS.rounds_between_joins == 0 and last.done > 1 / 3:
                leader, *_, laggard = sorted(2 * walkers, key=lambda walker: int(walker.values[0]))
                laggard.room.order[:], laggard.room.known[0], laggard.values[0] = leader.room.order, 0, leader.values[0]
        return min(int(walker.values[1]) for walker in walkers)

    def _profile(self) -> NDArray[np.float64]:
        prices = time_prices(self._incumbent.line, self._incumbent.order)
        return np.asarray((prices + 0.05 * prices[0] + 1) ** PARAMETERS.stiffness)

    def _heat(self, temperatures: NDArray[np.float64]) -> Heat:
        changes = self._incumbent.line.has_changeovers
        return Heat(
            temperatures,
            self._noise,
            swaps=0.0 if changes else PARAMETERS.swaps,
            blocks=PARAMETERS.blocks_with_changeovers if changes else PARAMETERS.blocks,
            batches=PARAMETERS.batches if changes else 0.0,
            far=PARAMETERS.far,
            longest_block=PARAMETERS.longest_block_with_changeovers if changes else PARAMETERS.longest_block,
        )
