from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fsiw_engine import InputError
from fsiw_engine.files.reading.cells.numbers import parse_duration, parse_moment, parse_number

MONDAY = datetime(2026, 3, 2, 6)


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", "1.5"),
        ("1.5", "1.5"),
        (",5", "0.5"),
        ("0,125", "0.125"),
        ("1234,567", "1234.567"),
        ("1,234.5", "1234.5"),
        ("1.234,5", "1234.5"),
        ("1.234.567", "1234567"),
        ("1\N{NO-BREAK SPACE}234,5", "1234.5"),
        ("1’234.5", "1234.5"),
        ("1,23,456", "123456"),
        ("1.25E+01", "12.5"),
        ("１２", "12"),
    ],
)
def test_a_number_that_can_be_read_in_one_way_only(text, value, decimal):
    assert parse_number(text, decimal) == Decimal(value)


def test_the_decimal_mark_settles_the_rest():
    assert [parse_number(text, ".") for text in ("1,234", "1.234")] == [1234, Decimal("1.234")]
    assert [parse_number(text, ",") for text in ("1,234", "1.234")] == [Decimal("1.234"), 1234]


@pytest.mark.parametrize("text", ["1,2,3", "1 2", "NaN", "inf", "1_000", "5²", "0x10", "12%", "1.5.2026", "ca. 5"])
def test_what_is_no_number(text):
    with pytest.raises(InputError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize(
    ("text", "minutes"),
    [
        ("1:30", 90),
        ("01:30:30", 90.5),
        ("30:00", 1800),
        ("1:30 min", 1.5),
        ("1 day, 6:00:00", 1800),
        ("90 min", 90),
        ("90MIN.", 90),
        ("1,5 Std", 90),
        ("1 h 25", 85),
        ("1h30m", 90),
        ("PT1H30M", 90),
        ("2 min 30 s", 2.5),
        ("1 200 s", 20),
        ("-", None),
        ("", None),
    ],
)
def test_durations(text, minutes):
    assert parse_duration(text, "minutes") == minutes


@pytest.mark.parametrize(
    ("text", "unit", "cause"),
    [
        ("-5", None, "negative"),
        ("-1:30", "hours", "negative"),
        ("1e11", None, "above the limit of 10,000,000,000"),
        ("90 min", None, "needs a time unit"),
        ("1:75", "hours", "not a time"),
        ("5 min 2 h", "hours", "not a time"),
        ("5 kg", "hours", "not a time"),
    ],
)
def test_refused_durations(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_duration(text, unit)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-31", "2026/3/31", "31.03.2026", "31.3.26", "31/03/2026", "3/31/2026", "31-Mar-26", "31.03."),
        *("March 31st, 2026", "Di, 31. März 2026", "31 de marzo de 2026", "mar. 31 mars 2026", "2026年3月31日"),
    ],
)
def test_dates(text):
    assert parse_moment(text, "minutes", start=MONDAY) == date(2026, 3, 31)


@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-03 14:00", "2026-03-03T14:00:00.000Z", "3/3/2026 2:00 PM", "3 Mar 2026, 2pm"),
        *("03.03.2026 14 Uhr", "03/03/2026 14h00", "Tue 14:00", "Tue 3 Mar 14:00"),
    ],
)
def test_clock_times(text):
    assert parse_moment(text, "minutes", start=MONDAY) == datetime(2026, 3, 3, 14)


def test_other_moments():
    assert parse_moment("03/04/2026", None, day_first=False) == date(2026, 3, 4)
    assert parse_moment("14:00", "minutes", start=MONDAY) == datetime(2026, 3, 2, 14)
    assert parse_moment("2 h", "minutes") == 120
    assert parse_moment("-30", None) == -30
    with pytest.raises(InputError, match="not a date"):
        parse_moment("31.02.2026", None)


@given(st.text("0123456789 .,:-/eThmsapMar", max_size=20) | st.text(max_size=8))
def test_any_text_gives_a_value_or_a_reason(text):
    for parse in (parse_duration, parse_moment):
        try:
            assert isinstance(parse(text, "hours"), Decimal | date | None)
        except InputError as error:
            assert str(error).startswith("“")
