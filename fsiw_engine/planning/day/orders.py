"""Today's export in the plan. What it means for work that has started, is finished or was promised is asked."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from decimal import Decimal

from fsiw_engine.model.families import with_colours_kept
from fsiw_engine.model.history import Outcome
from fsiw_engine.model.jobs import Job, RouteStep
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.progress import Confirmation
from fsiw_engine.model.wording import say_count, say_moment, say_number
from fsiw_engine.model.work import step_times, table_time_on
from fsiw_engine.planning.day.archiving import archived, finished_jobs
from fsiw_engine.planning.day.confirming import within_the_quantities
from fsiw_engine.planning.day.holds import with_hold
from fsiw_engine.planning.day.splitting import NewOrders, with_work_shared_out
from fsiw_engine.planning.day.times import as_time, now_of
from fsiw_engine.planning.day.visits import for_step
from fsiw_engine.planning.edits.listed_lots import ListedLots, work_of
from fsiw_engine.planning.edits.orders import REMAKE_OF, Export, OrderUpdate, is_same_product, listed
from fsiw_engine.planning.edits.parts import with_parts_replaced
from fsiw_engine.planning.edits.past_orders import (
    History,
    PastOrder,
    history_day,
    is_finished,
    restored,
    with_orders_amended,
    with_past_lots_of,
)
from fsiw_engine.planning.edits.routes import own_route
from fsiw_engine.planning.edits.table import remove_jobs, with_jobs
from fsiw_engine.planning.edits.whole_orders import WholeOrders
from fsiw_engine.planning.questions import Asking

_LONG_AGO = timedelta(weeks=1)  # until then, an ERP may still be moving a finished order's dates
_LEFT_UNFINISHED = ("dropped", "split")
_LEAST_SURE_FIRST = (*_LEFT_UNFINISHED, "assumed", "closed", "booked")
_IS_IT_FINISHED = {"again": "No, plan what has not been booked", "finished": "Yes, leave it in the history"}


def updated_orders(
    plan: Plan, export: Plan, *, remove_missing: bool = True, answers: Mapping[str, str] | None = None
) -> OrderUpdate:
    """New jobs join the end of the sequence. Raises OpenQuestions where the planner has to decide."""
    asking = Asking(answers)
    update = OrdersUpdater(plan, export, asking).update(remove_missing=remove_missing)
    asking.settle()
    finished = archived(update.plan, finished_jobs(update.plan), notes := list(update.notes))
    return replace(update, plan=finished, notes=tuple(notes), questions=asking.asked)


class OrdersUpdater:
    """`just_finished` are the orders that were in the plan until this morning."""

    def __init__(self, plan: Plan, export: Plan, asking: Asking, just_finished: Collection[str] = ()) -> None:
        self._export, self._asking, self._just_finished = Export(plan, export), asking, just_finished
        self._plan, self._notes = self._export.plan, self._export.notes
        self._back: list[str] = []  # from the history

    def update(self, *, remove_missing: bool) -> OrderUpdate:
        self._bring_back_split_orders()
        finished = self._decide_on_finished_orders()
        self._match_promises(finished)
        before = self._plan
        update = self._export.merged_into(before, leaving_out=finished)
        self._plan = within_the_quantities(update.plan)
        self._finish_omitted_steps(before)
        if back := [name for name in self._back if not is_finished(self._plan, name)]:
            self._notes.append(f"Back from the history: {listed(back)}.")
        self._decide_on_later_releases(before)
        missing = self._missing_from(before)
        split = self._decide_on_splits(before, update.added, missing)
        missing = [name for name in missing if name not in split and not is_finished(self._plan, name)]
        emptied = {name for lots in self._export.in_lots.values() for name in lots.emptied}
        removed = self._decide_on_missing_orders([name for name in missing if name in emptied], None)
        if remove_missing:
            removed += self._decide_on_missing_orders(
                [name for name in missing if name not in emptied], len(before.jobs)
            )
        gone = tuple(name for name in split if name not in self._export.jobs)
        notes = (*self._notes, *update.notes)
        plan = with_colours_kept(before, self._plan)
        return replace(update, plan=plan, removed=(*removed, *gone), split=gone, notes=notes)

    def _finish_omitted_steps(self, before: Plan) -> None:
        """They are past for as long as the exports lack them."""
        plan, now, frozen = self._plan, now_of(self._plan), {entry.job for entry in before.frozen}
        omitted = {name: self._export.omitted[name] for name in before.job_names if name in self._export.omitted}
        words = []
        for name in (name for name in omitted if name not in frozen):
            route = plan.route_of(plan.jobs[plan.job_index[name]])
            facts = {"final": True, "origin": "export", "ordered": before.jobs[before.job_index[name]].quantity}
            for place in omitted[name]:
                if place >= len(plan.confirmed.get(name, ())):
                    word = Confirmation(name, plan.machine_names[route[place].station], now, now, logged=now)
                    words.append(for_step(word.stamped(**facts), route, place))
        if names := sorted({word.job for word in words}):
            self._notes.append(f"Steps that the export no longer lists count as finished, for {listed(names)}.")
        log = [
            own
            for own in plan.progress
            if own.origin != "export" or own.job not in omitted or plan.place_of(own) in omitted[own.job]
        ]
        if words or len(log) < len(plan.progress):
            self._plan = plan.edited(progress=(*log, *words))

    def _missing_from(self, plan: Plan) -> list[str]:
        """Orders that were kept when an export was not complete count again once an export has any of them."""
        kept = {job.name for job in plan.jobs if job.unlisted and not job.promised and REMAKE_OF not in dict(job.extra)}
        kept -= plan.confirmed.keys()
        doubted = set() if kept.isdisjoint(self._export.jobs) else kept
        absent = (job for job in plan.jobs if job.name not in self._export.jobs)
        return [job.name for job in absent if not job.unlisted or job.name in doubted]

    def _decide_on_finished_orders(self) -> set[str]:
        """Returns those of the export that stay in the history."""
        of_lots = self._fates_of_finished_lots()
        plan, history = self._plan, History(self._plan)
        names = [name for name in self._export.jobs if name not in plan.job_index and history.find(name)]
        staying, noted, back, amended = set(), set(), [], []
        for name, past in sorted(history.orders(names).items()):
            if past.job.quantity is None and self._export.jobs[name].quantity:
                past = past._replace(is_exact=False)
            listed_as = self._export.merged(past.job) if past.is_exact else self._export.new(name)
            choice = of_lots.get(name) or self._fate_of(past, listed_as, just_finished=name in self._just_finished)
            if choice == "with its order":
                if len(plan.route_of(listed_as)) > len(plan.route_of(past.job)):
                    back.append(past)
                    continue
                staying.add(name)
                if work_of(listed_as) != work_of(past.job):  # so that the lots still add up to the order
                    amended.append(past._replace(job=replace(past.job, **work_of(listed_as))))
            if choice in ("finished", "as before"):
                staying.add(name)
                noted.add(past.job.lot_of if name in of_lots else name)
            if choice == "finished":
                outcome: Outcome = "booked" if past.outcome == "booked" else "closed"
                amended.append(PastOrder(listed_as, outcome, past.bookings))
            elif choice in ("again", "more"):
                back.append(past if past.is_exact else _as_listed(past, listed_as))
        self._plan = restored(with_orders_amended(plan, amended), back)
        if noted:
            self._notes.append(f"Finished, and so not added again: {listed(sorted(noted))}.")
        self._back = [past.job.name for past in back]
        return staying

    def _fates_of_finished_lots(self) -> dict[str, str]:
        """An order is finished, and is asked about, only once all its lots are."""
        in_lots, fates = dict(self._export.in_lots), dict[str, str]()
        names = (name for lots in in_lots.values() for name in lots.names if name not in self._plan.job_index)
        past = History(self._plan).orders(names)
        for order, lots in in_lots.items():
            own = {name: past[name] for name in lots.names if name in past}
            if lots.is_finished:
                fates |= self._fates_of_order_in_lots(order, lots, own)
            else:
                fates |= {name: "with its order" for name, lot in own.items() if lot.outcome not in _LEFT_UNFINISHED}
        return fates

    def _fates_of_order_in_lots(self, order: str, lots: ListedLots, past: Mapping[str, PastOrder]) -> dict[str, str]:
        whole = lots.whole(past[lots.names[-1]].job)
        listed_as = self._export.merged_whole(whole)
        outcome = min((lot.outcome for lot in past.values()), key=_LEAST_SURE_FIRST.index)
        bookings = tuple(booking.stamped(job=order) for lot in past.values() for booking in lot.bookings)
        old = PastOrder(replace(whole, name=order, lot_of=""), outcome, bookings)
        fate = self._fate_of(old, listed_as, just_finished=any(name in self._just_finished for name in past))
        if fate != "new":
            return dict.fromkeys(past, fate)
        self._export.take_in_one_piece(order)
        # By its name in the history, its bookings are told from those of the new order.
        plan = with_past_lots_of(self._plan, order, "")
        self._plan = replace(plan, history=(*plan.history, history_day(plan, [old._replace(outcome="closed")])))
        return {}

    def _bring_back_split_orders(self) -> None:
        """One that finished this morning, and that the export has only under the names of its parts."""
        plan, history = self._plan, History(self._plan)
        names = [name for name in self._export.jobs if name not in plan.job_index and not history.find(name)]
        new = NewOrders(plan, [self._export.new(name) for name in names])
        gone = [name for name in self._just_finished if name not in plan.job_index and name not in self._export.jobs]
        self._plan = restored(plan, [past for past in history.orders(gone).values() if new.named_after(past.job)])

    def _fate_of(self, past: PastOrder, job: Job, *, just_finished: bool) -> str:
        old, name = past.job, past.job.name
        if (old.item and job.item and old.item != job.item) or (past.is_exact and self._is_other_work(old, job)):
            return "new"
        if past.outcome in ("assumed", "dropped", "split"):
            how = "was only taken to be finished" if past.outcome == "assumed" else "had left the export"
            return self._asking.choose(
                "open", name, f"Order “{name}” {how}, but the export has it. Is it finished?", _IS_IT_FINISHED
            )
        is_raised = bool(past.outcome == "booked" and old.quantity and job.quantity and job.quantity > old.quantity)
        has_more_steps = bool(job.route) and len(job.route) > len(self._plan.route_of(old)) and past.is_exact
        if just_finished and (job.quantity != old.quantity or has_more_steps):
            return "more"
        if not past.is_exact and self._begins_alike(old, job):
            if any(booking.origin != "summary" for booking in past.bookings):
                return "more"  # with its quantity, its bookings can tell
            if _lacks_pieces(past, job):
                text = f"Order “{name}” went to the history with pieces missing, and the export has it. Is it finished?"
                return self._asking.choose("open", name, text, _IS_IT_FINISHED)
        if not (difference := self._difference(past, job)):
            return "as before"
        choices = {"finished": "The finished order", "new": "A new order under the same number"}
        if is_raised:
            assert old.quantity and job.quantity
            choices["more"] = f"The same order, with {say_number(job.quantity - old.quantity)} more pieces to make"
        elif has_more_steps:
            choices["more"] = "The same order, with more steps"
        text = f"Order “{name}” is finished, but the export has it with {difference}. What is it?"
        return self._asking.choose("returned", name, text, choices)

    def _is_other_work(self, old: Job, job: Job) -> bool:
        """Another quantity of another product. Either alone may be a change to the finished order."""
        return old.quantity != job.quantity and not is_same_product(self._plan, old, job)

    def _difference(self, past: PastOrder, job: Job) -> str:
        """What speaks for its being another order than the finished one."""
        plan, old = self._plan, past.job
        if not past.is_exact:
            if not self._begins_alike(old, job):
                return "other times"
        elif job.quantity and job.quantity != old.quantity:
            return f"a quantity of {say_number(job.quantity)}"
        elif job.route or old.route:
            if [*map(_work_of, own_route(plan, job))] != [*map(_work_of, own_route(plan, old))]:
                return "other times"
        elif job.times != old.times:
            return "other times"
        now = now_of(plan)
        ends = [booking.until for booking in past.bookings if isinstance(booking.until, datetime)]
        if isinstance(job.due, date) and isinstance(now, datetime) and ends and now - max(ends) > _LONG_AGO:
            due = as_time(plan, job.due, end=True)
            if plan.instant(due) > plan.instant(now) and (old.due is None or due != as_time(plan, old.due, end=True)):
                return f"a due date of {say_moment(job.due, plan)}"
        return ""

    def _begins_alike(self, old: Job, job: Job) -> bool:
        """For an order of which the history has only the steps: whether the first could have taken that time."""
        plan = self._plan
        k = next((k for k, time in enumerate(old.times) if time), 0)
        took, pieces = old.times[k] or Decimal(0), job.quantity if plan.machines[k].per_piece and job.quantity else 1
        times = [table_time_on(plan, job, plan.resources[i].name) for i in plan.resources_at[k]]
        if job.route:
            times, pieces = [step_times(plan, job)[k]], 1
        return not any(times) or any(time and abs(time * pieces - took) <= took / 100 for time in times)

    def _match_promises(self, finished: Collection[str]) -> None:
        """The ERP gives a promised order a number of its own."""
        plan, export = self._plan, self._export
        listed_already = {*export.jobs, *export.in_lots}
        orders = WholeOrders(plan).orders
        promises = [job for job in orders if job.promised and job.unlisted and job.name not in listed_already]
        names = [name for name in export.jobs if name not in plan.job_index and name not in finished]
        new = {name: export.new(name) for name in names if promises}
        for job in promises:
            for name, other in new.items():
                if other.quantity != job.quantity or not is_same_product(plan, job, other, wholly=True):
                    continue
                text = f"The export's new order “{name}” is just like the promised “{job.name}”. Is it that order?"
                choices = {"same": "Yes, it takes over its place and its promise", "other": "No, keep both"}
                if self._asking.choose("promised", name, text, choices) == "same":
                    self._rename(job.name, name)
                    del new[name]
                    break

    def _rename(self, old: str, new: str) -> None:
        if old in self._plan.job_index:
            jobs = (replace(job, name=new) if job.name == old else job for job in self._plan.jobs)
            self._plan = with_jobs(self._plan, jobs)
        else:
            self._plan = WholeOrders(self._plan).renamed({old: new})
            self._export.take_in_lots(self._plan, [new])

    def _decide_on_later_releases(self, before: Plan) -> None:
        plan = self._plan
        for name in before.confirmed:
            old, job = before.jobs[before.job_index[name]], plan.jobs[plan.job_index[name]]
            if job.release is None or job.release == old.release:
                continue
            if plan.instant(job.release) > plan.instant(now_of(plan)):
                until = say_moment(job.release, plan)
                text = f"Order “{name}” has started, but the export now releases it only {until}. Does it wait?"
                choices = {"hold": f"Yes, put it on hold until {until}", "go-on": "No, it goes on"}
                if self._asking.choose("release", name, text, choices) == "hold":
                    self._plan = with_hold(self._plan, name, job.release)

    def _decide_on_splits(self, before: Plan, added: Collection[str], missing: Collection[str]) -> list[str]:
        """Returns the started orders that were split."""
        free, split = NewOrders(before, [self._plan.jobs[self._plan.job_index[name]] for name in added]), []
        for name in before.confirmed:
            old, job = before.jobs[before.job_index[name]], self._plan.jobs[self._plan.job_index[name]]
            is_lowered = (job.quantity or 0) < (old.quantity or 0)
            if not (name in missing or is_lowered) or not (parts := free.parts_of(old, job)):
                continue
            names = [part.name for part in parts]
            fate = "has fewer pieces in the export" if is_lowered else "is not in the export"
            text = f"Order “{name}” has started and {fate}. Was it split into the new {listed(names)}?"
            choices = {"split": "Yes, what is done counts for its parts", "separate": "No, they are other work"}
            if self._asking.choose("split", name, text, choices) == "split":
                self._plan = with_work_shared_out(self._plan, before, name, names, stays=is_lowered)
                standing_for = {name: (name, *names) if is_lowered else tuple(names)}
                self._plan = with_jobs(self._plan, (with_parts_replaced(own, standing_for) for own in self._plan.jobs))
                self._plan = self._plan if is_lowered else archived(self._plan, {name: "split"}, self._notes)
                free.take(names)
                split.append(name)
        return split

    def _decide_on_missing_orders(self, missing: list[str], count: int | None) -> list[str]:
        """Returns those that have left the plan. Without the `count` of its orders, the export is not doubted."""
        plan = self._plan
        frozen = {entry.job for entry in plan.frozen} - plan.confirmed.keys()
        waiting = [name for name in missing if name not in frozen and name not in plan.confirmed]
        if waiting and count is not None and 2 * len(missing) > count:
            text = f"The export lacks {say_count(len(missing), 'order')} of the {count:,} in the plan. Is that right?"
            choices = {"keep": "No, the export is not complete; remove none", "remove": "Yes, remove what it lacks"}
            if self._asking.choose("most", "", text, choices) == "keep":
                self._keep(set(missing))
                return []
        dropped: dict[str, Outcome] = {}
        kept = set()
        for name in (name for name in missing if name in plan.confirmed):
            text = f"Order “{name}” has started, but the export no longer has it. Is its rest still to be made?"
            choices = {"keep": "Yes, keep it until it is finished", "close": "No, it is finished or cancelled"}
            if self._asking.choose("dropped", name, text, choices) == "close":
                dropped[name] = "dropped"
            else:
                kept.add(name)
        if stay := [name for name in missing if name in frozen]:
            self._notes.append(f"Not in the file, but frozen and so kept: {listed(stay)}.")
        self._keep(kept)
        logged = {booking.job for booking in plan.progress}  # though none of their bookings counts
        dropped |= {name: "dropped" for name in waiting if name in logged}
        self._plan = archived(self._plan, dropped, self._notes)
        if unbooked := [name for name in waiting if name not in logged]:
            self._plan = remove_jobs(self._plan, unbooked)
        return [*unbooked, *dropped]

    def _keep(self, names: Collection[str]) -> None:
        if names:
            jobs = (replace(job, unlisted=True) if job.name in names else job for job in self._plan.jobs)
            self._plan = with_jobs(self._plan, jobs)


def _work_of(step: RouteStep) -> tuple[str, Decimal]:
    return step.station, step.time


def _lacks_pieces(past: PastOrder, job: Job) -> bool:
    """Whether the last step that counted made fewer than were ordered and not scrapped."""
    counts = [booking.good for booking in past.bookings if booking.good is not None]
    scrap = sum(booking.scrap or 0 for booking in past.bookings)
    return bool(counts and job.quantity and counts[-1] + scrap < job.quantity)


def _as_listed(past: PastOrder, job: Job) -> PastOrder:
    """An order of which the history had no quantity, with the export's. Its counts now say what is finished."""

    def judged(booking: Confirmation) -> Confirmation:
        was_a_guess = booking.origin == "summary" and booking.good is not None
        return booking.stamped(final=None if was_a_guess else booking.final, ordered=job.quantity, logged=booking.until)

    return past._replace(job=job, bookings=tuple(map(judged, past.bookings)))
