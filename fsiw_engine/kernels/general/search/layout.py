"""One search's own compact copy of a Shop, with the queues that it is changing. Importing this loads no numba.

Steps have fixed numbers from 1. Step 0 stands for "none": it ends at time 0 and may start as late as FAR, so most
links need no test. Times have 32 bits, and links are unsigned, which spares numba's test for a negative index.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

Records = Any  # an array of one of the types below, whose fields numba reads as attributes

FAR = 1 << 30  # a time that no schedule reaches
ALWAYS_OPEN = 0  # the calendar that needs no look-up
UNLINKED = (1 << 31) - 1  # the machine of a step while it is being moved
MISFIT_CLASSES = 20  # each holds misfits √2 times as large as the one before
DRAWS = 256  # the length of the tables from which moves and their cut-offs are drawn


class Move(IntEnum):
    """The kinds of change to the queues."""

    SHIFT_STEP = 0  # to another place or machine nearby
    SWAP_STEPS = 1  # two neighbours at one station
    SWAP_PARTS = 2  # two jobs, at a run of stations
    SWAP_NEAR = 3  # two jobs, at all stations
    SWAP_FAR = 4
    REFIT_REST = 5  # a job goes where it fits best, from one station on
    REFIT_JOB = 6  # the same, from a new entry
    SWAP_RUNS = 7  # two machines exchange a stretch of their queues
    SHIFT_JOB = 8  # beside another job, on its own machines
    SHIFT_BLOCK = 9  # the same for a few neighbours, or a whole batch


def _record(links: str = "", times: str = "", sums: str = "", reals: str = "") -> np.dtype[np.void]:
    groups = ((sums, np.int64), (reals, np.float64), (links, np.uint32), (times, np.int32))
    return np.dtype([(name, kind) for names, kind in groups for name in names.split()], align=True)


# What every pass reads, in one cache line. `ahead` and `behind` are the neighbours on the machine, `before` and
# `after` the job's real steps. `since` is the machine's open time before it can turn to this job. `lag` and `rest`
# are the least waits before and after. A `special` step needs more than these fields to be timed.
STEP_LINKS = _record(
    "ahead behind before after machine calendar station job", "duration changeover since lag rest special family place"
)
# The links are those of `shop.STEP`. `start`, `end` and `late_start` are of the present schedule, and `key` sorts
# the queues. `longest` is the longest wait that timing keeps, and `limit` the one that counts as broken.
STEP_FACTS = _record(
    "via onward gate gated sharer heir",
    "start end late_start key movable given frozen shortest latest longest limit turn usual_machine usual_from "
    "usual_until",
)
# `worked` is the machine's open time at the step's end. In the late times it is that before its changeover, and
# `bound`, otherwise the least start, is a special step's greatest start and an ordinary one's greatest end.
STEP_TIMES = _record(times="bound start end worked")
# `price` is what a tick of its time is thought to be worth; `free` and `family` are for dispatching.
MACHINE = _record(
    "calendar unbroken_in first last", "unbroken ready resumes set_up_for free family", sums="idle_cost price"
)
# Its queue lies from `first` to `stop`: given steps, then from `planned` the rest. When jobs are dispatched, those
# before `open` are frozen. A pass begins at `redo`, and a move has spared all before `disturbed`.
STATION = _record(
    times="first planned open stop first_machine last_machine buffer changes resorts special redo disturbed end"
)
# `pin` is the position that it must keep, or -1. It `strays` from there by so many entries.
JOB = _record("first last", "frozen position pin strays may_stray", sums="due priority move_cost")
PERIOD = _record(times="opens closes before until")  # `before` and `until` are its calendar's open time at both ends
# One step's part in a move. It goes before `anchor`, or if it `swaps`, changes places with it. Before itself, it stays.
EDIT = _record("step anchor", "machine swaps old_machine old_place")
TALLY = _record(reals="tried gain")
KIND = _record(reals="drawn work")
# `strain` is how far pinned jobs enter from their places. `estimate` is the cost of the late times.
SCORE = _record(sums="strain broken lateness cost estimate load")
# `charge` and `load` are sums over the steps. `source`, `target` and `size` describe a move in the order. A trial is
# given up if its cost would have to fall by more than `patience`, or if its estimate is more than `doubt` too high.
WALK = _record(
    sums="random work charge load edits source target size",
    reals="temperature lateness_weight load_weight misfit_per_lateness patience doubt",
)
PRESENT, TRIAL, BEST = 0, 1, 2  # places in `PackedShop.scores`


class PackedShop(NamedTuple):
    """All that one worker reads and writes. `methods.search.general.packing` makes it."""

    steps: Records  # [step] of STEP_LINKS
    facts: Records  # [step] of STEP_FACTS
    soonest: Records  # [step] of STEP_TIMES, as soon as possible
    kept: Records  # the same for the present queues, to take a move back
    late: Records
    held: Records  # `soonest` itself if nothing is held
    machines: Records
    stations: Records
    jobs: Records
    queue: Records  # [place]: the steps, station by station
    turns: Records  # the steps in an order in which they can be timed; `queue` itself without limits
    path: Records  # scratch space, for ordering and dispatching
    order: Records  # [position]: the jobs as they enter. With overtaking, only dispatching keeps it
    positions: Records  # 0, 1, 2, …
    slots: Records  # the positions that are neither frozen nor pinned
    pinned: Records  # the jobs whose entries must be watched
    unusual: Records  # the steps whose cost or limits need a look of their own
    step_of: Records  # [job, station]
    time: Records  # [job, machine]
    setup: Records  # [station, from family, to family]
    periods: Records
    period_at: Records  # [calendar, time >> shift]: that time's period, or one before it
    period_by: Records  # [calendar, open time >> shift]: likewise
    edits: Records
    scores: Records
    walk: Records  # one WALK
    best: Records  # the best queues so far: [0] `queue`, [1] each step's machine, [2] `order`
    shift: int
    plant: int  # the calendar of plant time
    wait_cost: int
    changeover_cost: int
    grain: int  # the mean time of a step
    tries: int  # how many shifts later a longest wait may still be kept
    overtaking: bool
    holds: bool
    ends_give_way: bool  # holding may put a station's last end later
    by_makespan: bool
    has_limits: bool
    has_move_costs: bool
    dispatch_ranks: bool  # the makespan is all that counts, and dispatching gets it right


class MoveOdds(NamedTuple):
    """Which moves a worker draws and times, and what they have brought."""

    deck: Records  # [draw]: a Move
    cutoffs: Records  # [Move, draw]: the greatest misfit with which it is still timed
    tallies: Records  # [Move, class of misfit] of TALLY
    kinds: Records  # [Move] of KIND
