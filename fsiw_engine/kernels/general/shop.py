"""The records that describe any shop, with the queues that are being timed. Importing this loads no numba.

Steps count from 1, job by job and along each route. Step 0 stands for "none": it ends at time 0 and may start as
late as `never`, so most links need no test. Machines are numbered through, station by station. Times are ticks on the
clock since the plan's start, in 64 bits, or in 32 for the search. Links are unsigned, which spares numba's test for a
negative index.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fsiw_engine.kernels.arrays import Ints

Records = Any  # an array of one of the `record_types`, whose fields numba reads as attributes

# numba compiles a function anew for each type of argument, and keeps a variable's first type. So a narrow field or a
# constant is made a plain 64-bit number before it is passed on or counted from.
wide: Callable[[Any], int] = np.int64  # type: ignore[assignment]

NONE = -1  # no machine, no pin, no limit on a buffer
ALWAYS_OPEN = 0  # the calendar that needs no look-up
OPEN, KEPT, FROZEN, STARTED = range(4)  # how firm a step is. A search moves none from FROZEN on
# Where the fixed rule lets a job join a queue: when it arrives; at its place in the sequence; or behind all that the
# jobs before it in the sequence are tangled up with, where it can't lock the line.
FIRST_COME, IN_SEQUENCE, IN_THE_CLEAR = range(3)
PRESENT, TRIAL, BEST = range(3)  # places in `Shop.scores`
SOONEST, LATE, HELD, RESERVED = LAYERS = range(4)  # of the stints: one for each kind of times, and those of fixed steps
CHANGING, SETTING_UP, RUNNING, UNATTENDED = range(4)  # a stint's phase. A need covers all up to its `during`
BOOKED, STAFFED, SHRINKS = range(3)  # why a crew has a node at some time

_FIELDS = {
    # What every pass reads, in one cache line of the search. `ahead` and `behind` are the neighbours on the machine,
    # `before` and `after` the job's real steps. Its time on machine i is `Shop.time[modes + i]`. `since` is the
    # machine's open time before it can turn to this job. `lag` and `rest` are the least waits before and after. A
    # `special` step needs more than these fields to be timed. Family 0 needs no changeover, and leaves none.
    "steps": {
        "times": "duration changeover since lag rest",
        "links": "ahead behind before after machine job",
        "numbers": "modes special family place",
        "short": "calendar station",
    },
    # `firmness`, `earliest`, `latest` and the machines with a time are all that holds a step still: no start is before
    # `earliest`, holding puts none after `latest`, and a frozen one that is later is a broken limit. A started step
    # leads its machine's queue with its `start` and `end`; of others, those are the search's present times.
    # `via` and `onward` are `before` and `after` with the passes, which are steps whose `shortest` time is 0.
    # The start of `room_from` frees the buffer place that the job needs to leave, or its end the job's tank, and
    # `room_for` is the inverse; it becomes `no_room_from` if it would lock the line. `longest` is the longest wait
    # after the step that timing keeps, and `limit` the one that counts as broken. The job costs its `move_cost` more if
    # a step leaves what is `usual`.
    # `decided` is its place in `Shop.decided` or NONE, and `wanted` its machine or NONE. `key` sorts the queues.
    "facts": {
        "times": "start end late_start key earliest latest shortest longest limit "
        "release usual_from usual_until saved_bound",
        "links": "via onward room_from room_for ahead_in_buffer behind_in_buffer no_room_from",
        "numbers": "firmness turn usual_machine decided wanted saved_in",
    },
    # Only where the shop `has_ties`. Its needs lie in `Shop.needs`, and in `Shop.arcs` the last steps of its parts and
    # the steps that use its job. It passes on a `lot` of its `pieces` at a time, has `made` some, and may be `fed` so.
    # `lead` and `tail` are the ends of its load, whose `length` and `setup` it has. Steps of one `kind` and one `load`
    # number may run together. One that `is_laid` has room for stints in each layer, and the crews have those of the
    # layer that is `booked`, or at first `reserved`. `wanted_turn` is as decided, or 0.
    "ties": {
        "sums": "size lot pieces made",
        "times": "length setup",
        "links": "lead tail",
        "numbers": "first_need stop_need first_part stop_part first_use stop_use fed kind load is_laid first_stint "
        "most_changing most_working booked reserved wanted_turn moved",
    },
    "stints": {"times": "since until", "numbers": "phase"},
    # In thousandths. It `adds` so many to the step's other needs of that crew. `node` is for walking along the crew.
    "needs": {"numbers": "crew count adds during", "links": "node"},
    # Its nodes begin at `first`, and nothing is booked after `until`. Its cells of `Shop.node_at` are 2^shift long.
    "crews": {"times": "until", "numbers": "first first_cell cells shift"},
    # So many are `free` from `time` until the next node's.
    "nodes": {"times": "time", "links": "next", "numbers": "free kind"},
    # `worked` is the machine's open time at the step's end. In the late times it is that before its changeover, and
    # `bound`, otherwise the least start, is a special step's greatest start and an ordinary one's greatest end.
    "times": {"times": "bound start end worked"},
    # Its idle time counts from `ready`. It turns to open steps when it `resumes`, after "now" and any downtime. If its
    # steps are `unbroken`, each lies in one period of `unbroken_in`. `price` is what the search thinks a tick of it
    # is worth. A lorry leaves while `departures` is open, and its steps start while `deliveries` is. A time with
    # `_worked` is the open time until then. `free`, `family`, the number of jobs that it `holds` as a tank, and what it
    # knows of its last load are for filling. Going to one that `is_new` costs no job its `move_cost`.
    "machines": {
        "sums": "idle_cost price capacity load_size",
        "times": "ready resumes free ready_worked resumes_worked free_worked load_start load_length",
        "links": "calendar unbroken_in departures deliveries first last load_lead",
        "numbers": "unbroken set_up_for family holds is_new",
    },
    # Its queue lies from `first` to `stop`: started steps, then from `planned` the rest. A pass begins at `redo`, and
    # a move has spared all before `disturbed`. Holding lets no step end after `end`. Filling has taken the decided
    # steps before `cursor`, and puts the next step at `filled`. It lists the jobs that wait from `first_waiting`, and
    # knows its `choice` among them and that step's turn, unless it `has_news`.
    "stations": {
        "sums": "choice_turn",
        "times": "end best_end",
        "numbers": "first planned stop first_machine last_machine buffer changes resorts special redo disturbed "
        "first_decided stop_decided cursor filled outside tank has_loads first_waiting last_waiting choice has_news",
    },
    # `first` and `last` include passes, and it `ends` with its last real step. `due` is in plant time. Holding keeps it
    # back until `entry`, and lets it leave no later than `exit_by` nor finish later than `held_until`. `pin` is the
    # position that it must keep, or NONE; it `strays` from there by so many entries. `next` and after are for filling.
    "jobs": {
        "sums": "due priority move_cost",
        "times": "release held_until entry exit_by best_exit arrival entered",
        "links": "first last ends next",
        "numbers": "frozen position pin strays may_stray is_part waits_behind waits_ahead",
    },
    # `before` and `until` are its calendar's open time at both ends. A calendar's last period never closes.
    "periods": {"times": "opens closes before until"},
    # One step's part in a move. It goes before `anchor`, or if it `swaps`, takes its place. Before itself, it stays.
    # In an oven it `joins` the load ahead (1), the one behind (-1), or none.
    "edits": {"links": "step anchor", "numbers": "machine swaps joins old_machine old_place old_load"},
    # `off_pins` is how far pinned jobs enter from their places. `estimate` is the cost of the late times.
    "scores": {"sums": "off_pins broken lateness cost estimate load"},
    # `charge` and `load` are sums over the steps. `source`, `target` and `size` describe a move in the order. A trial
    # is given up if its cost must fall by more than `patience`, or its estimate is `estimate_margin` too high.
    # So many `nodes` have been used, and those from `spare_node` on given back. `loads` counts out new load numbers,
    # and `rule` is the one that fills the queues.
    "walk": {
        "sums": "random work charge load edits source target size nodes spare_node loads rule",
        "reals": "temperature lateness_weight load_weight misfit_per_lateness patience estimate_margin",
    },
}


@cache
def record_types(time: type) -> dict[str, np.dtype[np.void]]:
    """For each array of records in a Shop whose times have this type."""
    kinds = {"sums": "i8", "reals": "f8", "times": time, "links": "u4", "numbers": "i4", "short": "u2"}
    types = {
        array: np.dtype([(name, kinds[kind]) for kind, names in groups.items() for name in names.split()], align=True)
        for array, groups in _FIELDS.items()
    }
    return dict.fromkeys(("soonest", "late", "held", "kept"), types.pop("times")) | types | {"staff": types["nodes"]}


class Shop(NamedTuple):
    """A whole plan, and all that a timing or a search writes. So each thread needs `timing.general.layout.own_copy`.

    Its schedules are ranked by (broken, lateness, cost), which `ranking` defines.
    """

    steps: Records
    facts: Records  # [step]
    soonest: Records  # [step]: as soon as possible
    late: Records
    held: Records  # the times that count; `soonest` itself if nothing is held
    machines: Records
    stations: Records
    jobs: Records
    order: Records  # [position]: the jobs as they enter
    decided: Records  # the steps whose order is decided, station by station. The fixed rule puts in the others
    queue: Records  # [place]: all steps, station by station. Machines and buffers take them in this order
    turns: Records  # the steps in an order in which they can be timed; `queue` itself unless `by_turns`
    unusual: Records  # the steps whose cost or limits need a look of their own
    step_of: Records  # [job, station]; only where `in_line`
    scratch: Records  # [4, more than the steps and the jobs]
    time: Records  # [mode]; 0 where the step can't use the machine
    setup: Records  # [station, from family, to family]
    periods: Records  # of all calendars, one after the other
    period_at: Records  # [calendar, time >> shift]: that time's period, or one before it
    period_by: Records  # [calendar, open time >> shift]: likewise
    walk: Records  # one

    # Empty unless it `has_ties`
    ties: Records  # [step]
    setup_time: Records  # [mode]: the first part of `time`
    arcs: Records  # steps
    assemblies: Records  # pairs of a job and one of its parts, each assembly before its parts' parts
    needs: Records
    stints: Records
    laid: Records  # [2 × layer + whether it is the work and not the changeover, step]: the number of its stints
    crews: Records
    staff: Records  # the crews' nodes without any booking
    nodes: Records  # `staff`, and room for more
    node_at: Records  # [cell]: a node of `staff` before it
    reserving: Records  # the steps that have RESERVED stints, by their starts
    preferred: Records  # with crews and overtaking, all steps: the earlier get their people first

    # For the search alone
    kept: Records  # `soonest` for the present queues, to take a move back
    positions: Records  # 0, 1, 2, …
    slots: Records  # the positions that are neither frozen nor pinned
    pinned: Records  # the jobs whose entries must be watched
    edits: Records
    scores: Records
    best: Records  # the best queues so far: [0] `queue`, [1] machines, [2] `order`, [3] `preferred`, [4] loads

    never: int = 0  # a time that no schedule reaches
    shift: int = 0
    plant: int = 0  # the calendar of plant time
    wait_cost: int = 0
    changeover_cost: int = 0
    mean_step: int = 0  # its time
    longest_route: int = 0  # in steps, and at least the number of stations
    tries: int = 0  # how many shifts later a longest wait may still be kept
    looks: int = 0  # how often holding looks ahead
    in_line: bool = False  # every job goes down the line, so the stations can be taken one after the other
    by_turns: bool = False  # they can't be for timing, because of routes or limits
    overtaking: bool = False  # without it, every queue follows `order`
    holds: bool = False
    keep_finish: bool = False
    by_makespan: bool = False  # the makespan in plant time takes the place of the cost
    has_limits: bool = False  # any longest wait, buffer or tank
    has_ties: bool = False  # any crew, part, transfer, load, tank or outside station
    lets_off: bool = False  # a limit that can't be kept is broken. The search gives such queues up
    has_move_costs: bool = False
    filling_ranks: bool = False  # the makespan is all that counts, and filling gets it right


class Queues(NamedTuple):
    """A decision, whole or in part."""

    order: Ints  # [position]: the jobs as they enter
    steps: Ints  # station by station, each one's in the order of its queue. The fixed rule puts in the others
    machine: Ints  # [step]; NONE where the rule is to choose
    turn: Ints | None = None  # [step]: the lower gets a crew first; 0 where the rule is to choose
    load: Ints | None = None  # [step]: neighbours with one number run together; 0 is on its own


def blank_shop(time: type) -> Shop:
    """With arrays of the right types, and nothing in them."""
    arrays = {name: np.zeros(0, kind) for name, kind in record_types(time).items()}
    lists = ("order", "decided", "queue", "turns", "unusual", "positions", "slots", "pinned", "arcs", "reserving")
    arrays |= {name: np.zeros(0, np.uint32) for name in lists}
    tables = {"step_of": "u4", "best": "u4", "scratch": "i8", "period_at": "i4", "period_by": "i4"}
    tables |= {"assemblies": "i8", "laid": "i4"}
    arrays |= {"node_at": np.zeros(0, np.uint32), "preferred": np.zeros(0, np.int64), "setup_time": np.zeros(0, time)}
    arrays |= {name: np.zeros((0, 0), kind) for name, kind in tables.items()}
    return Shop(time=np.zeros(0, time), setup=np.zeros((0, 0, 0), time), **arrays)  # type: ignore[arg-type]
