"""What has really happened on the shop floor."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import amount, signed_amount
from fsiw_engine.model.roles import Duration, JobName, MachineName, Role, StationName
from fsiw_engine.model.values import Moment, check_texts, checked_moment, optional, set_fields


@dataclass(frozen=True)
class Confirmation:
    """A step that has started. The job's steps at earlier stations count as finished.

    Args:
        job, station: The step, by their names.
        start: When it really started.
        end: When it ended; None while it is running.
        machine: The machine that it ran on; empty for the station's first.
        good: The good pieces that it gave or, while it runs, has given so far.
        scrap: The pieces that it spoiled. Later steps are for so many fewer.
        left: Of a running step, the working time that it still needs at the plan's "now". Without this, the pieces
            that are done tell, or else the time that has passed.
        planned_start, planned_end: What the plan said before the step started, for the history.
        assumed: Nobody reported it: it was taken to have gone as planned.
        final: True if it finishes the step, whatever the pieces say; False if the step is known not to be finished.
        key: What tells it from all other bookings of the step, such as the ERP's number for it. A later booking with
            the same key takes its place.
        repeated: Its row was the same as an earlier one in every cell, so it may be no booking of its own.
        void: It was taken back, or another has taken its place.
        worked: The time that was really worked, where that is not all the machine's open time from start to end.
    """

    job: JobName
    station: StationName
    start: Moment
    end: Annotated[Moment, Role.END] | None = None
    machine: MachineName = ""
    good: Decimal | None = None
    scrap: Decimal | None = None
    left: Duration | None = None
    planned_start: Moment | None = None
    planned_end: Annotated[Moment, Role.END] | None = None
    assumed: bool = optional(False)
    final: bool | None = None
    key: str = ""
    repeated: bool = optional(False)
    void: bool = optional(False)
    worked: Duration | None = None

    def __post_init__(self) -> None:
        of = f"of job “{self.job}” at “{self.station}”"
        check_texts(f"The names in the confirmation {of}", self.job, self.station, self.machine)
        if self.start is None:
            raise InputError(f"The confirmation {of} needs a start.")
        for name in ("start", "end", "planned_start", "planned_end"):
            set_fields(self, **{name: checked_moment(getattr(self, name), f"The {name.replace('_', ' ')} {of}")})
        for name in ("good", "scrap", "left", "worked"):
            if (value := getattr(self, name)) is not None:
                read = signed_amount if name in ("good", "scrap") else amount
                set_fields(self, **{name: read(value, f"The {name} {of}")})
