"""The types under which kernels take a Shop, its Queues and its steps."""

import numpy as np

from fsiw_engine.jit.internals import typeof, types
from fsiw_engine.kernels.general.shop import STEP, Calendars, Queues, Shop

_DIMENSIONS = {
    **dict.fromkeys(("time", "shortest", "family", "earliest", "latest"), 2),
    **dict.fromkeys(("usual_machine", "usual_from", "usual_until", "nearby"), 2),
    "setup": 3,
}
_NUMBERS = ("shift", "wait_cost", "changeover_cost")
_FLAGS = ("overtaking", "held", "keep_finish", "by_makespan", "has_limits")


def _sample(field: str) -> object:
    if field == "calendars":
        return Calendars._make(map(_sample, Calendars._fields))
    if field in _NUMBERS + _FLAGS:
        return 0 if field in _NUMBERS else False
    return np.zeros((1,) * _DIMENSIONS.get(field, 1), np.int64)


SHOP = typeof(Shop._make(map(_sample, Shop._fields)))
QUEUES = typeof(Queues.unfilled(np.zeros(1, np.int64), 1))
STEPS = typeof(np.zeros(1, STEP))
FLAG = types.boolean
