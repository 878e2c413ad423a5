"""A workbook's number as what its format shows: a number, a code with leading zeros, a date or a duration."""

import re
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from fsiw_engine.files.reading.cells.grid import Cell, with_unit
from fsiw_engine.files.reading.cells.numbers import UNIT_WORDS
from fsiw_engine.model.amounts import plain

_BESIDE_A_NUMBER = re.compile(r'(?:General|[#0?.,]+)[\\" ]*(?P<word>(?:\\?[A-Za-z])+)[\\". ]*')
_NOT_FORMAT_CODES = re.compile(r'"[^"]*"|\[[^\]hms]*\]|\\.')
_EPOCH, _MAC_EPOCH = datetime(1899, 12, 30), datetime(1904, 1, 1)
_LONGEST_DURATION = 1827  # days; later than 1904, a number that is shown as a date is one
_LAST_DAY = 2_958_465  # 31 December 9999
_NO_DATE = date(1900, 1, 1)


@lru_cache(maxsize=1 << 16)
def number_cell(stored: str, number_format: str, from_1904: bool) -> Cell:
    """`stored` is the number as the file has it, and `from_1904` whether its dates count from that year."""
    from openpyxl.styles.numbers import is_date_format, is_timedelta_format

    value = int(stored) if stored.lstrip("-").isdecimal() else float(stored)
    if not (is_date_format(number_format) and -_LAST_DAY < value < _LAST_DAY + 1):
        return _number(value, number_format)
    span = timedelta(seconds=round(value * 86_400, 3))
    if value in (0, 1, 2) and "y" in _codes(number_format):
        return _NO_DATE
    if is_timedelta_format(number_format) or value < (366 if from_1904 else _LONGEST_DURATION):
        return span  # also 30 hours, in a format that shows them as 06:00
    return _moment((_MAC_EPOCH if from_1904 else _EPOCH) + span, number_format)


def iso_cell(stored: str, number_format: str) -> Cell:
    """Strict Open XML writes dates and durations out."""
    from openpyxl.utils.datetime import from_ISO8601, to_excel

    value = from_ISO8601(stored)
    if isinstance(value, time):
        return datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return value
    if _EPOCH.year <= value.year <= _MAC_EPOCH.year:
        return number_cell(str(to_excel(value)), number_format, from_1904=False)
    return _moment(value if isinstance(value, datetime) else datetime.combine(value, time()), number_format)


def _moment(value: datetime, number_format: str) -> Cell:
    if value.date() < date.max:
        value = (value + timedelta(milliseconds=500)).replace(microsecond=0)
    return value.date() if value.time() == time() and "h" not in _codes(number_format) else value


def _codes(number_format: str) -> str:
    return _NOT_FORMAT_CODES.sub("", number_format.lower())


def _number(value: float, number_format: str) -> Cell:
    if isinstance(value, int) and number_format.startswith("00") and not number_format.strip("0"):
        return f"{value:0{len(number_format)}}"  # 7 shown as 007
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")  # as many digits as Excel shows
    if not number.is_finite():
        return str(value)
    if number_format.endswith("0%"):
        return f"{plain(100 * number):f}%"
    return with_unit(plain(number), _unit_shown(number_format))


@lru_cache(maxsize=256)
def _unit_shown(number_format: str) -> str:
    """A format such as 0.0 "h" is all that says what its cells count."""
    match = _BESIDE_A_NUMBER.fullmatch(number_format.partition(";")[0])
    word = match["word"].replace("\\", "").lower() if match else ""
    return word if word in UNIT_WORDS and word != "m" else ""
