"""The language in which things are said at the moment: English, unless pages for the operators are being made.

A message is a whole sentence or label with named places. `python -m tools.catalogues` collects those in calls of `tr`,
`tr_plural` and `translatable`, so each must be written out there.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from gettext import NullTranslations

LANGUAGES = {
    "en": "English",
    "de": "German",
    "es": "Spanish",
    "pt": "Portuguese",
    "fr": "French",
    "it": "Italian",
    "pl": "Polish",
    "tr": "Turkish",
    "zh": "Chinese",
}
DAY_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
THOUSANDS = "\N{NARROW NO-BREAK SPACE}"  # in every language, since nobody takes it for a decimal mark


class Language:
    """English. The others are made in `translation`."""

    code = "en"
    decimal_mark = "."
    messages = NullTranslations()

    def weekday(self, day: date) -> str:
        return DAY_NAMES[day.weekday()]

    def day_of_month(self, day: date) -> str:
        return f"{day.day} {MONTH_NAMES[day.month - 1]}"

    def day(self, day: date, year: bool) -> str:
        said = f"{self.weekday(day)} {self.day_of_month(day)}"
        return f"{said} {day.year}" if year else said

    def percent(self, whole: int) -> str:
        return f"{whole}%"

    def listing(self, names: Sequence[str]) -> str:
        return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


ENGLISH = Language()
_present = ContextVar("language", default=ENGLISH)
present_language = _present.get


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """For this thread only, so the window stays English while a worker prints."""
    token = _present.set(language)
    try:
        yield
    finally:
        _present.reset(token)


def tr(message: str, /, **values: object) -> str:
    """The message in the present language, with its places filled."""
    return _present.get().messages.gettext(message).format_map(values)


def tr_plural(one: str, several: str, count: int, /, **values: object) -> str:
    """As `tr`, in the form that `count` needs. It fills the place {count}."""
    values["count"] = f"{count:,}".replace(",", THOUSANDS)
    return _present.get().messages.ngettext(one, several, count).format_map(values)


def translatable(message: str) -> str:
    """Marks a message that is passed to `tr` later."""
    return message
