"""What the morning meeting asks: who is on time, how long orders take, and where the line is full."""

from fsiw_engine.reports.meeting.flow import Flow, flow_of
from fsiw_engine.reports.meeting.load import Load, StationLoad, Usage, load_of
from fsiw_engine.reports.meeting.orders import Order, orders_of, say_slack
from fsiw_engine.reports.meeting.summary import Fact, Meeting

__all__ = [
    "Fact",
    "Flow",
    "Load",
    "Meeting",
    "Order",
    "StationLoad",
    "Usage",
    "flow_of",
    "load_of",
    "orders_of",
    "say_slack",
]
