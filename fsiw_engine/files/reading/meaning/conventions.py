"""How a file writes numbers, durations and dates, judged from all of its cells. What stays open gets a note."""

import re
from collections.abc import Collection, Iterable, Sequence
from datetime import date
from decimal import Decimal

from fsiw_engine.files.pc_settings import pc_settings
from fsiw_engine.files.reading.cells.dates import fold, parse_date, zone_in
from fsiw_engine.files.reading.cells.grid import Cell, Doubt, Kind, kind, text_of
from fsiw_engine.files.reading.cells.numbers import (
    UNIT_WORDS,
    DecimalMark,
    duration_with_days,
    number_or_none,
    quoted,
    spelled_duration,
)
from fsiw_engine.files.reading.options import DateStyle, ReadOptions
from fsiw_engine.model.amounts import LONGEST_TIME, plain
from fsiw_engine.model.values import SECONDS_IN, Unit

_MARKED = re.compile(r"\d[\d.,' ]*[.,][\d.,]*\d")
_DAY_AND_MONTH = re.compile(r"(?<![\d./-])(\d\d?)[./-] ?(\d\d?)(?!\d)")
_DOTTED = re.compile(r"\d\.\d\d?\.\d{4}")  # nobody writes the month first like this
_UNIT_IN_TITLE = re.compile(r"(?:\b(?:in|en|em|unit|units|einheit|unidad|unidade|unite):? +|[(\[])(\w+)")
_BY_THE_PC = ", as this PC is set"
_LONGEST = 60 * LONGEST_TIME  # seconds; a time beyond it is refused later, with its place
_SERIAL_DATES = (40_000, 55_000)  # Excel's numbers for 2009 to 2050


def decimal_mark(cells: Iterable[Cell], separator: str, notes: list[str]) -> DecimalMark:
    """The mark that settles numbers such as 1,234."""
    votes = {".": 0, ",": 0}
    open_cases, has_whole = [], False
    for cell in cells:
        if not isinstance(cell, str) or cell.isdecimal():
            has_whole = True
        elif kind(cell) is Kind.NUMBER and (match := _MARKED.search(cell)):
            text = match[0]
            if number_or_none(text, ".") != number_or_none(text, ","):
                open_cases.append(text)
            else:
                last = text[max(text.rfind("."), text.rfind(","))]
                votes[last if text.count(last) == 1 else ".,".replace(last, "")] += 1
    example = min(open_cases, default="")
    own, why = pc_settings(), ""
    if votes["."] != votes[","]:
        comma = votes[","] > votes["."]
    elif separator == ",":
        comma = False
    elif own.decimal and (separator != ";" or own.list_separator == ";"):  # else it is from another kind of PC
        comma, why = own.decimal == ",", _BY_THE_PC
    elif "," in example:
        comma = separator == ";" or not has_whole
    else:
        comma = separator == ";" and has_whole
    mark: DecimalMark = "," if comma else "."
    if example:
        value = plain(number_or_none(example, mark) or Decimal(0))
        kind_of_mark = "decimal mark" if mark in example else "thousands separator"
        said = f"In numbers such as {quoted(example)} the mark was taken for a {kind_of_mark}{why}: {value:f}."
        notes.append(said if votes["."] != votes[","] else Doubt(said))
    elif votes["."] and votes[","]:
        notes.append("Some numbers have a decimal point and others a decimal comma. Both were read as decimals.")
    return mark


def unit_in_title(title: str) -> Unit | None:
    words = _UNIT_IN_TITLE.findall(fold(title[:2000]))
    return next((UNIT_WORDS[word] for word in words if word in UNIT_WORDS and word != "m"), None)


def bare_unit(
    declared: Sequence[Unit | None], times: Collection[Cell], title: str, needed: bool, notes: list[str]
) -> Unit | None:
    """The unit of numbers that come without one. `declared` has each time column's own unit."""
    stated = set(filter(None, declared))
    if stated and all(declared):
        return min(stated, key=SECONDS_IN.__getitem__)
    if titled := unit_in_title(title):
        notes.append(f"The times are in {titled}, as the text above the table says.")
        return titled
    texts = [text_of(cell) for cell in times if not isinstance(cell, Decimal) and kind(cell) is Kind.NUMBER]
    spelled = [found for text in texts if not text.isdecimal() and (found := spelled_duration(text))]
    spelled += [(seconds, None) for text in texts if not text.isdecimal() and (seconds := duration_with_days(text))]
    if not (stated or spelled or needed):
        return None
    units: Collection[Unit | None] = stated or {unit for _, unit in spelled}
    unit = (next(iter(units)) if len(units) == 1 else None) or "minutes"
    if len(spelled) < sum(kind(cell) is Kind.NUMBER for cell in times) or not (stated or spelled):
        notes.append(Doubt(f"Times without a unit were taken to be {unit}."))
    elif unit == "minutes" and any(seconds <= _LONGEST and seconds % 3 for seconds, _ in spelled if seconds > 0):
        return "seconds"  # as minutes they would have to be rounded
    return unit


def date_style(cells: Collection[Cell], options: ReadOptions, workload: Decimal, notes: list[str]) -> DateStyle:
    """`workload` is that of the busiest machine: a due date far beyond it is not a number in the file's unit."""
    texts = sorted(cell for cell in cells if isinstance(cell, str) and kind(cell) is Kind.DATE)
    if any(map(zone_in, texts)):
        notes.append(f"Dates with time zones were converted to the local time of {options.zone or 'this PC'}.")
    if options.dates:
        return options.dates
    numbers = [number_or_none(text_of(cell)) for cell in cells if kind(cell) is Kind.NUMBER]
    if numbers and all(number and _SERIAL_DATES[0] <= number <= _SERIAL_DATES[1] for number in numbers):
        low, high = min(filter(None, numbers)), max(filter(None, numbers))
        serial = workload < low / 2 or high - low < 500 * (len(numbers) > 2)
        meaning = "Excel's numbers for dates" if serial else "times since the start, not as Excel's numbers for dates"
        notes.append(f"Dates such as {quoted(f'{low:f}')} were read as {meaning}.")
        if serial:
            return "excel"
    return _day_order(texts, notes)


def _day_order(texts: Sequence[str], notes: list[str]) -> DateStyle:
    found = [(text, int(match[1]), int(match[2])) for text in texts if (match := _DAY_AND_MONTH.search(text))]
    day_first = sum(first > 12 for _, first, _ in found)
    month_first = sum(second > 12 for _, _, second in found)
    american = any(text.lower().endswith(("am", "pm")) for text in texts)
    dotted = any(_DOTTED.search(text) for text in texts)
    own = None if day_first or month_first or american or dotted else pc_settings().day_first
    style: DateStyle = "month-first" if (month_first, american) > (day_first, False) or own is False else "day-first"
    open_cases = [
        text
        for text, first, second in found
        if first != second and max(first, second) <= 12 and not _DOTTED.search(text)
    ]
    if open_cases and bool(day_first) == bool(month_first):
        day = parse_date(open_cases[0], day_first=style == "day-first", near=date.today())
        how = style.replace("-", " ") + ("" if own is None else _BY_THE_PC)
        if day:
            notes.append(f"{quoted(open_cases[0])} was read as {day:%d %B %Y}, with the {how}.")
    elif day_first and month_first:
        notes.append("Some dates have the day first and others the month. Each could be read in one way only.")
    return style
