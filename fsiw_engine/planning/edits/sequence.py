"""Resequencing by hand: moves, a typed sequence and pins."""

import csv
import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from fsiw_engine.errors import InputError
from fsiw_engine.model.plan import Plan
from fsiw_engine.timing.schedule import moving

_SEPARATORS = "\n\t;,"


def check_jobs(plan: Plan, names: Iterable[str]) -> None:
    if unknown := [name for name in names if name not in plan.job_index]:
        more = f" Of the other names, {len(unknown) - 1} can't be found either." if len(unknown) > 1 else ""
        raise InputError(f"There is no job called “{unknown[0]}”.{more}")


def position_of(plan: Plan, job: str) -> int:
    check_jobs(plan, [job])
    return plan.sequence.index(job)


def block_of(plan: Plan, names: Iterable[str]) -> list[str]:
    """The jobs to be moved, in the order in which they stand."""
    chosen = set(names)
    if not chosen:
        raise InputError("Select a job first.")
    check_jobs(plan, chosen)
    for entry in plan.frozen:
        if entry.job in chosen:
            raise InputError(f"Job “{entry.job}” is frozen. Unfreeze it to move it.")
    return [name for name in plan.sequence if name in chosen]


def open_positions(plan: Plan, block: Collection[str]) -> list[int]:
    """The positions that a move of `block` may change: neither frozen nor pinned by another job."""
    pinned = plan.pins.difference(block)
    return [at for at in range(len(plan.frozen), len(plan.sequence)) if plan.sequence[at] not in pinned]


def allowed_slots(plan: Plan, names: Iterable[str]) -> list[int]:
    """Every `slot` that `move_jobs` accepts, ascending."""
    block = block_of(plan, names)
    positions = open_positions(plan, block)
    return positions[: len(positions) - len(block) + 1]


def move_jobs(plan: Plan, names: Iterable[str], slot: int) -> Plan:
    """Put the jobs one behind the other, the first at position `slot` (from 0).

    Other pinned jobs stay where they are, even inside the block. A pinned job that is moved takes its pin along.
    Only these jobs are lifted out of the machines' queues: the others keep their machines, and make way.
    """
    block = block_of(plan, names)
    sequence = sequence_after_move(plan, block, slot)
    return plan if sequence == plan.sequence else moving(plan, sequence, block)


def sequence_after_move(plan: Plan, block: list[str], slot: int) -> tuple[str, ...]:
    """The sequence that `move_jobs` gives, for jobs in the order of `block_of`."""
    if slot not in allowed_slots(plan, block):
        raise InputError(_why_not(plan, block, slot))
    positions, moved = open_positions(plan, block), set(block)
    others = [plan.sequence[at] for at in positions if plan.sequence[at] not in moved]
    cut = positions.index(slot)
    sequence = list(plan.sequence)
    for at, name in zip(positions, others[:cut] + block + others[cut:], strict=True):
        sequence[at] = name
    return tuple(sequence)


def shift_jobs(plan: Plan, names: Iterable[str], places: int) -> Plan:
    """Move the jobs so many open places later, or earlier if negative, or as far as they can go."""
    block = block_of(plan, names)
    slots = allowed_slots(plan, block)
    present = slots.index(plan.sequence.index(block[0]))
    return move_jobs(plan, block, slots[max(0, min(present + places, len(slots) - 1))])


def with_typed_sequence(plan: Plan, text: str) -> Plan:
    """The jobs that `text` lists, in that order, and behind them the others as they stand.

    Frozen and pinned jobs that are left out keep their positions; if they are listed, it must be at those.
    """
    listed = _names_in(text, plan)
    if not listed:
        raise InputError("Type or paste the names of the jobs, one on each line.")
    check_jobs(plan, listed)
    seen: set[str] = set()
    for name in listed:
        if name in seen:
            raise InputError(f"Job “{name}” is listed more than once.")
        seen.add(name)
    staying = plan.pins.union(plan.sequence[: len(plan.frozen)]) - seen
    queue = iter(listed + [name for name in plan.sequence if name not in seen and name not in staying])
    sequence = [name if name in staying else next(queue) for name in plan.sequence]
    for position, (before, after) in enumerate(zip(plan.sequence, sequence, strict=True), 1):
        if before != after and before in plan.pins:
            raise InputError(f"Job “{before}” is pinned to position {position}. Leave it out, or unpin it first.")
    return _in_order(plan, sequence)


def with_pins(plan: Plan, names: Iterable[str], pinned: bool) -> Plan:
    """Pin the jobs to their present positions, or unpin them. No time changes."""
    return replace(plan, pins=plan.pins.union(names) if pinned else plan.pins.difference(names))


def _in_order(plan: Plan, sequence: list[str]) -> Plan:
    return plan if tuple(sequence) == plan.sequence else plan.with_sequence(sequence)


def _why_not(plan: Plan, block: list[str], slot: int) -> str:
    if not 0 <= slot < len(plan.sequence):
        return f"There is no position {slot + 1}: the plan has positions 1 to {len(plan.sequence)}."
    if slot not in open_positions(plan, block):
        state = "frozen" if slot < len(plan.frozen) else "pinned"
        return f"Position {slot + 1} is taken by job “{plan.sequence[slot]}”, which is {state}."
    return f"From position {slot + 1} on there is no room for {len(block)} jobs."


def _names_in(text: str, plan: Plan) -> list[str]:
    """Split at line ends, and then at tabs, semicolons, commas or spaces, but never inside a job's name."""
    loosely: dict[str, str | None] = {}
    for name in plan.job_names:
        key = name.strip().casefold()
        loosely[key] = None if key in loosely else name

    def split(part: str, separators: str) -> list[str]:
        if known := (part if part in plan.job_index else None) or loosely.get(part.strip().casefold()):
            return [known]
        if not separators:
            words = [loosely.get(word.casefold()) for word in part.split()]
            if any(words):
                return [name or word for name, word in zip(words, part.split(), strict=True)]
            return [part.strip()] if words else []
        return [name for cell in _cells(part, separators[0]) for name in split(cell, separators[1:])]

    return split(re.sub(r"\r\n?", "\n", text), _SEPARATORS)


def _cells(text: str, separator: str) -> list[str]:
    if separator == "\n" or separator not in text or '"' not in text:
        return text.split(separator)
    try:
        return next(csv.reader([text], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return text.split(separator)
