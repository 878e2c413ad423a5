"""A shop as one list of its open steps, each behind all that it waits for. Importing this loads no numba.

Machines and crews take the steps in the list's order, so one pass along it times them all. A move takes steps out and
puts copies of them in elsewhere. Each entry counts only in its `lanes`, so one pass times a move in every lane.

Times are the search's ticks of plant time. Those of a machine's `free` count its own open time.
"""

from typing import NamedTuple

import numpy as np

from fsiw_engine.kernels.general.shop import Records, record_types

LANES = 16  # the first has the present list
ALL_LANES = (1 << LANES) - 1
MOST_COPIES = 128  # in one move
# The rules that an entry needs, as bits. It may need none but its job's order and its machine's.
CHANGES, CLOSES, RESTS, TAKES_PARTS, IS_OUTSIDE, IS_LOADED, NEEDS_PEOPLE, IS_BOUNDED, ENTERS = (
    1 << n for n in range(9)
)

_FIELDS = {
    # Steps count from 1. Before them is one that ends at 0, after them one that never starts, and then the copies.
    # `step` is the entry's own number or its original's. Steps in a row with one `load` number run together if they
    # fit. In a pass, an entry `opened` its load in some lanes, and the one before it on the machine is its `mate`.
    "entries": {
        "u4": "job machine step mate",
        "i4": "duration earliest lanes rules family setups load opened start end late_start place",
    },
    # A step is the `rank`-th in `StepList.queues`, and has a `copy` while a move is drafted. Its machines lie in
    # `StepList.able`, its needs in `needs`, and in `arcs` the last steps of its parts and the steps that use its job.
    # The next step may start `overlap` before its end. `rules` are those that it needs on any machine.
    "steps": {
        "u4": "before after station",
        "i4": "rank copy key modes first_able stop_able rest overlap rules latest is_frozen size kind setup shortest "
        "first_need stop_need first_part stop_part first_use stop_use usual_machine usual_from usual_until",
    },
    # Its queue lies after `first` and before `stop`, with no real step at either. It is free from `ready`, which is
    # its open time; frozen steps may lie before now. A subcontractor's `hours`, `departures` and `deliveries` are on
    # the clock.
    "machines": {
        "i8": "idle_cost price",
        "u4": "calendar hours departures deliveries last",
        "i4": "first stop station ready ready_for_frozen set_up_for capacity rules joining is_new",
    },
    # It is `ready` for its first open step, and a part can be used `rest` after its end. That is `bound` by the late
    # times. It has `moved` in some lanes.
    "jobs": {
        "i8": "priority move_cost",
        "u4": "first last",
        "i4": "ready due rest held_until bound has_entered is_part moved taken",
    },
    "stations": {"i4": "first_machine stop_machine ends"},
    # The crew's people lie in `StepList.people` from `first` to `stop`, where there is one who is never free.
    "needs": {"i4": "first stop count during"},
    # Its copies lie from `first` to `stop`. It adds `charge` to the cost and `load` to the machines' priced work.
    "drafts": {"f8": "threshold change", "i8": "first stop kind misfit charge load"},
    "scores": {"i8": "broken lateness cost"},
    # So many `entries` are in use, and so many steps are `critical`. `loads` counts out new load numbers.
    "walk": {
        "i8": "random work entries drafted loads critical listed charge impossible",
        "f8": "temperature lateness_weight load_weight misfit_per_lateness",
    },
}
RECORD_TYPES = {
    array: np.dtype([(name, kind) for kind, names in groups.items() for name in names.split()], align=True)
    for array, groups in _FIELDS.items()
}


class StepList(NamedTuple):
    """All that one worker reads and writes."""

    entries: Records
    steps: Records
    machines: Records
    jobs: Records
    stations: Records
    needs: Records
    drafts: Records  # [lane]
    scores: Records  # [PRESENT or BEST]
    walk: Records  # one

    order: Records  # [place]: the steps
    unsorted: Records  # `order` as it was, where sorting it may change the times
    listing: Records  # `order` with the copies among them
    queues: Records  # steps, machine by machine
    critical: Records  # the steps that can't start later without making a job later than it may be
    able: Records  # machines
    arcs: Records  # steps
    alike: Records  # [job]: the first steps of those that are most like it, the likest first
    counts: Records  # [place]; all zero between uses
    time: Records  # [mode]
    setups: Records  # an entry's changeover is at its `setups` plus the family before it
    best: Records  # [0] `order`, and by step [1] the machines and [2] the loads

    # Rows of lanes
    ready: Records  # [job]: for its next step
    late: Records  # [job]: the late start of its next step
    free: Records  # [machine]
    family: Records  # [machine]; in a backward pass, its last end
    loading: Records  # [machine, LOAD_…]
    people: Records  # when each is free, in rising order
    changeover: Records  # [entry]
    soonest: Records  # [entry]: its start, where that is bounded
    length: Records  # [entry]: of its load so far
    sums: Records  # [one of SUMS, lane], in 64 bits

    periods: Records
    period_at: Records
    period_by: Records
    shift: int = 0
    plant: int = 0  # the calendar that gives plant time from the clock's
    wait_cost: int = 0
    changeover_cost: int = 0
    mean_step: int = 0
    few_families: bool = False  # a row of `setups` fits into the lanes
    holds: bool = False
    by_makespan: bool = False
    has_move_costs: bool = False


LOAD_NUMBER, LOAD_START, LOAD_LENGTH, LOAD_ROOM = LOAD_ROWS = range(4)
BROKEN, LATENESS, COST, CHANGING_LOAD = SUMS = range(4)


def blank_list() -> StepList:
    """With arrays of the right types, and nothing in them."""
    arrays = {name: np.zeros(0, np.int32) for name in StepList._fields if name not in StepList._field_defaults}
    arrays |= {name: np.zeros(0, kind) for name, kind in RECORD_TYPES.items()}
    arrays |= {
        name: np.zeros(0, np.uint32) for name in ("order", "unsorted", "listing", "queues", "critical", "able", "arcs")
    }
    arrays |= {name: np.zeros((0, 0), np.int32) for name in ("period_at", "period_by", "best", "alike")}
    arrays |= {"sums": np.zeros((0, 0), np.int64), "periods": np.zeros(0, record_types(np.int32)["periods"])}
    return StepList(**arrays)  # type: ignore[arg-type]
