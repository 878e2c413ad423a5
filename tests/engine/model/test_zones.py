from datetime import UTC, date, datetime, timedelta, timezone

import pytest

from fsiw_engine.files.reading.cells.dates import zone_in
from fsiw_engine.model.calendar import clock_from_text, clock_text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (date(2026, 10, 25), "2026-10-25"),
        (datetime(2026, 10, 25, 2, 30), "2026-10-25T02:30:00"),
        (datetime(2026, 10, 25, 2, 30, fold=1), "2026-10-25T02:30:00B"),
    ],
)
def test_a_time_as_text_keeps_its_pass_through_the_repeated_hour(value, text):
    assert clock_text(value) == text
    assert repr(clock_from_text(text)) == repr(value)


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("2026-03-02T14:00:00.000Z", UTC),
        ("2.3.2026 14:00 UTC ", UTC),
        ("2026-03-02T14:00+02:00", timezone(timedelta(hours=2))),
        ("2026-03-02 14:00 -0330", timezone(-timedelta(hours=3.5))),
        ("2026-03-02 14:00+99:00", None),
        ("2026-03-02 14:00", None),
        ("2026-03-02", None),
    ],
)
def test_the_offset_that_a_date_ends_in(text, zone):
    assert zone_in(text) == zone
