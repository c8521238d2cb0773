"""The expected days were read off a calendar and Act 241/1993 as amended for 2026."""

from datetime import date

import pytest

from participants.working_days import add_working_days, working_days_until


@pytest.mark.parametrize(
    ("start", "count", "expected"),
    [
        ("2026-03-31", 4, "2026-04-08"),  # Good Friday is the 3rd, Easter Monday the 6th.
        ("2026-04-30", 5, "2026-05-08"),  # 1 May is a day of rest; 8 May is not, in 2026.
        ("2025-04-30", 5, "2025-05-09"),
        ("2026-12-22", 3, "2026-12-29"),
        ("2026-12-31", 4, "2027-01-08"),
        ("2026-12-28", -2, "2026-12-22"),
        ("2026-12-26", 0, "2026-12-26"),
    ],
)
def test_weekends_and_days_of_rest_are_skipped(start, count, expected):
    assert add_working_days(date.fromisoformat(start), count) == date.fromisoformat(expected)


@pytest.mark.parametrize(("today", "left"), [(1, 3), (2, 2), (4, 2), (7, 1), (8, 0), (9, 0)])
def test_the_days_left_over_easter(today, left):
    assert working_days_until(date(2026, 4, 8), today=date(2026, 4, today)) == left
