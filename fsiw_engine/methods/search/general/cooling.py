"""The temperatures of one cycle of annealing."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.general.shop import Shop
from fsiw_engine.methods.promises import OVERRIDING
from fsiw_engine.methods.search.general.packing import PRICE_OF_THE_LINE

_END_PER_STEP = 0.02  # how far the end of a schedule moves with a typical change, in mean steps
_CHANGEOVER_SHARE = 0.3  # likewise for the changeovers, in mean changeovers
# Holding can win back this many typical changes and moves of jobs, so a trial that is further off is not held at all.
_PATIENCE, _PATIENCE_IN_MOVES = 15, 3
_ESTIMATE_MARGIN = 0.25  # the cost of the late times overrates that of the held ones by up to so many typical changes
_LOAD_FADES_AT = 0.8  # of a cycle, so that the end of it follows the true rank alone
_MISFIT_FELT = 4  # a typical change is felt as a misfit of a mean step divided by this
_QUENCHED_COST, _QUENCHED_LATENESS = 4, 100  # the quench divides the temperatures by these
_QUENCH = 0.95  # from this share of a cycle on, it takes hardly any step uphill


@dataclass(frozen=True)
class Cooling:
    """Temperatures fall from their first value to their second, in units of a typical change (see `Scales`).

    Attributes:
        cost: The temperature of the cost.
        lateness: The temperature of the lateness.
        late_heat: The cost's temperature is so many times higher while jobs are late, since lateness comes first.
        load: The weight of the work put on busy stations. It leads the walk where the cost is flat, and fades out.
    """

    cost: tuple[float, float]
    lateness: tuple[float, float]
    late_heat: float = 1.0
    load: float = 0.0


class Scales(NamedTuple):
    """What a typical change to a schedule costs and delays, and what a tick of the whole line is worth."""

    cost: float
    lateness: float
    line: float

    @classmethod
    def of(cls, shop: Shop) -> Scales:
        priorities = shop.jobs["priority"][shop.jobs["priority"] > 0]
        lateness = 1.0
        if len(priorities):  # a promise is a wall, and no measure for the temperature
            lateness = shop.mean_step * float(priorities[priorities // OVERRIDING < priorities.min()].mean())
        if shop.by_makespan:
            return cls(_END_PER_STEP * shop.mean_step, lateness, 1.0)
        line = float(shop.machines["idle_cost"].sum())
        changeover = float(shop.setup.sum(dtype=np.float64)) / max(int(np.count_nonzero(shop.setup)), 1)
        cost = (
            shop.mean_step * (shop.wait_cost + _END_PER_STEP * line)
            + _CHANGEOVER_SHARE * shop.changeover_cost * changeover
        )
        return cls(cost or 1.0, lateness, line)


class Temperatures(NamedTuple):
    """For one round. The weights turn lateness and priced work into cost."""

    share: float  # of the cycle
    temperature: float
    lateness_weight: float
    load_weight: float
    misfit_per_lateness: float
    patience: float
    estimate_margin: float


def temperatures_at(shop: Shop, scales: Scales, cooling: Cooling, share: float, heat: float) -> Temperatures:
    """For a round at `share` of its cycle. `heat` is from 0 to 1: how much of `late_heat` applies."""
    cost, lateness = (first * (last / first) ** share for first, last in (cooling.cost, cooling.lateness))
    cost *= cooling.late_heat**heat * scales.cost
    lateness *= scales.lateness
    if share >= _QUENCH:
        cost, lateness = cost / _QUENCHED_COST, lateness / _QUENCHED_LATENESS
    fading, moving = max(1 - share / _LOAD_FADES_AT, 0), float(shop.jobs["move_cost"].max())
    return Temperatures(
        share=share,
        temperature=cost,
        lateness_weight=cost / lateness,
        load_weight=cooling.load * cooling.late_heat**heat * fading * scales.line / PRICE_OF_THE_LINE,
        misfit_per_lateness=shop.mean_step * cost / lateness / (_MISFIT_FELT * scales.cost),
        patience=_PATIENCE * scales.cost + _PATIENCE_IN_MOVES * moving if shop.holds else np.inf,
        estimate_margin=_ESTIMATE_MARGIN * scales.cost + moving,
    )
