"""The types under which the search's kernel takes its arguments."""

from typing import Any

import numpy as np

from fsiw_engine.jit.internals import typeof
from fsiw_engine.kernels.general.search import layout
from fsiw_engine.kernels.general.search.layout import MoveOdds, PackedShop

_ARRAYS: dict[str, tuple[Any, int]] = {
    "steps": (layout.STEP_LINKS, 1),
    "facts": (layout.STEP_FACTS, 1),
    **dict.fromkeys(("soonest", "kept", "late", "held"), (layout.STEP_TIMES, 1)),
    "machines": (layout.MACHINE, 1),
    "stations": (layout.STATION, 1),
    "jobs": (layout.JOB, 1),
    **dict.fromkeys(("queue", "turns", "order", "positions", "slots", "pinned", "unusual"), (np.uint32, 1)),
    "path": (np.int64, 1),
    **dict.fromkeys(("step_of", "best"), (np.uint32, 2)),
    **dict.fromkeys(("time", "period_at", "period_by"), (np.int32, 2)),
    "setup": (np.int32, 3),
    "periods": (layout.PERIOD, 1),
    "edits": (layout.EDIT, 1),
    "scores": (layout.SCORE, 1),
    "walk": (layout.WALK, 1),
    "deck": (np.int64, 1),
    "cutoffs": (np.int64, 2),
    "tallies": (layout.TALLY, 2),
    "kinds": (layout.KIND, 1),
}


def _sample(field: str, annotation: type) -> object:
    return np.zeros((1,) * _ARRAYS[field][1], _ARRAYS[field][0]) if field in _ARRAYS else annotation()


PACKED_SHOP, MOVE_ODDS = (
    typeof(kind._make(_sample(*field) for field in kind.__annotations__.items())) for kind in (PackedShop, MoveOdds)
)
