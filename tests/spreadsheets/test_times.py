from datetime import date, datetime

import pytest

from spreadsheets.columns import TimeColumn
from tests.spreadsheets.books import described
from tsvd import InvalidInputError, Place

COLUMN = TimeColumn(**described("start", "Začiatok"))


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("31.1.2026 13:45", "2026-01-31T13:45:00"),
        ("31. 1. 2026 0:15:00", "2026-01-31T00:15:00"),
        ("2026-01-31T13:45", "2026-01-31T13:45:00"),
        ("31.1.2026 24:00", "2026-02-01T00:00:00"),
        (date(2026, 1, 31), "2026-01-31T00:00:00"),
        (datetime.fromisoformat("2026-01-31T13:44:59.998"), "2026-01-31T13:45:00"),
        (46053.25, "2026-01-31T06:00:00"),
        ("46053,0104166667", "2026-01-31T00:15:00"),
        ("25.10.2026 02:00 CEST", "2026-10-25T00:00:00+00:00"),
        ("25.10.2026 02:00 SEČ", "2026-10-25T01:00:00+00:00"),
        ("2026-10-25T02:00:00+01:00", "2026-10-25T01:00:00+00:00"),
    ],
)
def test_a_time_is_read(cell, expected):
    assert COLUMN.parse(cell, Place()).isoformat() == expected


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("29.3.2026 2:15", "cell-time-skipped"),
        ("31.1.2026 24:15", "cell-not-a-time"),
        ("13:45", "cell-not-a-time"),
        ("31.1.2026", "cell-not-a-time"),
        ("31.2.2026 13:45", "cell-no-such-date"),
        ("01/02/2026 13:45", "cell-ambiguous-date"),
    ],
)
def test_a_bad_time_is_refused_with_its_cause(cell, cause):
    with pytest.raises(InvalidInputError) as refusal:
        COLUMN.parse(cell, Place())
    assert [finding.cause for finding in refusal.value.findings] == [cause]
