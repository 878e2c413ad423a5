"""What has really happened on the shop floor."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import amount
from fsiw_engine.model.roles import Duration, JobName, MachineName, Role, StationName
from fsiw_engine.model.values import Moment, check_texts, checked_moment, set_fields, since_version_2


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
    assumed: bool = since_version_2(False)

    def __post_init__(self) -> None:
        of = f"of job “{self.job}” at “{self.station}”"
        check_texts(f"The names in the confirmation {of}", self.job, self.station, self.machine)
        if self.start is None:
            raise InputError(f"The confirmation {of} needs a start.")
        for name in ("start", "end", "planned_start", "planned_end"):
            set_fields(self, **{name: checked_moment(getattr(self, name), f"The {name.replace('_', ' ')} {of}")})
        for name, words in (("good", "number of good pieces"), ("scrap", "scrap"), ("left", "time left")):
            if getattr(self, name) is not None:
                set_fields(self, **{name: amount(getattr(self, name), f"The {words} {of}")})
