"""Annealing for lateness, and for a makespan that the faster methods can't state."""

from functools import partial

import numpy as np

from fsiw_engine.kernels.classic.annealing import Heat, OrderWalk, anneal
from fsiw_engine.kernels.classic.chance import seeded
from fsiw_engine.kernels.classic.neighbours import Neighbours
from fsiw_engine.methods.search.classic.incumbent import Incumbent, time_prices
from fsiw_engine.methods.search.context import Floats

_NOISE = 8192  # draws

# The temperature follows the share of moves that go uphill, so that no scale of data needs tuning.
_HOT = 0.25  # that share at the start of a run from scratch,
_WARM = 0.04  # at the start of one that keeps the outline of the best sequence,
_COLD = 0.004  # and at the end
_MOVES_PER_JOB = 6000  # more than this in one run gains less than another run
_STIFFNESS = 0.5  # a position is hotter by this power of the price of time there
_SWAPS = 0.45  # shares of the moves, as in `Heat`
_BLOCKS = 0.2
_BLOCKS_WITH_CHANGEOVERS = 0.5
_BATCHES = 0.3
_FAR = 0.35
_LONGEST_BLOCK = 4
_LONGEST_BLOCK_WITH_CHANGEOVERS = 12
_ROUNDS_BETWEEN_JOINS = 6  # the worst chain joins the best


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
        seconds_per_run = self._move_seconds * _MOVES_PER_JOB * incumbent.line.jobs
        while incumbent.goes_on(until):
            runs = max(1, int((until - context.now) / seconds_per_run))
            end = context.now + (until - context.now) / runs
            value = self._cool(end, _HOT if from_scratch else _WARM)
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
            wanted = last.units * len(walkers) * first_share * (_COLD / first_share) ** last.done
            temperature *= min(max(((wanted + 2) / (sum(last.results) + 2)) ** 0.6, 0.5), 2)
            temperature = min(max(temperature, 1e-3), 1e12)
            heat.temperatures[:] = temperature * self._profile()
            if count % _ROUNDS_BETWEEN_JOINS == 0 and last.done > 1 / 3:
                leader, *_, laggard = sorted(2 * walkers, key=lambda walker: int(walker.values[0]))
                laggard.room.order[:], laggard.room.known[0], laggard.values[0] = leader.room.order, 0, leader.values[0]
        return min(int(walker.values[1]) for walker in walkers)

    def _profile(self) -> Floats:
        prices = time_prices(self._incumbent.line, self._incumbent.order)
        return np.asarray((prices + 0.05 * prices[0] + 1) ** _STIFFNESS)

    def _heat(self, temperatures: Floats) -> Heat:
        changes = self._incumbent.line.has_changeovers
        return Heat(
            temperatures,
            self._noise,
            swaps=0.0 if changes else _SWAPS,
            blocks=_BLOCKS_WITH_CHANGEOVERS if changes else _BLOCKS,
            batches=_BATCHES if changes else 0.0,
            far=_FAR,
            longest_block=_LONGEST_BLOCK_WITH_CHANGEOVERS if changes else _LONGEST_BLOCK,
        )
