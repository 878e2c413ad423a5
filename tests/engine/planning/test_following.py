"""Every edit keeps a real line's data whole. The first test is led by the fields, so that none is missed."""

from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from decimal import Decimal
from random import Random
from typing import get_args, get_type_hints

import pytest

from fsiw_engine import InputError, Plan, evaluate
from fsiw_engine.files.generate import example_plan
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.items import MachineTimes
from fsiw_engine.model.plan import Published
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.readings import Reading
from fsiw_engine.model.roles import Role
from fsiw_engine.model.work import able_machines, step_times
from fsiw_engine.planning.edits import clock, items, line, stations, table
from fsiw_engine.planning.edits.following import followed, role_of
from fsiw_engine.planning.edits.periods import add_period, periods
from fsiw_engine.planning.edits.places import Place, places, with_place
from tests.support.plant_check import check
from tests.support.plants import mixed_plant
from tests.support.shops import welding_shop

# Texts and numbers that name nothing in the plan and are no times. Any other needs a role from model/roles.py.
PLAIN = {
    "Paper": "language",
    "Calendar": "zone",
    "Plan": "palette name waiting_cost changeover_cost baseline spread colours firm_hours",
    "Job": "family quantity note extra priority transfer size lot_of",
    "Machine": "idle_cost set_up_for spread correction capacity",
    "ParallelMachine": "time_factor set_up_for idle_cost capacity",
    "ChangeoverMatrix": "families",
    "Item": "family extra",
    "RoutingStep": "per batch family key text transfer size piece_size",
    "RouteStep": "family key text transfer size",
    "Crew": "size",
    "CrewShift": "size",
    "CrewChange": "by",
    "Need": "count",
    "StepLabel": "key text",
    "Confirmation": "key good scrap ordered",
    "Rates": "currency machine waiting changeover stations",
    "Shift": "name",
    "Scenario": "name",
    "HistoryDay": "steps corrected orders bookings",
}
SAW, WELD, OVEN, PAINT = range(4)


def unmarked(hint, owner=""):
    if role_of(hint) or hint is Reading:  # which speaks of an export, and not of the plan
        return set()
    if is_dataclass(hint) and not (hint in (Plan, Published) and owner):
        hints = get_type_hints(hint, include_extras=True)
        return {at for f in fields(hint) if f.compare for at in unmarked(hints[f.name], f"{hint.__name__}.{f.name}")}
    return {owner} if hint in (str, Decimal) else {at for part in get_args(hint) for at in unmarked(part, owner)}


def at(day, hour):
    return datetime(2027, 3, day, hour)


def clock_times(plan, jobs=None):
    return {(s.job, s.station): (s.machine, s.start) for s in evaluate(plan).steps() if jobs is None or s.job in jobs}


def frozen(plan, count):
    return evaluate(plan).line.with_times_fixed(plan, count)


def frozen_names(plan):
    return {entry.job for entry in plan.frozen}


@pytest.fixture(scope="module")
def shop():
    """With something in every field that names or measures."""
    plan = welding_shop()
    first, second, *rest = plan.jobs
    routed = plan.item_named[second.item].routing[0]
    own = replace(routed, on=(MachineTimes("Saw 1", 5, 2),))
    plan = items.with_routings(plan, {second.item: [own, *plan.item_named[second.item].routing[1:]]})
    plan = replace(
        plan,
        jobs=(first, second, replace(rest[0], on={"Saw 1": 30, "Saw 2": None}), *rest[1:]),
        margin=30,
        pins={"W-230"},
        machine_pins={("W-231", "Saw 1")},
        progress=[Confirmation(first.name, "Saw", at(1, 6), machine="Saw 1", left=Decimal(15))],
        now=at(1, 6),
    )
    plan = add_period(with_place(plan, Place(PAINT), max_wait=600), "Bay 3", "busy_until", None, at(1, 9))
    return frozen(plan, 6)


def test_every_text_and_number_of_a_plan_has_a_role_or_is_known_to_need_none():
    assert unmarked(Plan) == {f"{kind}.{name}" for kind, names in PLAIN.items() for name in names.split()}


def test_when_everything_is_renamed_no_old_name_is_left_and_no_time_moves(shop):
    roles = (Role.JOB, Role.STATION, Role.MACHINE, Role.ITEM, Role.CALENDAR, Role.HEADING)
    renamed = followed(shop, dict.fromkeys(roles, lambda name: f"New {name}"))
    text = plan_to_bytes(renamed).decode()
    names = [*shop.job_names, *shop.machine_names, *shop.resource_index, *shop.item_named, "Days", "Colour"]
    assert [name for name in names if f'"{name}"' in text] == []
    assert (evaluate(renamed).timetable.start == evaluate(shop).timetable.start).all()


@pytest.mark.parametrize("seed", range(15))
def test_renames_and_another_unit_move_nothing_on_any_line(seed):
    plan = frozen(mixed_plant(seed), 1)
    changed = table.with_jobs(plan, (replace(job, name=f"{job.name}x") for job in plan.jobs))
    for number, place in enumerate(places(plan)):
        changed = stations.rename_place(changed, place, f"N{number}")
    assert check(evaluate(changed)) == check(evaluate(plan))
    assert (evaluate(changed).timetable.start == evaluate(plan).timetable.start).all()
    if max(time or 0 for job in plan.jobs for time in job.times) <= 60:
        assert evaluate(clock.converted_to(plan, "seconds")).cost == 60 * evaluate(plan).cost


def test_another_unit_keeps_every_clock_time(shop):
    in_seconds = clock.converted_to(shop, "seconds")
    assert clock_times(in_seconds) == clock_times(shop)
    assert (in_seconds.machines[OVEN].min_wait, in_seconds.progress[0].left) == (2700, 900)
    assert clock.converted_to(in_seconds, "minutes") == shop


def test_without_a_calendar_nothing_is_left_that_needs_one(shop):
    bare = clock.without_calendar(shop)
    assert (bare.calendars, [period.kind for period in periods(bare)]) == ({}, ["busy_until", "maintenance"])
    assert "2027" not in plan_to_bytes(bare).decode()
    assert evaluate(bare).makespan > 0


def test_calendars_are_added_renamed_and_removed(shop):
    plan = clock.rename_calendar(clock.add_calendar(shop, "Nights"), "Days", "Welders")
    assert (list(plan.calendars), plan.machines[WELD].calendar) == (["Welders", "Nights"], "Welders")
    assert clock.remove_calendar(plan, "Welders").machines[WELD].calendar == ""
    with pytest.raises(InputError, match="already a calendar called “Nights”"):
        clock.rename_calendar(plan, "Welders", "Nights")
    with pytest.raises(InputError, match=r"Calendar “Nights”.*no working time"):
        clock.with_hours(plan, "Nights", shifts=())


def test_a_removed_job_leaves_no_trace(shop):
    gone = ["W-201", "W-204", "W-230", "W-231"]
    rest = table.remove_jobs(shop, gone)
    assert [name for name in gone if name in plan_to_bytes(rest).decode()] == []
    assert clock_times(rest, frozen_names(rest)) == clock_times(shop, frozen_names(rest))


@pytest.mark.parametrize(
    "edit",
    [
        lambda plan: stations.add_machines(plan, 0),
        lambda plan: stations.add_machines(plan, 2),
        lambda plan: stations.remove_machines(plan, [0]),
        lambda plan: stations.remove_machines(plan, [2]),
        lambda plan: stations.add_parallel_machine(plan, 0),
        lambda plan: stations.add_parallel_machine(plan, 3),
        lambda plan: line.with_overtaking(plan, True),
        lambda plan: table.with_times_scaled(plan, 1, 50),
        lambda plan: table.add_jobs(plan, 0),
        lambda plan: add_period(plan, Place(1), "maintenance", at(4, 8), at(4, 12)),
        lambda plan: with_place(plan, Place(1), buffer=50),
        lambda plan: table.move_rows(plan, [0], 9),
        lambda plan: table.duplicate_jobs(plan, [0, 2]),
    ],
)
@pytest.mark.parametrize("simple", [True, False])
def test_frozen_steps_keep_their_times_when_the_line_changes(shop, simple, edit):
    plan = frozen(example_plan(), 6) if simple else shop
    changed = edit(plan)
    before, after = (clock_times(each, frozen_names(plan)) for each in (plan, changed))
    assert len(after) > 10
    assert {step: start for step, (_, start) in after.items()} == {step: before[step][1] for step in after}
    assert plan_from_bytes(plan_to_bytes(changed)) == changed


def test_a_copied_station_has_the_same_work_and_goes_without_a_trace(shop):
    plan = replace(shop, frozen=(), kept=())
    copied = stations.duplicate_machines(plan, [SAW])
    assert [machine.name for machine in copied.machines[1].parallel] == ["Saw 1 (2)", "Saw 2 (2)"]
    for job in copied.jobs:
        assert step_times(copied, job)[0] == step_times(copied, job)[1]
        assert [f"{name} (2)" for name in able_machines(copied, job, 0)] == able_machines(copied, job, 1)
    assert stations.remove_machines(copied, [1]) == plan


def test_a_finished_step_stays_finished_when_the_station_that_confirmed_it_goes():
    plan = replace(Plan.from_times([[5, 5, 5]]), progress=[Confirmation("1", "M2", 5, 10)], now=10)
    assert [step.station for step in evaluate(stations.remove_machines(plan, [1])).steps()] == ["M3"]


def test_a_second_machine_shares_the_work_but_not_the_service(shop):
    two = stations.add_parallel_machine(shop, PAINT)
    assert [(machine.name, len(machine.maintenance)) for machine in two.resources[-2:]] == [
        ("Paint 1", 1),
        ("Paint 2", 0),
    ]
    assert {"Paint 1", "Paint 2"} <= {machine for machine, _ in clock_times(two).values()}
    assert stations.remove_parallel_machine(two, PAINT, 1).machines == shop.machines
    assert stations.rename_place(two, Place(PAINT), "Coat").resources[-1].name == "Coat 2"


def test_a_machine_that_something_needs_is_not_removed(shop):
    with pytest.raises(InputError, match="Item “Machine base” can run only on “Saw 1”"):
        stations.remove_parallel_machine(shop, SAW, 0)
    rest = stations.remove_parallel_machine(shop, WELD, 1)
    assert "Bay 2" not in plan_to_bytes(rest).decode()
    assert clock_times(rest).keys() == clock_times(shop).keys()


def test_finish_earliest_survives_own_costs_and_new_stations(shop):
    plan = line.with_cost_preset(with_place(shop, Place(SAW, 1), idle_cost=4), "Finish earliest")
    for changed in (plan, stations.add_machines(plan, 4), stations.remove_machines(plan, [PAINT])):
        assert changed.finishes_earliest
        assert line.cost_preset_of(changed) == "Finish earliest"


def test_changeovers_follow_their_column(shop):
    assert set(line.families_on(shop, PAINT)) == {"Red", "Blue", "Green", "Yellow", "Grey"}
    assert table.rename_extra_column(shop, "Colour", "RAL").machines[PAINT].changeover_by == "RAL"
    with pytest.raises(InputError, match="changeovers of “Paint” go by “Colour”"):
        table.remove_extra_column(shop, "Colour")
    assert line.with_changeover_by(shop, PAINT, "Section").machines[PAINT].changeover == 30
    pink = table.with_jobs(shop, [*shop.jobs[:-1], replace(shop.jobs[-1], item="Bollard", extra={"Colour": "Pink"})])
    assert line.missing_families(pink) == {PAINT: ("Pink",)}


def test_an_order_follows_its_item():
    (new,) = table.new_jobs(plan := welding_shop(), 1)
    plan = table.with_jobs(plan, [*plan.jobs, replace(new, item="Gate frame", quantity=13, due=at(9, 12))])
    assert (plan.sequence[-1], step_times(plan, plan.jobs[-1])) == ("W-261", (88, 197, 120, 75))
    renamed = items.with_items(plan, [replace(plan.items[0], name="Gate"), *plan.items[1:]])
    cold = [step for step in renamed.items[0].routing if step.station != "Oven"]
    faster = table.with_times_scaled(items.with_routings(renamed, {"Gate": cold}), SAW, 50)
    assert step_times(faster, faster.jobs[-1]) == (44, 197, 0, 75)
    with pytest.raises(InputError, match="is for item “Gate”"):
        items.remove_items(renamed, ["Gate"])


def test_a_line_that_is_simple_again_keeps_no_queues_or_machine_pins():
    plan = line.with_overtaking(stations.add_parallel_machine(frozen(example_plan(), 3), 0), True)
    plan = replace(plan, machine_pins={("P-101", "Laser 1")})
    plan = stations.remove_parallel_machine(line.with_overtaking(plan, False), 0, 1)
    assert (plan.queues, plan.machine_pins, plan.machines[0].parallel) == ((), frozenset(), ())


def any_edit(plan, random):
    k, other = (random.randrange(len(plan.machines)) for _ in range(2))
    rows = random.sample(range(len(plan.jobs)), min(len(plan.jobs), 2))
    edits = [
        lambda: stations.add_machines(plan, k),
        lambda: stations.remove_machines(plan, [k]),
        lambda: stations.move_machines(plan, [k], other),
        lambda: stations.duplicate_machines(plan, [k]),
        lambda: stations.with_machine_count(plan, k, random.randint(1, 3)),
        lambda: stations.rename_place(plan, random.choice(list(places(plan))), f"N{random.randrange(9)}"),
        lambda: line.with_overtaking(plan, not plan.overtaking),
        lambda: line.with_cost_preset(plan, random.choice(list(line.COST_PRESETS))),
        lambda: clock.without_calendar(plan),
        lambda: table.with_times_scaled(plan, k, 50),
        lambda: table.remove_rows(plan, rows[1:]),
        lambda: table.duplicate_jobs(plan, rows),
        lambda: table.move_rows(plan, rows, 0),
        lambda: frozen(plan, random.randint(len(plan.frozen), len(plan.jobs))),
    ]
    with suppress(InputError):
        return random.choice(edits)()
    return plan


@pytest.mark.parametrize("seed", range(12))
def test_after_any_edits_a_plan_can_be_timed_and_saved(seed):
    plan, random = mixed_plant(seed), Random(seed)
    for _ in range(12):
        plan = any_edit(plan, random)
        assert len(list(evaluate(plan).steps())) == sum(
            bool(time) for job in plan.jobs for time in step_times(plan, job)
        )
        assert plan_from_bytes(plan_to_bytes(plan)) == plan
