"""All the meeting's figures of one schedule: as data, in words, and for scripts."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from fsiw_engine.model.wording import say_duration, say_number
from fsiw_engine.reports.causes import Explainer
from fsiw_engine.reports.figures import changeover_count, cost_in_money, dated_count
from fsiw_engine.reports.meeting.flow import Flow, flow_of
from fsiw_engine.reports.meeting.load import Load, Usage, load_of
from fsiw_engine.reports.meeting.orders import Order, orders_of
from fsiw_engine.timing.schedule import Schedule


class Fact(NamedTuple):
    """One figure in words, such as ("Lead time", "9 h 10", "on average; at most 21 h")."""

    label: str
    text: str
    detail: str
    meaning: str


@dataclass(frozen=True)
class Meeting:
    """Each part is worked out when it is first asked for."""

    schedule: Schedule

    @cached_property
    def orders(self) -> list[Order]:
        """In the order of the sequence."""
        return orders_of(self.schedule)

    @cached_property
    def flow(self) -> Flow:
        return flow_of(self.schedule)

    @cached_property
    def load(self) -> Load:
        return load_of(self.schedule)

    @cached_property
    def dated(self) -> int:
        return dated_count(self.schedule)

    @property
    def on_time(self) -> int:
        """How many of those meet it."""
        return self.dated - len(self.schedule.late_jobs)

    @property
    def on_time_share(self) -> float | None:
        """From 0 to 1; None if no order has a due date."""
        return self.on_time / self.dated if self.dated else None

    @property
    def changeover_count(self) -> int:
        return changeover_count(self.schedule)

    def hold_up(self, order: Order) -> str:
        """What makes a late order late, or keeps one out of the plan, in a sentence; nothing for any other."""
        if order.state == "no times":
            item = self.schedule.plan.jobs[order.job].item
            return f"Its item “{item}” has no routing." if item else "None of its steps has a time."
        return self._explainer.hold_up(order.job) if order.state == "late" else ""

    def facts(self) -> list[Fact]:
        """The figures in words, without those that say nothing about this plan."""
        flow, unit, facts = self.flow, self.schedule.plan.unit, []
        if self.dated:
            percent = 100 * self.on_time // self.dated  # so that one late order in 300 is not 100%
            meaning = "Of the orders with a due date, those that finish by it."
            facts.append(Fact("On time", f"{percent}%", f"{self.on_time} of {self.dated} orders", meaning))
        facts += [
            Fact(
                "Lead time",
                say_duration(flow.mean_lead_time, unit),
                f"on average; at most {say_duration(flow.longest_lead_time, unit)}",
                "Working time from an order's first start to its finish.",
            ),
            Fact(
                "Work in progress",
                say_number(flow.mean_in_progress, 1),
                f"orders on average; at most {flow.most_in_progress}",
                "Orders that have started and are not finished.",
            ),
        ]
        if any(station.changeover for station in self.schedule.plan.machines):
            time = f"taking {say_duration(self.schedule.changeovers, unit)}"
            facts.append(Fact("Changeovers", str(self.changeover_count), time, "On all machines together."))
        if station := self.load.bottleneck:
            meaning = "The station whose work and changeovers fill the greatest share of its open time."
            facts.append(Fact("Bottleneck", station.name, f"used for {station.total.share:.0%} of its time", meaning))
        return facts

    def as_json(self) -> dict[str, object]:
        """Members for `--json`. Numbers are Decimals in the plan's unit, and moments are dates or numbers."""
        flow, load, rates = self.flow, self.load, self.schedule.plan.rates
        return {
            "cost_in_money": cost_in_money(self.schedule, rates) if rates else None,
            "currency": rates.currency if rates else None,
            "on_time_share": self.on_time_share,
            "lead_time": {"mean": flow.mean_lead_time, "peak": flow.longest_lead_time},
            "work_in_progress": {"mean": flow.mean_in_progress, "peak": flow.most_in_progress},
            "changeover_count": self.changeover_count,
            "bottleneck": load.bottleneck.name if load.bottleneck else None,
            "load": [
                {
                    "station": station.name,
                    **_usage_as_json(station.total),
                    "days": [
                        {"day": day, "days": load.days_in_a_period, **_usage_as_json(usage)}
                        for day, usage in zip(load.days, station.periods, strict=False)
                    ],
                }
                for station in load.stations
            ],
            "orders": [
                {
                    "job": order.name,
                    **{key: getattr(order, key) for key in ("due", "start", "finish", "slack", "state", "progress")},
                    "held_up_by": self.hold_up(order) or None,
                }
                for order in self.orders
            ],
        }

    @cached_property
    def _explainer(self) -> Explainer:
        return Explainer(self.schedule)


def _usage_as_json(usage: Usage) -> dict[str, Decimal | float]:
    return {**usage._asdict(), "share": round(usage.share, 6)}
