"""Times as people say them: 1 h 25, Tue 14:20."""

from datetime import date, datetime, timedelta
from decimal import Decimal

from fsiw_engine.errors import InputError
from fsiw_engine.model.amounts import plain
from fsiw_engine.model.calendar import SECOND_PASS
from fsiw_engine.model.language import THOUSANDS, present_language, tr
from fsiw_engine.model.plan import Plan
from fsiw_engine.model.values import SECONDS_IN, Moment, Unit
from fsiw_engine.model.work import total_work

UNIT_SYMBOLS: dict[Unit, str] = {"seconds": "s", "minutes": "min", "hours": "h"}


def say_number(value: Decimal, decimals: int = 2) -> str:
    rounded = round(value, decimals) or round(value, 6)
    return f"{plain(rounded):,f}".replace(",", THOUSANDS).replace(".", present_language().decimal_mark)


def say_duration(value: Decimal, unit: Unit | None) -> str:
    """Hours never become days: a working day is not 24 hours."""
    if unit is None:
        return say_number(value)
    if value < 0:
        return "\N{MINUS SIGN}" + say_duration(-value, unit)
    seconds = value * SECONDS_IN[unit]
    if round(seconds, 2) < 60 and (seconds or unit == "seconds"):
        return tr("{seconds} s", seconds=say_number(seconds))
    if round(seconds) < 3600:
        minutes, rest = divmod(round(seconds), 60)
        if rest:
            return tr("{minutes} min {seconds} s", minutes=minutes, seconds=rest)
        return tr("{minutes} min", minutes=minutes)
    hours, minutes = divmod(round(seconds / 60), 60)
    if minutes:
        return tr("{hours} h {minutes}", hours=say_number(Decimal(hours)), minutes=str(minutes).zfill(2))
    return tr("{hours} h", hours=say_number(Decimal(hours)))


def say_day(day: date, *, year: bool = False) -> str:
    return present_language().day(day, year)


def say_clock(moment: datetime, *, seconds: bool = False) -> str:
    """The time of day. 02:30B is the second 02:30 of the night on which the clocks go back."""
    clock = f"{moment:%H:%M:%S}" if seconds else f"{moment:%H:%M}"
    return clock + SECOND_PASS if moment.fold else clock


def say_moment(moment: Moment, plan: Plan) -> str:
    """The weekday is enough within the plan's first week; beyond it comes the date, and then the year."""
    if not isinstance(moment, date):
        return say_duration(moment, plan.unit)
    if isinstance(moment, datetime) and moment.microsecond >= 500_000 and moment.date() < date.max:
        second = timedelta(seconds=1)  # 0.333333 hours after 14:00 is 14:20
        moment = plan.calendar.later(moment, second) if plan.calendar else moment + second
    days = moment.toordinal() - plan.calendar.start.toordinal() if plan.calendar else 365
    if not isinstance(moment, datetime):
        return say_day(moment, year=abs(days) > 180)
    day = present_language().weekday(moment) if 0 <= days < 7 else say_day(moment, year=abs(days) > 180)
    return f"{day} {say_clock(moment, seconds=plan.unit == 'seconds')}"


def say_time_of_day(moment: datetime, plan: Plan) -> str:
    """`say_moment` without the day."""
    return say_moment(moment, plan).rpartition(" ")[2]


def say_count(count: int, noun: str) -> str:
    """Always in English. What is printed needs `tr_plural`."""
    return f"{say_number(Decimal(count))} {noun}{'' if count == 1 else 's'}"


def say_size(plan: Plan) -> str:
    """With the total work, which shows at a glance whether the unit and the quantities were read rightly."""
    size = f"{say_count(len(plan.jobs), 'job')} on {say_line(plan)}"
    try:
        return f"{size}; all times add up to {say_duration(total_work(plan), plan.unit)}."
    except InputError:  # timing the plan names the job whose time is past the limit
        return f"{size}."


def station_word(plan: Plan) -> str:
    """What to call a station. While each is one machine, nobody needs a second word."""
    return "station" if len(plan.resources) > len(plan.machines) else "machine"


def say_line(plan: Plan) -> str:
    """Such as "7 machines at 4 stations"."""
    machines = say_count(len(plan.resources), "machine")
    several = len(plan.resources) > len(plan.machines)
    return f"{machines} at {say_count(len(plan.machines), 'station')}" if several else machines
