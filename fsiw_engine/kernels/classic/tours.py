"""The asymmetric travelling salesman, which is what a no-wait line is: iterated Or-opt on reduced costs.

The move swaps two neighbouring stretches of the tour. It is the only 3-opt move that reverses nothing.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.jit.lanes import at, is_raised, put
from fsiw_engine.jit.registry import INT, MATRIX, VECTOR, inlined, inner, kernel
from fsiw_engine.kernels.arrays import NEVER, Ints
from fsiw_engine.kernels.classic.chance import below, uniform


@kernel((MATRIX, VECTOR))
def reduce_costs(costs: Ints, stop: Ints) -> int:
    """Take the duals of the assignment problem off the `costs`, by the Hungarian method.

    Every tour gets shorter by the same amount, which is returned. Unless stopped, it is a lower bound on their length,
    and what is left of an arc's cost says how little it belongs in a short tour.
    """
    n = len(costs)
    leaving, entering = np.zeros(n, np.int64), np.zeros(n + 1, np.int64)
    source, way = np.full(n + 1, -1, np.int64), np.zeros(n + 1, np.int64)
    slack, reached = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)
    for row in range(n):
        if is_raised(stop):
            break
        source[n], column = row, n
        for j in range(n + 1):
            slack[j], reached[j] = NEVER, 0
        while source[column] >= 0:
            reached[column], i, least, nearest = 1, source[column], NEVER, 0
            for j in range(n):
                if not reached[j]:
                    cost = costs[i, j] - leaving[i] - entering[j]
                    if cost < slack[j] and i != j:
                        slack[j], way[j] = cost, column
                    if slack[j] < least:
                        least, nearest = slack[j], j
            for j in range(n + 1):
                if reached[j]:
                    leaving[source[j]] += least
                    entering[j] -= least
                elif slack[j] < NEVER:
                    slack[j] -= least
            column = nearest
        while column != n:
            source[column], column = source[way[column]], way[column]
    total = 0
    for i in range(n):
        total += leaving[i] + entering[i]
        for j in range(n):
            costs[i, j] -= leaving[i] + entering[j]
    return total


class Tour(NamedTuple):
    """One thread's tour, and its room to work."""

    cities: Ints  # [place]
    best: Ints
    values: Ints  # the lengths of those two
    random: Ints
    trial: Ints
    place: Ints  # [city]: in `trial`
    spare: Ints
    waiting: Ints  # a stack of the cities whose arcs may be improved,
    is_waiting: Ints  # [city]; the last element is the stack's height

    @classmethod
    def at(cls, cities: Ints, length: int, random: Ints) -> "Tour":
        n, values = len(cities), np.array([length, length], np.int64)
        stack, is_waiting = np.arange(n, dtype=np.int64), np.append(np.ones(n, np.int64), n)
        trial, place, spare = np.zeros((3, n), np.int64)
        return cls(cities.copy(), cities.copy(), values, random, trial, place, spare, stack, is_waiting)


@inlined
def _wrapped(place: int, n: int) -> int:
    return place + n * (place < 0) - n * (place >= n)


@inlined
def _wake(tour: Tour, city: int) -> None:
    n = len(tour.trial)
    if not at(tour.is_waiting, city):
        put(tour.waiting, at(tour.is_waiting, n), city)
        put(tour.is_waiting, n, at(tour.is_waiting, n) + 1)
        put(tour.is_waiting, city, 1)


@inner
def _swap_stretches(costs: Ints, tour: Tour, start: int, one: int, two: int) -> int:
    """Swap the `one` cities from place `start` on with the `two` behind them. Returns the change in length."""
    trial, n = tour.trial, len(tour.trial)
    change, three = 0, n - one - two
    for last, old, new in ((-1, 0, one), (one - 1, one, one + two), (one + two - 1, one + two, 0)):
        city, following = at(trial, _wrapped(start + last, n)), at(trial, _wrapped(start + old, n))
        change += at(costs, city * n + at(trial, _wrapped(start + new, n))) - at(costs, city * n + following)
        _wake(tour, city)
    if one > max(two, three):  # swapping any two of the three stretches gives the same tour
        start, one, two = _wrapped(start + one, n), two, three
    elif two > three:
        start, one, two = _wrapped(start + one + two, n), three, one
    for i in range(one + two):
        put(tour.spare, i + two if i < one else i - one, at(trial, _wrapped(start + i, n)))
    for i in range(one + two):
        put(trial, _wrapped(start + i, n), at(tour.spare, i))
        put(tour.place, at(tour.spare, i), _wrapped(start + i, n))
    return change


@inlined
def _best_swap(costs: Ints, nearest: Ints, tour: Tour, a: int) -> tuple[int, int]:
    """The lengths of the two stretches behind city `a` that it pays most to swap; zeros if none pay."""
    trial, (n, choices) = tour.trial, nearest.shape
    start = _wrapped(at(tour.place, a) + 1, n)
    after_a, most, one, two = at(trial, start), 0, 0, 0
    for i in range(choices):
        after_b = at(nearest, a * choices + i)
        gain = at(costs, a * n + after_a) - at(costs, a * n + after_b)
        if gain <= 0:
            break
        b, first = at(trial, _wrapped(at(tour.place, after_b) - 1, n)), _wrapped(at(tour.place, after_b) - start, n)
        gain += at(costs, b * n + after_b)
        for j in range(choices):
            after_c = at(nearest, b * choices + j)
            left, both = gain - at(costs, b * n + after_c), _wrapped(at(tour.place, after_c) - start, n)
            if left <= 0:
                break
            if both > first:
                c = at(trial, _wrapped(at(tour.place, after_c) - 1, n))
                left += at(costs, c * n + after_c) - at(costs, c * n + after_a)
                if left > most:
                    most, one, two = left, first, both - first
    return one, two


_ONE = np.zeros(1, np.int64)


@kernel((MATRIX, MATRIX, typeof(Tour.at(_ONE, 0, _ONE)), INT, types.float64, VECTOR))
def iterate_tour(costs: Ints, nearest: Ints, tour: Tour, kicks: int, temperature: float, stop: Ints) -> None:
    """Kick the tour, descend, and accept as in annealing. `nearest` [city] lists its cheapest successors in order."""
    n, choices, random = len(costs), nearest.shape[1], tour.random
    differs = True
    for _ in range(kicks):
        if is_raised(stop):
            return
        for place in range(n if differs else 0):
            put(tour.trial, place, at(tour.cities, place))
            put(tour.place, at(tour.cities, place), place)
        length = tour.values[0]
        for _ in range(1 + below(random, 2)):  # a kick gives some city one of its nearest successors
            city = below(random, n)
            start = _wrapped(tour.place[city] + 1, n)
            one = _wrapped(tour.place[nearest[city, below(random, choices)]] - start, n)
            if one:
                length += _swap_stretches(costs, tour, start, one, 1 + below(random, n - 1 - one))
        while tour.is_waiting[n]:
            tour.is_waiting[n] -= 1
            city = tour.waiting[tour.is_waiting[n]]
            tour.is_waiting[city] = 0
            one, two = _best_swap(costs, nearest, tour, city)
            if one:
                length += _swap_stretches(costs, tour, _wrapped(tour.place[city] + 1, n), one, two)
        differs = length > tour.values[0] - temperature * np.log(uniform(random))
        if not differs:
            tour.values[0] = length
            for place in range(n):
                put(tour.cities, place, at(tour.trial, place))
        if length < tour.values[1]:
            tour.values[1] = length
            for place in range(n):
                put(tour.best, place, at(tour.trial, place))
