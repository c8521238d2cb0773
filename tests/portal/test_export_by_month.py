from datetime import date

import pytest
from django.core.management import CommandError, call_command

from tests.market import send, sheet_rows
from tests.tsvd.builders import an_invoice
from tsvd import Period


def test_a_message_belongs_to_the_month_of_its_last_day(market, tmp_path):
    last_days = (date(2025, 12, 31), date(2026, 1, 1), date(2026, 1, 31), date(2026, 2, 1))
    periods = (Period.inclusive(date(2025, 12, 1), day) for day in last_days)
    send(*(an_invoice(access_ref=str(period.last_date), period=period) for period in periods))
    call_command("export", "messages", "--user=dod", "--month=2026-01", out=tmp_path / "a.xlsx")
    rows = sheet_rows((tmp_path / "a.xlsx").read_bytes())
    assert [row[1] for row in rows[1:]] == ["2026-01-31", "2026-01-01"]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("messages --month=2026-13", "not a month of the form YYYY-MM"),
        ("messages --month=2026-01 --date=2026-01-15", "not allowed with"),
        ("consumers --month=2026-01", "consumers takes no --month"),
    ],
)
def test_a_month_that_cannot_be_heeded_is_refused(tmp_path, arguments, complaint):
    with pytest.raises(CommandError, match=complaint):
        call_command("export", *arguments.split(), "--user=dod", out=tmp_path / "a.csv")
    assert not (tmp_path / "a.csv").exists()
